"""The pages, in the order of the menu."""

from typing import Any

import streamlit as st
from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value
from streamlit.navigation.page import StreamlitPage

from capacity_model.locations import DASHBOARD

MENU = {
    "Plan": {
        "Overview": "dashboard",
        "Capacity": "bar_chart",
        "Workforce": "groups",
        "Schedule": "view_timeline",
        "Costs": "payments",
    },
    "Decide": {
        "Decisions": "tune",
        "Compare": "compare_arrows",
        "Quote": "request_quote",
        "Robustness": "shield",
        "Bids": "casino",
    },
    "Update": {
        "Data": "table",
        "Scenarios": "folder_copy",
    },
}
PAGES = {title: icon for group in MENU.values() for title, icon in group.items()}


def page(title: str) -> StreamlitPage:
    """For `st.page_link` and `st.switch_page`."""
    path = DASHBOARD / "pages" / f"{title.lower()}.py"
    return st.Page(path, title=title, icon=f":material/{PAGES[title]}:")


def show_menu() -> StreamlitPage:
    """Draw the menu, and return the page that the address asks for."""
    # Straight after a poll, Streamlit would draw the whole page inside that poll's container.
    context_dg_stack.set(get_default_dg_stack_value())
    st.session_state["menu_shown"] = True
    # A click in the menu clears the address, and may come before any page has read it.
    st.session_state.setdefault("linked_scenario", st.query_params.get("scenario"))
    st.set_page_config(page_icon="🏭")  # or the browser would ask Google for the menu's icon
    groups = {group: [page(title) for title in titles] for group, titles in MENU.items()}
    chosen = st.navigation(groups, expanded=True)
    if this_visit().get("page") != chosen.title:
        st.session_state["visit"] = {"page": chosen.title}
    return chosen


def this_visit() -> dict[str, Any]:
    """A page's own notes, which last until the tab opens another page."""
    return st.session_state.setdefault("visit", {})


def ensure_menu() -> None:
    """A deep link to a server that has just started skips app.py. Declaring the menu ends that."""
    if not st.session_state.get("menu_shown"):
        show_menu()
        st.rerun()
