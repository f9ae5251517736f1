"""The sections of the Robustness page."""

import re
from functools import partial

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.reports.charts import theme
from capacity_model.reports.results.risk import RUNS
from capacity_model.reports.results.risk_words import any_against_mean, chance
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.compare.charts import scenario_lines
from capacity_model.studies.sweep import charts, tables
from capacity_model.studies.sweep.findings import Point, Sweep
from capacity_model.studies.sweep.options import gamma_label
from capacity_model.studies.sweep.report import write_sweep
from capacity_model.studies.sweep.words import advice, extra_cost, how_sure, recommended
from capacity_model.ui.pages.robustness.plan_risk import risk_of, show_risk_in_full
from capacity_model.ui.pages.robustness.sweep_controls import Appetite
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.keeping import shown_result
from capacity_model.ui.shell.session import keep_as_scenario
from capacity_model.ui.widgets.tabs import open_tab
from capacity_model.ui.widgets.text import escape

_KEPT_BEFORE = re.compile(r", Gamma [\d.]+$")


def show_recommendation(scenario: Scenario, sweep: Sweep, appetite: Appetite) -> None:
    plant, distribution, accepted = scenario.plant, appetite.distribution, appetite.accepted
    with st.container(border=True):
        answers.lead(*advice(plant, sweep, distribution, accepted))
        with st.container(horizontal=True, vertical_alignment="center"):
            if point := recommended(sweep, distribution, accepted):
                _offer_to_keep(scenario, point, appetite, advised=True)
            answers.offer_workbook(
                "Download the sweep",
                f"{scenario.name} sweep",
                partial(
                    write_sweep,
                    plant=plant,
                    sweep=sweep,
                    distribution=distribution,
                    accepted=accepted,
                ),
            )
            if proof := how_sure(plant, sweep, point):
                answers.show_how_sure(*proof)


def show_price_and_risk(plant: Plant, sweep: Sweep, appetite: Appetite) -> None:
    if sweep.planned:
        lowest, highest = sweep.planned[0][0], sweep.planned[-1][0]
        extras = filter(None, (extra_cost(sweep, point) for point in sweep.points))
        left, right = st.columns(2)
        with left:
            figure = charts.extra_cost_chart(plant.settings, sweep)
            answers.show_chart(f"Extra cost over {lowest.name}", figure)
            if not all(extra.exact for extra in extras):
                st.caption("The whiskers show where the true extra cost is proven to lie.")
        with right:
            figure = charts.risk_chart(sweep, appetite.distribution, appetite.accepted)
            answers.show_chart("Risk", figure)
            stressed = appetite.distribution != "uniform"
            point = highest if stressed else lowest
            if (risk := point.risks[appetite.distribution]).probability and len(risk.slots) > 1:
                st.caption(escape(any_against_mean(risk, point.name)))
        if stressed and risk.probability > appetite.accepted:
            st.info(
                "In this stress test even full protection leaves a risk. A buffer holds each job’s "
                "deviation and no more, and here the average job overruns by just that. So a work "
                "centre with only its buffer to spare goes over about half the time, and with "
                "several of them, one nearly always does. Judge Gamma by the average, and by "
                "the hours over."
            )
    answers.show_text_table(tables.reading_table(sweep, [appetite.distribution]))
    estimates = [f"Chances are estimates from {RUNS:,} simulated runs."] if sweep.planned else []
    st.caption("  \n".join(map(escape, [*tables.table_notes(sweep), *estimates])))


def show_changes_to_the_plan(plant: Plant, sweep: Sweep) -> None:
    st.subheader("What Gamma does to the plan", anchor=False)
    loads = tables.loads_by_gamma(plant, sweep)
    centre = answers.pick_work_centre([each.name for each in plant.work_centres])
    timelines = {title: (column, unit) for title, column, unit in tables.TIMELINES}
    with open_tab(["Fixed periods", *timelines], "gamma_view") as tab:
        if tab not in timelines:
            answers.show_chart(
                "Workload in the fixed periods, and the idle buffer kept beside it",
                charts.fixed_hours_chart(tables.fixed_hours(plant, loads, centre)),
                minor=True,
            )
        elif shown := {gamma: loads[gamma] for gamma in _pick_gammas(list(loads))}:
            column, unit = timelines[tab]
            lines = tables.timelines(shown, column, centre)
            figure = scenario_lines(plant.settings, lines, unit)
            theme.shade_fixed_periods(figure, plant.settings)
            # From 0 up, the lines would lie too close to tell apart.
            answers.show_chart(tab, figure.update_yaxes(rangemode="normal"), minor=True)


def _pick_gammas(gammas: list[float]) -> list[float]:
    chosen = st.multiselect(
        "Gamma values drawn",
        gammas,
        default=tables.a_few(gammas),
        format_func=gamma_label,
        max_selections=len(theme.SCENARIO_COLOURS),
    )
    return sorted(chosen)


def show_where_risk_lies(scenario: Scenario, sweep: Sweep | None, appetite: Appetite) -> None:
    """For the scenario's own plan, or for any plan of the sweep."""
    result = shown_result(scenario)
    points = {point.name: point for point, _ in (sweep.planned if sweep else ())}
    own = f"This scenario’s plan (Gamma {gamma_label(scenario.plant.settings.gamma)})"
    names = [own, *points] if result and result.plan else list(points)
    if not names:
        return
    st.subheader("Where the risk lies", anchor=False)
    name = names[0]
    if points:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Plan", names, width=320)
            if name in points:
                _offer_to_keep(scenario, points[name], appetite, advised=False)
    if name in points:
        show_risk_in_full(scenario.plant, points[name].risks[appetite.distribution])
    elif result and result.plan:
        show_risk_in_full(scenario.plant, risk_of(scenario, result.plan, appetite.distribution))


def _offer_to_keep(scenario: Scenario, point: Point, appetite: Appetite, *, advised: bool) -> None:
    plant, result = scenario.plant.with_settings(gamma=point.gamma), point.result
    own = shown_result(scenario)
    if plant == scenario.plant and own and own.plan == result.plan:
        st.badge("This is the open scenario’s plan", icon=":material/check:", color="green")
        return
    risk = chance(point.risks[appetite.distribution].probability)
    note = f"From a sweep, with a {risk} chance of any overload ({appetite.distribution})."
    name = f"{_KEPT_BEFORE.sub('', scenario.name)}, {point.name}"

    # It holds this very plan: a cheaper one at the same Gamma may carry more risk.
    st.button(
        f"Keep {point.name if advised else 'this plan'} as a scenario",
        type="primary" if advised else "secondary",
        on_click=partial(keep_as_scenario, name, plant, result, note, hold=True),
    )
