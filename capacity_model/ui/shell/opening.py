"""What every page starts with."""

import streamlit as st

from capacity_model.store.database.sqlite import StoreError
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.data_warnings import show_warnings
from capacity_model.ui.shell.drafts import recognise_browser
from capacity_model.ui.shell.navigation import ensure_menu
from capacity_model.ui.shell.recovery import show_store_error
from capacity_model.ui.shell.refusals import expecting_refusal
from capacity_model.ui.shell.session import (
    current_scenario,
    may_edit,
    services,
    solve_options,
    this_tab,
)
from capacity_model.ui.shell.sidebar import show_sidebar, start_planning_if_asked
from capacity_model.ui.shell.sign_in import require_sign_in, show_account
from capacity_model.ui.widgets.address import put_in_address
from capacity_model.ui.widgets.clicks import let_edits_go_first
from capacity_model.ui.widgets.text import escape

# Streamlit's margins would push the answer, and the Plan button, off a laptop's screen, and
# its toasts would cover Undo.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 2.5rem 2.5rem 4rem; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stToastContainer"] { top: auto; bottom: 1rem; }
[class*="st-key-address_"] { display: none; }
h1 { font-size: 2rem !important; }
h2 { font-size: 1.5rem !important; }
h3 { font-size: 1.25rem !important; }
</style>"""


def set_up_page(title: str) -> Scenario:
    """Draw the sidebar and the page's title, and return the scenario that this tab has open."""
    st.set_page_config(page_title=f"{title} · ETO Capacity Planner", layout="wide")
    ensure_menu()
    st.html(_STYLE)
    require_sign_in()
    recognise_browser()
    let_edits_go_first()
    st.title(title, anchor=False)
    try:
        with expecting_refusal():
            scenario = current_scenario()
            troubles = services().store.keep_safe()
            start_planning_if_asked(scenario)
            show_sidebar(scenario, services().planning.running(scenario))
            put_in_address(title, "scenario", [scenario.id])
            with st.container():  # always there, so that a message does not redraw what is below
                _show_messages()
                _show_troubles(scenario, troubles)
                show_warnings(scenario)
    except StoreError as error:
        _show_messages(but=str(error))
        show_store_error(error)
        show_account()
        st.stop()
    show_account()
    return scenario


def _show_messages(but: str = "") -> None:
    tab = this_tab()
    tab.shown = [but]
    while tab.messages:
        message, good = tab.messages.pop(0)
        if good:
            st.toast(escape(message), icon=":material/check:")
        elif message not in tab.shown:
            st.warning(escape(message))
            tab.shown.append(message)


def _show_troubles(scenario: Scenario, troubles: list[str]) -> None:
    store = services().store
    for trouble in troubles:
        st.warning(escape(trouble))
    if scenario.damage:
        st.warning(f"{scenario.damage} A backup, on the **Scenarios** page, may still have it.")
    elif store.has_damaged_result(scenario) and not services().planning.running(scenario):
        st.warning(
            "The saved plan of this scenario is damaged, so it is not shown. Its data and all "
            "other plans are safe."
        )
        st.button("Plan again", disabled=not may_edit(), on_click=_plan_again, args=(scenario,))
    if incidents := store.incidents(scenario.id):
        for incident in dict.fromkeys(incidents):
            st.warning(escape(incident))
        if may_edit():
            st.button("Dismiss", on_click=store.dismiss_incidents, args=(scenario.id,))


def _plan_again(scenario: Scenario) -> None:
    services().planning.start(scenario, solve_options())
