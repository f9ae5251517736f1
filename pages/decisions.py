"""What if? The planner's decisions, each saved as it is made."""

import streamlit as st

from capacity_model.ui.decision_tabs import TABS, Desk
from capacity_model.ui.editing import undo_button
from capacity_model.ui.scenario_actions import changes_from, copy_button
from capacity_model.ui.session import services
from capacity_model.ui.shell import set_up_page
from capacity_model.ui.tabs import open_tab

scenario = set_up_page("Decisions")
origin = services().store.get(scenario.copied_from)

with st.container(horizontal=True, vertical_alignment="center"):
    undo_button(scenario)
    if origin is not None:
        changes_from(origin, scenario)
    copy_button(scenario)

with open_tab(TABS, "decisions") as tab:
    TABS[tab](Desk(scenario, origin))
