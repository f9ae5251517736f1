"""Revenue and profit: of the whole order book if every order has a Price, else of the proposals."""

import streamlit as st

from capacity_model.plan import Plan
from capacity_model.plant import Plant
from capacity_model.reports.results import headlines
from capacity_model.reports.results.earnings import HOW_COST_IS_SHARED, margin_table, money_made
from capacity_model.reports.results.orders import earnings
from capacity_model.ui.shell import answers
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import money


def show_earnings(plant: Plant, plan: Plan) -> None:
    if (earned := earnings(plant, plan)) is None:
        return
    margins = margin_table(plant, plan)
    st.subheader("Revenue and profit", anchor=False)
    answers.answer(headlines.proposals_headline(margins))
    with st.container(horizontal=True):
        for label, amount in money_made(earned, margins).items():
            st.metric(label, escape(money(amount, plant.settings.currency)))
    st.caption(escape(headlines.profit_caveat(plant, earned)))
    if not margins.empty:
        answers.show_table(plant, margins)
        st.caption(HOW_COST_IS_SHARED)
