"""What every page starts with: `set_up_page`, and `require_plan` if it shows a plan."""

import streamlit as st

from capacity_model.plan import Result
from capacity_model.scenarios.database import StoreError
from capacity_model.scenarios.store import Scenario
from capacity_model.ui.frame.address import put_in_address
from capacity_model.ui.frame.infeasible import show_infeasible
from capacity_model.ui.frame.navigation import ensure_menu
from capacity_model.ui.frame.session import current_scenario, services, this_tab
from capacity_model.ui.frame.sidebar import show_sidebar, start_planning_if_asked
from capacity_model.ui.frame.text import escape
from capacity_model.ui.frame.welcome import show_welcome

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
    except StoreError as error:
        st.error(escape(error))
        st.stop()
    return scenario


def require_plan(scenario: Scenario, *, welcome: bool = False) -> Result:
    """The result with this plant's plan. If there is none, say what to do and end the page."""
    result = services().store.result(scenario)
    if result is None or result.plan is None:
        _say_why_there_is_no_plan(scenario, result)
        if welcome and result is None and services().store.latest_plan(scenario) is None:
            show_welcome(scenario)
        st.stop()
    return result


def _say_why_there_is_no_plan(scenario: Scenario, result: Result | None) -> None:
    name = f"**{escape(scenario.name)}**"
    if services().planning.running(scenario):
        st.info(f"Planning {name}. This page fills in as soon as the plan is ready.")
    elif result is not None and result.status == "infeasible":
        show_infeasible(scenario, result)
    elif result is not None:
        st.warning(
            f"Time ran out after {result.seconds:.0f} s, before a plan was found for {name}. One "
            "may well exist: raise the time limit under **Accuracy and time** in the sidebar, "
            "and press **Plan** again."
        )
    elif services().store.latest_plan(scenario) is not None:
        st.info(f"{name} has changed since it was planned. Press **Plan** in the sidebar.")
    else:
        st.info(
            f"{name} has no plan yet. Press **Plan** in the sidebar, or load your own workbook "
            "on the **Data** page."
        )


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
