"""What one work centre works on in this period and the next, and what goes to suppliers."""

from functools import partial

import streamlit as st

from capacity_model.plan import Plan, Result
from capacity_model.reports.documents.work_lists import work_lists_document
from capacity_model.reports.results.work_lists import (
    HOW_TO_READ,
    centres_listed,
    period_totals,
    supplier_table,
    work_table,
)
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell import answers
from capacity_model.ui.widgets.text import escape


def show_work_lists(scenario: Scenario, result: Result, plan: Plan) -> None:
    plant = scenario.plant
    work, sent = work_table(plant, plan), supplier_table(plant, plan)
    if work.empty and sent.empty:
        st.markdown(f"No work is planned for this {plant.settings.period_length} or the next.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        centres = centres_listed(plant, plan, work)
        centre = st.selectbox("Work centre", centres, width=320) if centres else None
        document = partial(work_lists_document, plant, result, scenario.name)
        answers.offer_report(f"{scenario.name} work lists", document, "Print all work lists")
    if centre is not None:
        for when, total in period_totals(plant, plan, centre).items():
            st.markdown(f"**{escape(when)}:** {escape(total)}")
            rows = work[(work["Work centre"] == centre) & (work["When"] == when)]
            if not rows.empty:
                answers.show_table(plant, rows.drop(columns=["Work centre", "When"]))
        st.caption(HOW_TO_READ)
    if not sent.empty:
        st.subheader("To and from suppliers", anchor=False)
        answers.show_table(plant, sent)
