"""A comparison as a report to take to a meeting."""

from collections.abc import Sequence

from capacity_model.reports.documents.document import Lead, Note, Section, html_document
from capacity_model.reports.documents.meeting import CHART_HEIGHT, next_steps
from capacity_model.studies.compare import findings
from capacity_model.studies.compare.charts import scenario_lines, waterfall_chart
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.compare.words import cautions, how_sure, verdict, what_differs


def comparison_report(alternatives: Sequence[Alternative]) -> str:
    """The first alternative is the baseline."""
    baseline, *others = alternatives
    sections = [Section("", cautions(alternatives))]
    for other in others:
        finding, *reasoning = verdict(baseline, other)
        small_print = [what_differs(baseline, other), *how_sure(baseline, other)]
        sections.append(
            Section("", [Lead(finding), " ".join(reasoning), Note(" ".join(small_print))])
        )
    if baseline.plan is not None:
        sections += _figures(alternatives)
    return html_document(f"Comparison with {baseline.name}", sections)


def _figures(alternatives: Sequence[Alternative]) -> list[Section]:
    baseline, planned = alternatives[0], findings.with_plans(alternatives)
    costs, timelines = findings.cost_table(alternatives), findings.Timelines(alternatives)
    charts = {
        f"Change in cost: {name}": waterfall_chart(
            baseline.plant.settings, costs[baseline.name], costs[name]
        )
        for name in costs.columns[1:]
    } | {
        title: scenario_lines(timelines.settings, timelines.of(column), unit)
        for title, column, unit in findings.TIMELINES
    }
    finishes = findings.finishes_table(alternatives).reset_index(
        names="Order", allow_duplicates=True
    )
    brackets = Note("In brackets: the difference from the baseline.")
    return [
        Section("Side by side", [findings.side_by_side(alternatives), brackets]),
        *(
            Section(title, [chart.update_layout(height=CHART_HEIGHT - 30)])
            for title, chart in charts.items()
        ),
        *(next_steps(one.plant, plan, one.name) for one, plan in planned),
        Section("Finishes", [finishes]),
    ]
