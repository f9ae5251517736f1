"""Headcount, hires and layoffs. `loads` is a load table."""

from collections.abc import Iterable

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plan import Staffing
from capacity_model.plant import Plant
from capacity_model.reports.charts import theme
from capacity_model.reports.charts.grids import centre_chart
from capacity_model.reports.results.loads import by_centre_and_period
from capacity_model.wording import number


def headcount_chart(plant: Plant, loads: pd.DataFrame) -> go.Figure:
    """Employees at each work centre in the table, with the fixed periods shaded."""
    grid = by_centre_and_period(loads, "Employees")
    figure = centre_chart(plant, grid, "Employees", stacked=False, wording=number)
    if len(grid) <= len(theme.CENTRE_COLOURS):
        theme.shade_fixed_periods(figure, plant.settings)
        theme.keep_ticks_whole(figure, grid.to_numpy().max())
    return figure


def moves_chart(plant: Plant, loads: pd.DataFrame) -> go.Figure:
    """Hires above the axis and layoffs below it, by centre where each can have its own colour."""
    hired, let_go = (by_centre_and_period(loads, column) for column in ("Hired", "Let go"))
    title = "People hired (+) or let go (−)"
    if len(hired) <= len(theme.CENTRE_COLOURS):
        figure = centre_chart(plant, hired - let_go, title, stacked=True)
    else:
        figure = theme.period_figure(plant.settings, title)
        theme.add_bars(figure, "Hiring", hired.sum())
        theme.add_bars(figure, "Firing", -let_go.sum())
    theme.shade_fixed_periods(figure, plant.settings)
    theme.keep_ticks_whole(figure, hired.sum().max() + let_go.sum().max())
    return figure.update_layout(barmode="relative")


def mark_run_out(figure: go.Figure, plant: Plant, layoffs: Iterable[Staffing]) -> go.Figure:
    """Shades the periods from the first layoff that comes only from the book running out."""
    if first := min((row.period for row in layoffs), default=None):
        figure.add_shape(
            type="rect",
            name="Only if no new orders come",
            showlegend=True,
            x0=first - 0.5,
            x1=plant.settings.periods + 0.5,
            **{"y0": 0, "y1": 1, "yref": "paper"},
            fillcolor=theme.YELLOW,
            opacity=0.2,
            line_width=0,
            layer="below",
        )
    return figure
