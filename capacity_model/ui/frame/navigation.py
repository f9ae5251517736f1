"""The pages, in the order of the menu."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from capacity_model.locations import DASHBOARD

PAGES = {
    "Overview": "dashboard",
    "Data": "table",
    "Decisions": "tune",
    "Capacity": "bar_chart",
    "Workforce": "groups",
    "Schedule": "view_timeline",
    "Costs": "payments",
    "Robustness": "shield",
    "Compare": "compare_arrows",
    "Quote": "request_quote",
    "Scenarios": "folder_copy",
}


def page(title: str) -> StreamlitPage:
    """For `st.page_link` and `st.switch_page`."""
    path = DASHBOARD / "pages" / f"{title.lower()}.py"
    return st.Page(path, title=title, icon=f":material/{PAGES[title]}:")


def show_menu() -> StreamlitPage:
    """Draw the menu, and return the page that the address asks for."""
    st.session_state["menu_shown"] = True
    # A click in the menu clears the address, and may come before any page has read it.
    st.session_state.setdefault("linked_scenario", st.query_params.get("scenario"))
    return st.navigation([page(title) for title in PAGES], expanded=True)


def ensure_menu() -> None:
    """A deep link to a server that has just started skips app.py. Declaring the menu ends that."""
    if not st.session_state.get("menu_shown"):
        show_menu()
        st.rerun()
