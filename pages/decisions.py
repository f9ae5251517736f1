"""What if? The planner's decisions, each saved as it is made."""

import streamlit as st

from capacity_model.ui.decision_tabs import TABS, Desk
from capacity_model.ui.editing import undo_button
from capacity_model.ui.scenario_actions import changes_from, copy_button
from capacity_model.ui.session import services
from capacity_model.ui.shell import set_up_page

scenario = set_up_page("Decisions")
origin = services().store.get(scenario.copied_from)

with st.container(horizontal=True, vertical_alignment="center"):
    undo_button(scenario)
    if origin is not None:
        changes_from(origin, scenario)
    copy_button(scenario)

tabs = st.tabs(list(TABS), key="decisions", bind="query-params")
for tab, show in zip(tabs, TABS.values(), strict=True):
    if tab.open:
        with tab:
            show(Desk(scenario, origin))
