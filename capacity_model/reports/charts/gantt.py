"""Orders or parts on a timeline: their work, their due dates and the links between them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import get_args

import plotly.graph_objects as go

from capacity_model.plant import Plant, Settings
from capacity_model.plant.periods import (
    period_containing,
    period_end,
    period_start,
    periods_in_words,
)
from capacity_model.reports.charts import theme
from capacity_model.reports.results.dates import end_label
from capacity_model.reports.results.timeline import Awaited, Timing, link_in_words, standing
from capacity_model.wording import hours

SHADING = "The stronger the colour, the more of that row’s hours are worked in the period."

_PALEST = 0.3
_HATCHED = {"shape": "/", "fillmode": "overlay", "fgcolor": "white", "solidity": 0.2}
_WINDOW = "Release to deadline"
_MARKERS: dict[str, dict[str, object]] = {
    _WINDOW: {"color": theme.WINDOW},
    "Committed orders": {"color": theme.CATEGORY_COLOURS["Committed orders"]},
    "Proposals": {"color": theme.CATEGORY_COLOURS["Proposals"]},
    "Late": {"color": theme.CATEGORY_COLOURS["Lateness"], "pattern": _HATCHED},
    "Bought": {"color": theme.CATEGORY_COLOURS["Bought"]},
    "Declined": {"color": theme.GREY, "pattern_shape": "x"},
    "Waits for hours": {"color": theme.RED},
    "Waits for material": {"color": theme.YELLOW},
    "Wait between steps": {"color": theme.GREY},
}
_WIDTHS = {_WINDOW: 0.8} | dict.fromkeys(get_args(Awaited), 0.16)


def gantt_chart(plant: Plant, timings: Sequence[Timing]) -> go.Figure:
    """A row for each order or part: the periods worked, against its window."""
    settings, bars = plant.settings, defaultdict(list)
    for row, timing in enumerate(timings):
        hover = _described(settings, timing)
        for kind, periods, worked in _bars(timing):
            shade, text = 1.0, hover
            if worked:
                shade = _PALEST + (1 - _PALEST) * worked / max(timing.effort)
                text += f"<br>{hours(worked)} in {periods_in_words(settings, periods)}"
            bars[kind].append((row, periods[0] - 0.5, len(periods), shade, text))

    figure = theme.period_figure(settings, "", theme.rows_height(len(timings)))
    for kind in (kind for kind in _MARKERS if kind in bars):
        rows, starts, lengths, shades, hovers = zip(*bars[kind], strict=True)
        figure.add_bar(
            name=kind,
            orientation="h",
            y=rows,
            base=starts,
            x=lengths,
            width=_WIDTHS.get(kind, 0.5),
            marker=_MARKERS[kind] | {"opacity": shades, "line_width": 0},
            hovertext=hovers,
            hoverinfo="text",
        )
    _add_links(figure, timings)
    _add_due_dates(figure, settings, timings)
    names = theme.name_axis([timing.name for timing in timings])
    names["ticktext"] = [theme.label(each.name) + _progress(each) for each in timings]
    # A long order book runs off the screen, so the periods are named at the top.
    return figure.update_layout(
        barmode="overlay",
        hovermode="closest",
        xaxis={"side": "top", "title_standoff": 4},
        yaxis=names | {"ticklabelstandoff": 8},
        legend={"yref": "container", "y": 1, "yanchor": "top"},
        margin_t=76,
    )


def _bars(timing: Timing) -> Iterator[tuple[str, Sequence[int], float]]:
    """Each bar's kind, its periods and the hours that are worked in it."""
    window = range(timing.release, timing.deadline + 1)
    if window and timing.outcome != "finished":
        yield _WINDOW, window, 0
    if timing.outcome == "declined":
        yield "Declined", window or [timing.release], 0
    usual = "Proposals" if timing.status == "Proposal" else "Committed orders"
    for period, worked in zip(timing.worked, timing.effort, strict=True):
        yield usual if period <= timing.deadline else "Late", [period], worked
    yield from (("Bought", [period], 0) for period in timing.away if period not in timing.worked)
    yield from ((awaited, [period], 0) for awaited, period in timing.waits)


def _add_links(figure: go.Figure, timings: Sequence[Timing]) -> None:
    """From the middle of a part's last period to the middle of its follower's first."""
    ends = {each.name: (each.finish, row) for row, each in enumerate(timings) if each.finish}
    points: list[tuple[int | None, int | None]] = []
    for row, timing in enumerate(timings):
        for earlier in timing.after:
            if timing.start and earlier in ends:
                points += [ends[earlier], (timing.start, row), (None, None)]
    if points:
        x, y = zip(*points, strict=True)
        heads = [0, 10, 0] * (len(points) // 3)
        figure.add_scatter(
            name="Comes after",
            x=x,
            y=y,
            mode="lines+markers",
            line={"color": theme.GREEN, "width": 1.5},
            marker={"symbol": "arrow", "angleref": "previous", "size": heads, "opacity": 1},
            hoverinfo="skip",
        )


def _add_due_dates(figure: go.Figure, settings: Settings, timings: Sequence[Timing]) -> None:
    """Only where the window's end does not show it. A date that has passed sits on the axis."""
    marked = {
        row: each
        for row, each in enumerate(timings)
        if each.finish and (isinstance(each.due, date) or each.periods_late)
    }
    if marked:
        places = [max(0.5, _position(settings, each.due)) for each in marked.values()]
        figure.add_scatter(
            name="Due",
            x=places,
            y=list(marked),
            mode="markers",
            marker={"symbol": "diamond", "size": 10, "color": theme.YELLOW, "line_width": 1},
            cliponaxis=False,
            hovertext=[_described(settings, each) for each in marked.values()],
            hoverinfo="text",
        )


def _position(settings: Settings, due: int | date) -> float:
    if not isinstance(due, date):
        return due + 0.5
    period = period_containing(settings, due)
    first, last = period_start(settings, period), period_end(settings, period)
    return period + 0.5 - (last - due).days / ((last - first).days + 1)


def _progress(timing: Timing) -> str:
    if timing.outcome == "finished":
        return " (done)"
    return theme.escaped(f" ({min(timing.done, 0.99):.0%} done)") if timing.done else ""


def _described(settings: Settings, timing: Timing) -> str:
    lines = [f"Due: {end_label(settings, timing.due)}", standing(settings, timing)]
    if timing.customer:
        lines.insert(0, f"For {timing.customer}")
    if timing.worked:
        lines.append(f"{hours(timing.hours)} in {periods_in_words(settings, timing.worked)}")
    if timing.away:
        where = f"At {timing.supplier}" if timing.supplier else "Bought"
        lines.append(f"{where} in {periods_in_words(settings, timing.away)}")
    if timing.after:
        lines.append(f"After {link_in_words(settings, timing)}")
    name = f"<b>{theme.escaped(timing.name)}</b>{_progress(timing)}"
    return "<br>".join([name, *map(theme.escaped, lines)])
