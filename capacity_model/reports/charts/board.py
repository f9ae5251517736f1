"""The board's small charts: a plan, with its baseline faintly behind. Both are load tables."""

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plant import Plant
from capacity_model.reports.charts import theme
from capacity_model.reports.results.loads import HOUR_SOURCES, by_period

_HEIGHT = 205


def load_against(
    plant: Plant, loads: pd.DataFrame, baseline: pd.DataFrame | None, centre: str | None
) -> go.Figure:
    figure, hours = _small_figure(plant, "Load (hours)"), by_period(loads, centre)
    if baseline is not None:
        before = by_period(baseline, centre)["Load"]
        theme.add_bars(
            figure, "Baseline", before, marker_color=theme.FAINT, width=0.95, showlegend=False
        )
    base = 0 * hours["Load"]
    for category in filter(hours.columns.__contains__, HOUR_SOURCES):
        theme.add_bars(figure, category, hours[category], width=0.55, base=base)
        base = base + hours[category]
    figure.add_trace(theme.steps("Capacity", hours["Regular capacity"], theme.GREEN))
    return figure.update_layout(barmode="overlay")


def headcount_against(
    plant: Plant, loads: pd.DataFrame, baseline: pd.DataFrame | None, centre: str | None
) -> go.Figure:
    figure, people = (
        _small_figure(plant, "Headcount (people)"),
        by_period(loads, centre)["Employees"],
    )
    if baseline is not None:
        before = theme.steps("Baseline", by_period(baseline, centre)["Employees"], theme.FAINT)
        figure.add_trace(before.update(line_width=7, showlegend=False))
    colour = theme.BLUE if centre is None else theme.centre_colour(plant, centre)
    figure.add_trace(theme.steps("Headcount", people, colour))
    theme.shade_fixed_periods(figure, plant.settings)
    theme.keep_ticks_whole(figure, people.max())
    return figure


def _small_figure(plant: Plant, y_title: str) -> go.Figure:
    figure = theme.period_figure(plant.settings, y_title, _HEIGHT)
    return figure.update_layout(
        margin={"t": 24, "b": 0, "l": 0, "r": 0},
        legend={"font_size": 11, "itemwidth": 30, "x": 1, "xanchor": "right"},
        xaxis=theme.period_axis(plant.settings, dates_that_fit=4) | {"title_standoff": 8},
        yaxis={"tickformat": "~s", "title_standoff": 12},
    )
