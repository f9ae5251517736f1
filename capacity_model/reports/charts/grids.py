"""Charts of one figure per work centre and period."""

from collections.abc import Callable, Sequence
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plant import Plant
from capacity_model.plant.periods import period_label
from capacity_model.reports.charts import theme

_MOST_LABELLED_PERIODS = 24  # beyond this the cells are too narrow to hold their figures


def heat_map(
    plant: Plant,
    grid: pd.DataFrame,
    title: str,
    wording: Callable[[float], str] = "{:,.0f}".format,
    *,
    top: float | None = None,
    colours: Sequence[object] = theme.WARM_SCALE,
    tick_format: str = ",~f",
    closed: pd.DataFrame | None = None,
) -> go.Figure:
    """`grid` has work centres down and periods across; `closed` marks its closed cells."""
    if closed is not None:
        grid = grid.mask(closed)
    texts = grid.map(lambda value: "–" if pd.isna(value) else wording(value))
    hovers = texts if closed is None else texts.mask(closed, "closed")
    when = [period_label(plant.settings, period) for period in plant.periods]
    figure = theme.period_figure(plant.settings, "", theme.rows_height(len(grid)))
    roomy = len(when) <= _MOST_LABELLED_PERIODS
    figure.add_heatmap(
        x=list(grid.columns),
        y=list(range(len(grid))),
        z=grid.to_numpy(),
        text=texts.mask(grid.isna(), "").to_numpy(),
        texttemplate="%{text}" if roomy else None,
        hovertext=[
            [
                f"{theme.escaped(str(centre))}, {at}: {text}"
                for at, text in zip(when, row, strict=True)
            ]
            for centre, row in hovers.iterrows()
        ],
        hoverinfo="text",
        zmin=0,
        zmax=top or max(grid.fillna(0).to_numpy().max(), 1),
        colorscale=colours,
        colorbar={
            "title": {"text": title, "side": "right"},
            "thickness": 10,
            "tickformat": tick_format,
        },
        xgap=1 if roomy else 0,
        ygap=1,
    )
    if closed is not None:
        rows, columns = closed.to_numpy().nonzero()
        theme.mark_closed_periods(figure, columns + 1, rows)
    if closed is None or not closed.to_numpy().any():
        figure.update_layout(margin_t=8)
    figure.update_layout(hovermode="closest", yaxis=theme.name_axis(list(grid.index)))
    return figure


def centre_chart(
    plant: Plant,
    grid: pd.DataFrame,
    title: str,
    *,
    stacked: bool,
    wording: Callable[[float], str] = "{:,.0f}".format,
) -> go.Figure:
    """Bars or lines in each centre's colour; a heat map where centres outnumber the colours."""
    if len(grid) > len(theme.CENTRE_COLOURS):
        return heat_map(plant, grid, title, wording, colours=(theme.COOL_SCALE[0], theme.BLUE))
    figure = theme.period_figure(plant.settings, title)
    for (centre, values), dash in zip(grid.iterrows(), cycle(theme.DASHES)):
        name, colour = theme.label(str(centre)), theme.centre_colour(plant, str(centre))
        if stacked:
            theme.add_bars(figure, name, values, marker_color=colour)
        else:
            figure.add_trace(theme.steps(name, values, colour, dash))
    return figure
