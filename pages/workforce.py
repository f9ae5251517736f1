"""Whom do we hire, and when?"""

import streamlit as st

from capacity_model.reports.charts.workforce import headcount_chart, moves_chart
from capacity_model.reports.results import headlines
from capacity_model.reports.results.actions import action_table
from capacity_model.reports.results.loads import load_table, workforce_table
from capacity_model.ui.shell import answers
from capacity_model.ui.widgets.text import escape

scenario, result, plan = answers.open_plan("Workforce")
plant = scenario.plant
loads = load_table(plant, plan)
moves = action_table(plant, plan)
moves = moves[moves["Action"].isin(["Hire", "Let go"])]

answers.answer(headlines.workforce_headline(plant, plan))
if (centre := answers.pick_work_centre([each.name for each in plant.work_centres])) is not None:
    loads, moves = loads[loads["Work centre"] == centre], moves[moves["Where"] == centre]

answers.show_chart("Headcount", headcount_chart(plant, loads))
if not moves.empty:
    answers.show_chart("Hired and let go", moves_chart(plant, loads))
    answers.show_text_table(moves)
if warning := headlines.run_out_warning(plant, plan):
    st.info(escape(warning), icon=":material/event_upcoming:")

st.subheader("People by work centre and period", anchor=False)
answers.show_table(plant, workforce_table(loads))
