"""Can we take this order, and by when? And which proposals are worth taking?"""

import streamlit as st

from capacity_model.ui.pages.quote.answer import show_quote
from capacity_model.ui.pages.quote.proposal_choice import show_proposal_choice
from capacity_model.ui.pages.quote.request import choose_order
from capacity_model.ui.shell.opening import set_up_page
from capacity_model.ui.widgets.tabs import open_tab

scenario = set_up_page("Quote")

with open_tab(["Quote an order", "Choose proposals"], "quote") as tab:
    if tab == "Choose proposals":
        show_proposal_choice(scenario)
    else:
        with st.container():
            chosen = choose_order(scenario)
        if chosen is not None:
            show_quote(scenario, chosen)
