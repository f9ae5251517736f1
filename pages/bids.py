"""Whom do we hire before we know which bids we win?"""

import streamlit as st

from capacity_model.ui.pages.bids.controls import ask_for_outlook, edit_chances
from capacity_model.ui.pages.bids.outlook import show_advice, show_details, show_fans
from capacity_model.ui.shell.opening import set_up_page

scenario = set_up_page("Bids")

with st.container():
    outlook = ask_for_outlook(scenario)
with st.container():  # always there, so that an answer does not redraw the table below
    if outlook is not None:
        show_advice(scenario, outlook)
        if outlook.planned:
            show_fans(scenario.plant, outlook)
        show_details(scenario, outlook)
edit_chances(scenario)
