"""One plan's risk of overload: in a line for Overview, and in full for Robustness."""

import streamlit as st

from capacity_model.plan import Plan
from capacity_model.plant import Plant
from capacity_model.reports.results import risk_words
from capacity_model.reports.results.risk import Distribution, Risk, overload_risk
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.sweep.charts import risk_heat_map
from capacity_model.studies.sweep.gammas import nothing_to_protect
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.navigation import page
from capacity_model.wording import hours

_ACTIVITIES_SHOWN = 10


def risk_of(scenario: Scenario, plan: Plan, distribution: Distribution) -> Risk:
    return _simulated(scenario.fingerprint, plan, distribution, scenario.plant)


def show_risk_figure(scenario: Scenario, plan: Plan) -> None:
    if not nothing_to_protect(scenario.plant):
        st.metric(
            "Risk of overload",
            risk_words.chance(risk_of(scenario, plan, "uniform").probability),
            help="The chance that jobs running long overload a work centre while headcount is "
            "fixed. The Robustness page shows what it costs to lower it.",
        )


def show_risk_summary(scenario: Scenario, plan: Plan) -> None:
    """Nothing, where the plant has nothing to protect."""
    if nothing_to_protect(scenario.plant):
        return
    st.subheader("If jobs run long", anchor=False)
    risk = risk_of(scenario, plan, "uniform")
    answers.answer(risk_words.risk_headline(scenario.plant, risk))
    st.page_link(page("Robustness"), label="See where the risk lies, and what safety costs")


def show_risk_in_full(plant: Plant, risk: Risk) -> None:
    answers.answer(risk_words.risk_headline(plant, risk))
    if not risk.probability:
        return
    with st.container(horizontal=True):
        st.metric("Any overload", risk_words.chance(risk.probability))
        st.metric("Average per centre and period", risk_words.chance(risk.mean_probability))
        st.metric(
            "Expected hours over",
            hours(risk.hours_over),
            help=f"Hours beyond capacity in all the fixed periods, averaged over {risk.runs:,} "
            "simulated runs, overloaded or not.",
        )
    answers.show_chart(
        "Chance of overload at each work centre", risk_heat_map(plant, risk), minor=True
    )
    st.markdown("**The activities that contribute most**")
    st.caption("Each overload is shared among the activities that ran long, by how far they did.")
    answers.show_table(plant, risk_words.contribution_table(risk).head(_ACTIVITIES_SHOWN))


# Every click runs the page again. A plant cannot be hashed, so its fingerprint stands in.
@st.cache_resource(max_entries=16, show_spinner=False, hash_funcs={Plan: hash})
def _simulated(fingerprint: str, plan: Plan, distribution: Distribution, _plant: Plant) -> Risk:
    return overload_risk(_plant, plan, distribution)
