"""Which plan is better, and why?"""

from functools import partial
from itertools import cycle

import streamlit as st

from capacity_model.studies.compare import findings
from capacity_model.studies.compare.charts import scenario_lines, waterfall_chart
from capacity_model.studies.compare.meeting import comparison_report
from capacity_model.studies.compare.report import write_comparison
from capacity_model.studies.compare.words import cautions, how_sure, verdict, what_differs
from capacity_model.ui.pages.compare.choice import (
    choose_scenarios,
    offer_refine,
    settle_comparison,
)
from capacity_model.ui.pages.scenarios.actions import what_ifs_button
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.offers import show_offer
from capacity_model.ui.shell.opening import set_up_page
from capacity_model.ui.shell.session import services
from capacity_model.ui.widgets.tabs import open_tab
from capacity_model.ui.widgets.text import escape

CENTRES_SIDE_BY_SIDE = 8  # with more, the planner chooses one at a time

current = set_up_page("Compare")
if len(services().store.names()) < findings.FEWEST:
    st.info(
        "There is only one scenario so far. Try a change on the **Decisions** page and press "
        "**Save as**, to set it beside this one here."
    )
    what_ifs_button()
    st.stop()
scenarios = choose_scenarios(current)
if len(scenarios) < findings.FEWEST:
    st.info("Choose at least one scenario to compare with the baseline.")
    st.stop()

with st.container():
    baseline, *others = alternatives = settle_comparison(scenarios)
for caution in cautions(alternatives):
    st.warning(caution)
for other in others:
    with st.container(border=True, gap="xsmall"):
        finding, *reasoning = verdict(baseline, other)
        st.markdown(f"**{escape(finding)}** {escape(' '.join(reasoning))}")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(escape(what_differs(baseline, other)), width="stretch")
            if proof := how_sure(baseline, other):
                answers.show_how_sure(*proof, key=f"sure {other.name}")
with st.container(gap=None):
    for scenario in scenarios:
        show_offer(scenario, named=True)

planned = [one for one in others if one.plan is not None]
if baseline.plan is None or not planned:
    st.stop()
with st.container(horizontal=True):
    offer_refine(scenarios, alternatives)
    answers.offer_report(
        f"Comparison with {baseline.name}", partial(comparison_report, alternatives)
    )
    answers.offer_workbook(
        "Download the comparison",
        f"Comparison with {baseline.name}",
        partial(write_comparison, alternatives=alternatives),
    )

costs = findings.cost_table(alternatives)
names = [one.name for one in planned]
name = current.name if current.name in names else names[-1]
if len(names) > 1:
    name = st.selectbox("Scenario to explain", names, index=names.index(name), width=420)
answers.show_chart(
    f"Change in cost from {baseline.name} to {name}",
    waterfall_chart(baseline.plant.settings, costs[baseline.name], costs[name]),
)
st.subheader("Side by side", anchor=False)
st.caption(
    "In brackets: the difference from the baseline."
    + " Profit leaves out materials." * ("Profit" in costs.index)
)
answers.show_text_table(findings.side_by_side(alternatives), bold_row="Total cost")

st.subheader("Over time", anchor=False)
timelines = findings.Timelines(alternatives)
centre = answers.pick_work_centre(timelines.work_centres)
where = "in the whole plant" if centre is None else f"at {centre}"
views = {title: (column, unit) for title, column, unit in findings.TIMELINES}
few_centres = 1 < len(timelines.work_centres) <= CENTRES_SIDE_BY_SIDE
with open_tab([*views, *["Headcount per work centre"] * few_centres], "timeline") as tab:
    if tab in views:
        column, unit = views[tab]
        figure = scenario_lines(timelines.settings, timelines.of(column, centre), unit)
        answers.show_chart(f"{tab} {where}", figure, minor=True)
    else:
        for name, side in zip(timelines.work_centres, cycle(st.columns(2))):
            lines = timelines.of("Employees", name)
            figure = scenario_lines(timelines.settings, lines, "Employees", small=True)
            with side:
                answers.show_chart(name, figure, minor=True)

if not (bought := findings.bought_table(alternatives)).empty:
    st.subheader("Parts bought, and their prices", anchor=False)
    answers.show_text_table(bought.reset_index(names="", allow_duplicates=True))
if not (inputs := findings.input_table(alternatives)).empty:
    st.subheader("Everything that differs in the inputs", anchor=False)
    answers.show_table(baseline.plant, inputs)
