"""One plan as a report to take to a meeting."""

from collections.abc import Sequence

import pandas as pd

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.reports.charts.capacity import capacity_chart
from capacity_model.reports.charts.costs import cost_split_chart
from capacity_model.reports.charts.gantt import SHADING, gantt_chart
from capacity_model.reports.charts.workforce import headcount_chart
from capacity_model.reports.documents.document import Lead, Note, Section, html_document
from capacity_model.reports.results import headlines
from capacity_model.reports.results.actions import action_table
from capacity_model.reports.results.bottleneck import (
    bottleneck_in_words,
    bottleneck_of,
    capacity_headline,
)
from capacity_model.reports.results.causes import late_causes
from capacity_model.reports.results.costs import cost_split
from capacity_model.reports.results.dates import stretch_in_words
from capacity_model.reports.results.lateness import late_sentences
from capacity_model.reports.results.loads import load_table
from capacity_model.reports.results.proof import gap_in_words, titled
from capacity_model.reports.results.timeline import finish_table, late_table, order_timings

NEXT_PERIODS = 3
CHART_HEIGHT = 250
_ORDERS_IN_A_CHART = 40


def plan_report(plant: Plant, result: Result, name: str, extra: Sequence[Section] = ()) -> str:
    """The result must have a plan. `extra` sections follow the verdict and what is late."""
    plan = result.plan
    assert plan is not None
    sections = [
        _verdict(plant, result, plan),
        Section("What is late, and why", [late_table(late_causes(plant, plan))]),
        *extra,
        next_steps(plant, plan),
        Section("Due dates and finishes", [finish_table(plant, plan)]),
        *_charts(plant, result, plan),
    ]
    return html_document(titled(name, result), sections)


def next_steps(plant: Plant, plan: Plan, whose: str = "") -> Section:
    periods = plant.periods[:NEXT_PERIODS]
    title = f"What to do in {stretch_in_words(plant.settings, periods)}{whose and f': {whose}'}"
    if (todo := action_table(plant, plan, until=periods[-1])).empty:
        return Section(title, ["No hiring, letting go, overtime or buying is needed."])
    return Section(title, [todo])


def _verdict(plant: Plant, result: Result, plan: Plan) -> Section:
    worst, *at_risk = late_sentences(plant, plan) or ["Every order meets its deadline."]
    return Section(
        "",
        [
            Lead(worst),
            *at_risk,
            bottleneck_in_words(plant, result, load_table(plant, plan)),
            headlines.plan_headline(plant, plan),
            headlines.key_figures(plant, plan),
            Note(gap_in_words(plant, result)),
        ],
    )


def _bottleneck(plant: Plant, result: Result, loads: pd.DataFrame) -> list[Section]:
    if len(plant.work_centres) == 1 or (found := bottleneck_of(plant, result, loads)) is None:
        return []
    chart = capacity_chart(plant, loads, found.work_centre).update_layout(height=CHART_HEIGHT)
    return [Section(f"The bottleneck: {found.work_centre}", [chart])]


def _charts(plant: Plant, result: Result, plan: Plan) -> list[Section]:
    loads, orders = load_table(plant, plan), order_timings(plant, plan)
    load, people = (
        figure.update_layout(height=CHART_HEIGHT)
        for figure in (
            capacity_chart(plant, loads),
            headcount_chart(plant, loads),
        )
    )
    if people.data[0].type == "heatmap":  # a row for each of many work centres
        people.update_layout(height=min(900, 100 + 14 * len(plant.work_centres)))
    gantts = [
        gantt_chart(plant, some).update_layout(height=100 + 17 * len(some))
        for first in range(0, len(orders), _ORDERS_IN_A_CHART)
        for some in [orders[first : first + _ORDERS_IN_A_CHART]]
    ]
    split = cost_split_chart(plant, cost_split(plant, plan)).update_layout(height=190)
    moves = any(row.hired or row.fired for row in plan.workforce)
    run_out = Note(headlines.run_out_warning(plant, plan) or "")
    return [
        Section("Load and capacity", [capacity_headline(plant, result, loads), load]),
        *_bottleneck(plant, result, loads),
        Section("Headcount", [headlines.workforce_headline(plant, plan), people, run_out] * moves),
        Section("Schedule", [Note(SHADING), *gantts] if gantts else []),
        Section(
            "Costs", [headlines.cost_headline(plant, plan), split if plan.total_cost else None]
        ),
    ]
