"""Which what-ifs do we have?"""

import streamlit as st

from capacity_model.ui.frame.session import may_edit
from capacity_model.ui.frame.shell import set_up_page
from capacity_model.ui.sections import scenario_actions
from capacity_model.ui.sections.roll_forward import roll_forward_button
from capacity_model.ui.sections.safekeeping import show_backups, show_bin
from capacity_model.ui.sections.scenario_list import show_scenarios
from capacity_model.ui.sections.upload import upload_box, upload_report

scenario = set_up_page("Scenarios")

scenario_actions.name_and_note(scenario)
with st.container(horizontal=True):
    scenario_actions.copy_button(scenario)
    scenario_actions.download_button(scenario)
    roll_forward_button(scenario)
    scenario_actions.history_button(scenario)
    scenario_actions.delete_button(scenario)

with st.container(horizontal=True, vertical_alignment="bottom"):
    st.subheader("All scenarios", anchor=False)
    scenario_actions.what_ifs_button()
with st.container(gap="xsmall"):
    show_scenarios(scenario)

if may_edit():
    upload_box(scenario)
    upload_report(scenario)
show_bin()
show_backups()
