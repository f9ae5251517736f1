"""Where the money goes, from the tables of `results.costs`."""

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plant import Plant
from capacity_model.reports.charts import theme
from capacity_model.reports.results.costs import components_in
from capacity_model.wording import money


def cost_split_chart(plant: Plant, split: pd.DataFrame) -> go.Figure:
    """One bar per component, largest first, with its amount and share."""
    ranked = split.sort_values("Cost", ascending=False, kind="stable")
    figure = _named_bars(plant, list(ranked["Component"]))
    figure.add_bar(
        orientation="h",
        x=list(ranked["Cost"]),
        y=list(range(len(ranked))),
        marker_color=[theme.CATEGORY_COLOURS[name] for name in ranked["Component"]],
        text=[
            f"{money(cost)} ({share:.1%})"
            for cost, share in zip(ranked["Cost"], ranked["Share"], strict=True)
        ],
        textposition="outside",
        hoverinfo="skip",
    )
    room_for_labels = [0, 1.3 * ranked["Cost"].max() or 1]
    return figure.update_layout(showlegend=False, margin_t=8, xaxis_range=room_for_labels)


def cost_per_period_chart(plant: Plant, costs: pd.DataFrame) -> go.Figure:
    figure = theme.period_figure(plant.settings, theme.cost_title(plant.settings))
    for component in _steadiest_first(costs):
        theme.add_bars(figure, component, costs[component])
    return figure


def cost_per_centre_chart(plant: Plant, costs: pd.DataFrame) -> go.Figure:
    figure = _named_bars(plant, list(costs["Work centre"]))
    for component in _steadiest_first(costs):
        if costs[component].any():
            figure.add_bar(
                name=component,
                orientation="h",
                x=list(costs[component]),
                y=list(range(len(costs))),
                marker_color=theme.CATEGORY_COLOURS[component],
            )
    return figure.update_layout(hovermode="y unified")


def _steadiest_first(costs: pd.DataFrame) -> list[str]:
    return sorted(components_in(costs.columns), key=lambda component: component != "Payroll")


def _named_bars(plant: Plant, names: list[str]) -> go.Figure:
    return theme.new_figure(theme.rows_height(len(names))).update_layout(
        xaxis={
            "title": theme.cost_title(plant.settings),
            "tickformat": ",~f",
            "hoverformat": ",.0f",
        },
        yaxis=theme.name_axis(names),
    )
