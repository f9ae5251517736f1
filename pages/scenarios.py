"""Which plan is the official one, what has happened since, and which what-ifs do we have?"""

import streamlit as st

from capacity_model.store.keeping import keeping_of
from capacity_model.ui.importing.panel import import_panel
from capacity_model.ui.pages.scenarios import actions
from capacity_model.ui.pages.scenarios.closing import closing_panel
from capacity_model.ui.pages.scenarios.listing import show_scenarios
from capacity_model.ui.pages.scenarios.record import show_record
from capacity_model.ui.pages.scenarios.safekeeping import show_backups, show_bin
from capacity_model.ui.pages.scenarios.upload import upload_box, upload_report
from capacity_model.ui.shell.opening import set_up_page
from capacity_model.ui.shell.session import may_edit, services

scenario = set_up_page("Scenarios")
if closing_panel(scenario) or import_panel(scenario):
    st.stop()

with st.container(border=True, gap="xsmall"):
    show_record(scenario, keeping_of(services().store, scenario))
actions.name_and_note(scenario)
with st.container(horizontal=True):
    actions.copy_button(scenario)
    actions.download_button(scenario)
    actions.history_button(scenario)
    actions.delete_button(scenario)

with st.container(horizontal=True, vertical_alignment="bottom"):
    st.subheader("All scenarios", anchor=False)
    actions.what_ifs_button()
with st.container(gap="xsmall"):
    show_scenarios(scenario)

if may_edit():
    upload_box(scenario)
    upload_report(scenario)
show_bin()
show_backups()
