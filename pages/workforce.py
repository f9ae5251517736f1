"""Whom do we hire, and when?"""

import streamlit as st

from capacity_model.plan.run_out import run_out_layoffs
from capacity_model.reports.charts.workforce import headcount_chart, mark_run_out, moves_chart
from capacity_model.reports.results import headlines
from capacity_model.reports.results.actions import action_table
from capacity_model.reports.results.loads import load_table, workforce_table
from capacity_model.ui.shell import answers
from capacity_model.ui.widgets.text import escape

scenario, result, plan = answers.open_plan("Workforce")
plant = scenario.plant
loads = load_table(plant, plan)
moves = action_table(plant, plan)
moves = moves[moves["Action"].isin(["Hire", "Let go", "Agency", "Lend"])]

answers.answer(headlines.workforce_headline(plant, plan))
if warning := headlines.run_out_warning(plant, plan):
    st.info(escape(warning), icon=":material/event_upcoming:")
if (centre := answers.pick_work_centre([each.name for each in plant.work_centres])) is not None:
    pairs = {(loan.from_centre, loan.to_centre) for loan in plan.lent}
    places = [centre, *(" to ".join(pair) for pair in pairs if centre in pair)]
    loads, moves = loads[loads["Work centre"] == centre], moves[moves["Where"].isin(places)]

run_out = [row for row in run_out_layoffs(plant, plan) if centre in (None, row.work_centre)]
answers.show_chart("Headcount", mark_run_out(headcount_chart(plant, loads), plant, run_out))
if loads[["Hired", "Let go"]].to_numpy().any():
    answers.show_chart("Hired and let go", mark_run_out(moves_chart(plant, loads), plant, run_out))
if not moves.empty:
    answers.show_text_table(moves)

st.subheader("People by work centre and period", anchor=False)
answers.show_table(plant, workforce_table(loads))
