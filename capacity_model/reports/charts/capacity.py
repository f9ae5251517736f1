"""Load against capacity. `loads` is a load table; no `work_centre` means the whole plant."""

from collections.abc import Iterable

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plan import HourValue
from capacity_model.plant import Plant
from capacity_model.plant.sources import PAID_SOURCES
from capacity_model.reports.charts import theme
from capacity_model.reports.charts.grids import centre_chart, heat_map
from capacity_model.reports.results.loads import (
    HOUR_SOURCES,
    HOUR_VALUE,
    WORKLOAD_CATEGORIES,
    by_centre_and_period,
    by_period,
    hours_to_plan,
    with_hour_values,
)
from capacity_model.wording import listed

_LEAST_TOP = 1.2  # so that a little overtime does not look alarming
_FAR_ABOVE = 1.2  # a Max hours line further above the rest would flatten the chart
_HEIGHT = 380
_MOST_ORDERS = 14


def workload_chart(plant: Plant, loads: pd.DataFrame, work_centre: str | None = None) -> go.Figure:
    """The load by category of demand."""
    return _hours_chart(plant, by_period(loads, work_centre), WORKLOAD_CATEGORIES)


def order_book_chart(plant: Plant) -> go.Figure:
    """The hours that are to be planned at each work centre, by category of demand."""
    names = [centre.name for centre in plant.work_centres]
    figure = theme.new_figure(theme.rows_height(len(names)))
    for category, hours in hours_to_plan(plant).items():
        if any(hours.values()):
            figure.add_bar(
                name=category,
                orientation="h",
                x=[hours[name] for name in names],
                y=list(range(len(names))),
                marker_color=theme.CATEGORY_COLOURS[category],
            )
    return figure.update_layout(
        hovermode="y unified",
        xaxis={"title": "Hours", "tickformat": ",~f", "hoverformat": ",.0f"},
        yaxis=theme.name_axis(names),
    )


def capacity_chart(plant: Plant, loads: pd.DataFrame, work_centre: str | None = None) -> go.Figure:
    """The load and the buffer reserved above it, against the three levels of capacity."""
    hours = by_period(loads, work_centre)
    figure = _hours_chart(plant, hours, WORKLOAD_CATEGORIES)
    theme.add_bars(figure, "Buffer", hours["Buffer"], marker_pattern_shape="/")
    figure.add_trace(theme.steps("Regular capacity", hours["Regular capacity"], theme.GREEN))
    available = hours["Capacity with overtime"]
    if (available > hours["Regular capacity"]).any():
        paid = (source.name for source in PAID_SOURCES if source.label in hours)
        figure.add_trace(theme.steps(f"With {listed(paid)}", available, theme.RED, "dash"))
    if hours["Max hours"].notna().any():
        limit = theme.steps("Max hours", hours["Max hours"], theme.GREY, "dot")
        near = _FAR_ABOVE * max(available.max(), (hours["Load"] + hours["Buffer"]).max())
        if hours["Max hours"].min() > near:
            limit.visible = "legendonly"
        elif near and hours["Max hours"].max() > near:
            figure.update_yaxes(range=[0, near])
        figure.add_trace(limit)
    return figure.update_layout(height=_HEIGHT)


def filling_chart(filling: pd.DataFrame, buffer: float = 0) -> go.Figure:
    """A bar for each row of a filling table. Where there are many, the smallest share one."""
    rows = list(filling.itertuples(index=False, name=None))
    if len(rest := rows[_MOST_ORDERS:]) > 1:
        rows[_MOST_ORDERS:] = [(f"{len(rest):,} others", "", sum(row[2] for row in rest))]
    if round(buffer):
        rows.append(("Buffer", "Buffer", buffer))
    figure = theme.new_figure(min(_HEIGHT, theme.rows_height(len(rows))))
    if rows:
        names, categories, hours = zip(*rows, strict=True)
        figure.add_bar(
            orientation="h",
            x=hours,
            y=list(range(len(rows))),
            marker_color=[theme.CATEGORY_COLOURS.get(name, theme.FAINT) for name in categories],
            marker_pattern_shape=["/" * (name == "Buffer") for name in categories],
            texttemplate="%{x:,.0f}",
            textposition="outside",  # in the page's own ink, which reads in both themes
            cliponaxis=False,
            hoverinfo="skip",
        )
        figure.update_layout(yaxis=theme.name_axis(names), xaxis_range=[0, 1.3 * max(hours)])
    return figure.update_layout(showlegend=False, margin_t=8, xaxis_title="Hours")


def sources_chart(plant: Plant, loads: pd.DataFrame, work_centre: str | None = None) -> go.Figure:
    """How the work gets done: from each source of hours, or by suppliers."""
    return _hours_chart(plant, by_period(loads, work_centre), (*HOUR_SOURCES, "Bought"))


def load_per_centre_chart(plant: Plant, loads: pd.DataFrame) -> go.Figure:
    return centre_chart(plant, by_centre_and_period(loads, "Load"), "Hours", stacked=True)


def utilisation_chart(plant: Plant, loads: pd.DataFrame) -> go.Figure:
    """Blue while regular hours suffice, and orange to red where overtime is worked."""
    top = max(loads["Utilisation"].fillna(0).max(), _LEAST_TOP)
    full = 1.005 / top  # what still reads as 100%
    (idle, busy), (over, _, far_over) = theme.COOL_SCALE, theme.WARM_SCALE
    return heat_map(
        plant,
        by_centre_and_period(loads, "Utilisation"),
        "Utilisation",
        "{:.0%}".format,
        top=top,
        colours=[(0, idle), (full, busy), (full, over), (1, far_over)],
        tick_format=".0%",
        closed=by_centre_and_period(loads, "Closed"),
    )


def hour_value_chart(plant: Plant, loads: pd.DataFrame, values: Iterable[HourValue]) -> go.Figure:
    return heat_map(
        plant,
        by_centre_and_period(with_hour_values(loads, values), HOUR_VALUE),
        theme.cost_title(plant.settings, "Saving per hour"),
        lambda value: f"{value:,.0f}" if value >= 10 else f"{round(value, 2):g}",
        closed=by_centre_and_period(loads, "Closed"),
    )


def _hours_chart(plant: Plant, hours: pd.DataFrame, categories: tuple[str, ...]) -> go.Figure:
    figure = theme.period_figure(plant.settings, "Hours")
    for category in filter(hours.columns.__contains__, categories):
        theme.add_bars(figure, category, hours[category])
    if "Expected work" in categories and "Expected work" in hours:
        _mark_end_of_book(figure, hours)
    theme.mark_closed_periods(figure, hours.index[hours["Closed"]])
    return figure


def _mark_end_of_book(figure: go.Figure, hours: pd.DataFrame) -> None:
    booked = hours.index[(hours["Load"] - hours["Expected work"]).round(2) > 0]
    if len(booked) and booked[-1] < hours.index[-1]:
        figure.add_shape(
            type="line",
            name="Booked work ends",
            showlegend=True,
            **{"x0": booked[-1] + 0.5, "x1": booked[-1] + 0.5, "y0": 0, "y1": 1, "yref": "paper"},
            line={"color": theme.PURPLE, "dash": "dashdot", "width": 2},
        )
