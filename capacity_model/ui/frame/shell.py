"""What every page starts with."""

import streamlit as st

from capacity_model.scenarios.database import StoreError
from capacity_model.scenarios.store import Scenario
from capacity_model.ui.frame.address import put_in_address
from capacity_model.ui.frame.data_warnings import show_warnings
from capacity_model.ui.frame.navigation import ensure_menu
from capacity_model.ui.frame.session import current_scenario, services, this_tab
from capacity_model.ui.frame.sidebar import show_sidebar, start_planning_if_asked
from capacity_model.ui.frame.text import escape

# Streamlit's margins would push the answer, and the Plan button, off a laptop's screen.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 2.5rem 2.5rem 4rem; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[class*="st-key-address_"] { display: none; }
h1 { font-size: 2rem !important; }
h2 { font-size: 1.5rem !important; }
h3 { font-size: 1.25rem !important; }
</style>"""


def set_up_page(title: str) -> Scenario:
    """Draw the sidebar and the page's title, and return the scenario that this tab has open."""
    st.set_page_config(page_title=f"{title} · ETO Capacity Planner", page_icon="🏭", layout="wide")
    ensure_menu()
    st.html(_STYLE)
    st.title(title, anchor=False)
    try:
        scenario = current_scenario()
        start_planning_if_asked(scenario)
        show_sidebar(scenario, services().planning.running(scenario))
        put_in_address(title, "scenario", [scenario.id])
        with st.container():  # always there, so that a message does not redraw what is below it
            _show_messages(scenario)
            show_warnings(scenario)
    except StoreError as error:
        st.error(escape(error))
        st.stop()
    return scenario


def _show_messages(scenario: Scenario) -> None:
    store = services().store
    messages = this_tab().messages
    while messages:
        message, good = messages.pop(0)
        if good:
            st.toast(escape(message), icon=":material/check:")
        else:
            st.warning(escape(message))
    if incidents := store.incidents(scenario.id):
        for incident in dict.fromkeys(incidents):
            st.warning(escape(incident))
        st.button("Dismiss", on_click=store.dismiss_incidents, args=(scenario.id,))
