"""Scenarios side by side, from the tables of `findings.py`."""

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plant import Settings
from capacity_model.reports.charts import theme
from capacity_model.reports.results.costs import components_in
from capacity_model.wording import money


def waterfall_chart(settings: Settings, baseline: pd.Series, other: pd.Series) -> go.Figure:
    """From the baseline's cost to the other's, component by component, out of two cost columns.

    The baseline is the zero line: beside the totals, the steps would be too small to see.
    """
    components = components_in(other.index)
    changes = (other - baseline)[components]
    heights = [*changes, changes.sum()]
    figure = theme.new_figure()
    if not changes.round().any():
        return figure
    figure.add_bar(
        x=[*components, "Total"],
        y=heights,
        base=[*(changes.cumsum() - changes), 0],
        marker_color=[*(theme.CATEGORY_COLOURS[name] for name in components), theme.GREY],
        text=[money(change, signed=True) for change in heights],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    for step, level in enumerate(changes.cumsum()):
        link = {"x0": step + 0.4, "x1": step + 0.6, "y0": level, "y1": level}
        figure.add_shape(type="line", line={"color": theme.GREY, "width": 1}, **link)
    levels = [0, *changes.cumsum()]
    room_for_labels = 0.12 * (max(levels) - min(levels)) or 1
    return figure.update_layout(
        showlegend=False,
        margin_t=8,
        xaxis_side="top",  # which stays in view on a small screen
        yaxis={
            "title": theme.cost_title(settings, "Change in cost"),
            "tickformat": ",~f",
            "range": [min(levels) - room_for_labels, max(levels) + room_for_labels],
            "zerolinecolor": theme.GREY,
        },
    )


def scenario_lines(
    settings: Settings, lines: pd.DataFrame, y_title: str, *, small: bool = False
) -> go.Figure:
    """A line per scenario on shared axes. The baseline is broad, to show under the others."""
    figure = theme.period_figure(settings, y_title, 240 if small else 300)
    if small:
        figure.update_xaxes(theme.period_axis(settings, dates_that_fit=4))
    for position, (name, values) in enumerate(lines.items()):
        colour, dash = theme.SCENARIO_COLOURS[position], theme.DASHES[max(position - 1, 0)]
        line = theme.steps(theme.label(str(name)), values, colour, dash)
        figure.add_trace(line.update(line_width=2 if position else 5))
    theme.keep_ticks_whole(figure, lines.fillna(0).to_numpy().max())
    if y_title == "Hours":
        figure.update_yaxes(hoverformat=",.0f")
    return figure
