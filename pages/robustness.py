"""What does safety cost?"""

import streamlit as st

from capacity_model.studies.sweep.gammas import nothing_to_protect, nothing_to_sweep
from capacity_model.ui.pages.robustness import sweep_results
from capacity_model.ui.pages.robustness.sweep_controls import ask_for_appetite, ask_for_sweep
from capacity_model.ui.shell.keeping import shown_result
from capacity_model.ui.shell.navigation import page
from capacity_model.ui.shell.opening import set_up_page

scenario = set_up_page("Robustness")
plant = scenario.plant
st.markdown(
    "**Gamma** is how many jobs at one work centre may run long in the same period without "
    "upsetting the plan. The plan keeps room for them while headcount is fixed, so a higher Gamma "
    "is safer and costs more."
)

sweep = None
with st.container():
    if why := nothing_to_sweep(plant):
        st.info(why)
        st.page_link(
            page("Decisions"), label="Set fixed periods, deviations and Gamma on Decisions"
        )
    elif (sweep := ask_for_sweep(scenario)) is None:
        st.info("Run the sweep to plan each of these values, and see its price and its risk.")
if nothing_to_protect(plant):
    st.stop()

result = shown_result(scenario)
if not (sweep and sweep.points) and not (result and result.plan):
    st.stop()
appetite = ask_for_appetite(with_limit=sweep is not None)
if sweep and sweep.points:
    sweep_results.show_recommendation(scenario, sweep, appetite)
    sweep_results.show_price_and_risk(plant, sweep, appetite)
if sweep and len(sweep.planned) > 1:
    sweep_results.show_changes_to_the_plan(plant, sweep)
sweep_results.show_where_risk_lies(scenario, sweep, appetite)
