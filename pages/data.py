"""Is my data in, and right?"""

import streamlit as st

from capacity_model.tables.writing.template import write_template
from capacity_model.ui.importing.panel import import_panel, sample_button
from capacity_model.ui.pages.data.data_tabs import all_columns_toggle, show_tab, tab_titles
from capacity_model.ui.pages.scenarios import actions
from capacity_model.ui.pages.scenarios.closing import closing_panel
from capacity_model.ui.pages.scenarios.upload import upload_box, upload_report
from capacity_model.ui.shell.answers import offer_workbook
from capacity_model.ui.shell.editing import undo_button
from capacity_model.ui.shell.opening import set_up_page
from capacity_model.ui.widgets.tabs import open_tab

scenario = set_up_page("Data")

if closing_panel(scenario, by_hand=False) or import_panel(scenario):
    st.stop()
upload_box(scenario)
with st.container():
    upload_report(scenario)
with st.container(horizontal=True):
    sample_button(scenario)
    actions.starting_points()

with st.container(horizontal=True, vertical_alignment="center"):
    actions.download_button(scenario)
    offer_workbook("Template", "Capacity planner template", write_template)
    undo_button(scenario)
    all_columns = all_columns_toggle()
with open_tab(tab_titles(scenario.plant, all_columns), "table") as tab:
    show_tab(scenario, tab, all_columns)
