"""The price of Gamma, the risk that it removes, and where a plan's risk lies."""

from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plant import Plant, Settings
from capacity_model.reports.charts import theme
from capacity_model.reports.charts.grids import heat_map
from capacity_model.reports.results.loads import by_centre_and_period
from capacity_model.reports.results.risk import Distribution, Risk
from capacity_model.reports.results.risk_words import slot_table
from capacity_model.studies.sweep.findings import Sweep
from capacity_model.studies.sweep.options import gamma_label
from capacity_model.studies.sweep.words import extra_cost

FIXED_HOURS_COLOURS = {
    "Workload": theme.BLUE,
    "Buffer": theme.CATEGORY_COLOURS["Buffer"],
    "Unused": theme.GREY,
}


def extra_cost_chart(settings: Settings, sweep: Sweep) -> go.Figure:
    """Bars for the plans found. Where a gap is left, whiskers for what the bounds prove."""
    extras = {
        gamma_label(point.gamma): extra
        for point in sweep.points
        if (extra := extra_cost(sweep, point))
    }
    gammas, costs = list(extras), list(extras.values())
    figure = _gamma_figure(_labels(sweep), theme.cost_title(settings, "Extra cost"))
    figure.add_bar(
        name="Plans found",
        x=gammas,
        y=[cost.amount for cost in costs],
        marker_color=theme.BLUE,
        customdata=[(cost.low, cost.high) for cost in costs],
        hovertemplate="%{y:,.0f} (proven: %{customdata[0]:,.0f} to %{customdata[1]:,.0f})",
    )
    if all(cost.exact for cost in costs):
        return figure
    figure.update_traces(error_y=_whiskers([(c.low, c.amount, c.high) for c in costs], theme.GREY))
    return figure


def risk_chart(sweep: Sweep, distribution: Distribution, accepted: float) -> go.Figure:
    risks = {gamma_label(point.gamma): point.risks[distribution] for point, _ in sweep.planned}
    ranges = [(risk.interval[0], risk.probability, risk.interval[1]) for risk in risks.values()]
    figure = _gamma_figure(_labels(sweep), "Chance of overload")
    figure.add_scatter(
        name="Any overload",
        x=list(risks),
        y=[risk.probability for risk in risks.values()],
        mode="lines+markers",
        line_color=theme.RED,
        error_y=_whiskers(ranges, theme.RED),
    )
    figure.add_scatter(
        name="Average per centre and period",
        x=list(risks),
        y=[risk.mean_probability for risk in risks.values()],
        mode="lines+markers",
        line={"color": theme.BLUE, "dash": "dash"},
        marker_symbol="square",
    )
    figure.add_hline(
        accepted,
        line={"color": theme.GREY, "dash": "dot"},
        annotation={"text": "Risk you accept", "xanchor": "right", "yanchor": "bottom"},
    )
    return figure.update_yaxes(tickformat=".1~%", hoverformat=".1%")


def fixed_hours_chart(hours: pd.DataFrame) -> go.Figure:
    """From `tables.fixed_hours`."""
    figure = _gamma_figure(list(hours["Gamma"]), "Hours in the fixed periods")
    for name, colour in FIXED_HOURS_COLOURS.items():
        figure.add_bar(
            name=name,
            x=hours["Gamma"],
            y=hours[name],
            marker_color=theme.WINDOW if name == "Unused" else colour,
            marker_pattern_shape="/" if name == "Buffer" else "",
        )
    return figure


def risk_heat_map(plant: Plant, risk: Risk) -> go.Figure:
    grid = by_centre_and_period(slot_table(risk), "Chance of overload")
    return heat_map(
        plant.with_settings(periods=grid.shape[1]),
        grid,
        "Chance",
        lambda chance: "&lt;1%" if 0 < chance < 0.005 else f"{chance:.0%}",
        top=1,
        colours=[(0, theme.COOL_SCALE[0]), *zip((1e-6, 0.5, 1), theme.WARM_SCALE, strict=True)],
        tick_format=".0%",
    )


def _labels(sweep: Sweep) -> list[str]:
    return [gamma_label(gamma) for gamma in sweep.gammas]


def _gamma_figure(gammas: Sequence[str], y_title: str) -> go.Figure:
    """Evenly spaced, since the values that matter most lie close together near 0."""
    return theme.new_figure(320).update_layout(
        hovermode="x unified",
        xaxis={
            "title": "Gamma",
            "type": "category",
            "categoryarray": gammas,
            "range": [-0.5, len(gammas) - 0.5],
        },
        yaxis={"title": y_title, "rangemode": "tozero", "tickformat": ",~f", "hoverformat": ",.0f"},
    )


def _whiskers(ranges: Sequence[tuple[float, float, float]], colour: str) -> dict[str, object]:
    return {
        "array": [high - middle for _, middle, high in ranges],
        "arrayminus": [middle - low for low, middle, _ in ranges],
        "color": colour,
        "thickness": 1.5,
    }
