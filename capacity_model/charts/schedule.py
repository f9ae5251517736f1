"""When orders and parts are worked on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

import plotly.graph_objects as go

from capacity_model.analysis.orders import Timing
from capacity_model.charts import theme
from capacity_model.periods import periods_in_words
from capacity_model.plan import Plan
from capacity_model.plant import Plant
from capacity_model.wording import hours

_Activities = list[tuple[str, list[float]]]  # a work centre, and its hours in every period

_WINDOW = "Release to deadline"
_MARKERS = {
    _WINDOW: {"color": theme.WINDOW},
    "Committed orders": {"color": theme.CATEGORY_COLOURS["Committed orders"]},
    "Proposals": {"color": theme.CATEGORY_COLOURS["Proposals"]},
    "Bought": {"color": theme.CATEGORY_COLOURS["Bought"]},
    "Declined": {"color": theme.GREY, "pattern_shape": "x"},
}


def gantt_chart(plant: Plant, timings: Sequence[Timing]) -> go.Figure:
    """A row for each order or part: the periods worked, inside its window."""
    bars = defaultdict(list)
    for row, timing in enumerate(timings):
        hover = _described(plant, timing)
        for kind, periods in _spans(timing):
            bars[kind].append((row, periods[0] - 0.5, len(periods), hover))

    figure = theme.period_figure(plant.settings, "", theme.rows_height(len(timings)))
    for kind in (kind for kind in _MARKERS if kind in bars):
        rows, starts, lengths, hovers = zip(*bars[kind], strict=True)
        figure.add_bar(
            name=kind,
            orientation="h",
            y=rows,
            base=starts,
            x=lengths,
            width=0.8 if kind == _WINDOW else 0.5,
            marker=_MARKERS[kind],
            hovertext=hovers,
            hoverinfo="text",
        )
    names = theme.name_axis([timing.name for timing in timings])
    return figure.update_layout(barmode="overlay", hovermode="closest", yaxis=names)


def part_hours_chart(plant: Plant, plan: Plan, order: str, part: str) -> go.Figure:
    activities = _activities(plant, plan, order, part)
    figure = _part_figure(plant, activities, "Hours")
    for centre, worked in activities:
        colour = theme.centre_colour(plant, centre)
        theme.add_bars(figure, theme.label(centre), worked, marker_color=colour)
    return figure


def part_progress_chart(plant: Plant, plan: Plan, order: str, part: str) -> go.Figure:
    """The share of each activity that is done by the end of each period."""
    activities = _activities(plant, plan, order, part)
    figure = _part_figure(plant, activities, "Done by the period’s end")
    for centre, worked in activities:
        total = sum(worked)
        figure.add_scatter(
            name=theme.label(centre),
            x=list(plant.periods),
            y=[done / total for done in accumulate(worked)],
            mode="lines+markers",
            line_color=theme.centre_colour(plant, centre),
        )
    return figure.update_yaxes(tickformat=".0%", hoverformat=".0%", range=[0, 1.05])


def _part_figure(plant: Plant, activities: _Activities, y_title: str) -> go.Figure:
    """Half a page wide, so it shows only the periods in which the part is worked."""
    busy = [p for p in plant.periods if any(worked[p - 1] for _, worked in activities)] or [1]
    figure = theme.period_figure(plant.settings, y_title)
    return figure.update_xaxes(theme.period_axis(plant.settings, range(busy[0], busy[-1] + 1), 4))


def _activities(plant: Plant, plan: Plan, order: str, part: str) -> _Activities:
    worked = {centre.name: [0.0] * len(plant.periods) for centre in plant.work_centres}
    for work in plan.schedule:
        if work.order == order and work.part == part:
            worked[work.work_centre][work.period - 1] += work.hours
    return [(centre, by_period) for centre, by_period in worked.items() if any(by_period)]


def _spans(timing: Timing) -> Iterator[tuple[str, Sequence[int]]]:
    window = range(timing.release, timing.deadline + 1)
    if not window:
        return
    yield _WINDOW, window
    if timing.outcome != "made":
        yield timing.outcome.capitalize(), window
    worked = set(timing.worked)
    for busy, periods in groupby(window, key=worked.__contains__):
        if busy:
            yield "Proposals" if timing.status == "Proposal" else "Committed orders", list(periods)


def _described(plant: Plant, timing: Timing) -> str:
    window = periods_in_words(plant.settings, range(timing.release, timing.deadline + 1))
    work = timing.outcome.capitalize() if timing.outcome != "made" else "No work"
    if timing.worked:
        work = f"{hours(timing.hours)} in {periods_in_words(plant.settings, timing.worked)}"
    return f"<b>{theme.escaped(timing.name)}</b><br>Window: {window}<br>{work}"
