"""Headcount, hires and layoffs. `loads` is a load table."""

import pandas as pd
import plotly.graph_objects as go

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
