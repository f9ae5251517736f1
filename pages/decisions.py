"""What if? The planner's decisions, each saved as it is made."""

import streamlit as st

from capacity_model.ui.frame.editing import undo_button
from capacity_model.ui.frame.session import services
from capacity_model.ui.frame.shell import set_up_page
from capacity_model.ui.frame.tabs import open_tab
from capacity_model.ui.sections.scenario_actions import changes_from, copy_button
from capacity_model.ui.tables.decision_tabs import TABS, Desk

scenario = set_up_page("Decisions")
origin = services().store.get(scenario.copied_from)

with st.container(horizontal=True, vertical_alignment="center"):
    undo_button(scenario)
    if origin is not None:
        changes_from(origin, scenario)
    copy_button(scenario)

with open_tab(TABS, "decisions") as tab:
    TABS[tab](Desk(scenario, origin))
