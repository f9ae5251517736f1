"""A cadence: how far each work centre has come at each milestone."""

import plotly.graph_objects as go

from capacity_model.plant import Plant
from capacity_model.reports.charts import theme


def cadence_chart(plant: Plant, cadence: str, before: Plant | None = None) -> go.Figure:
    """One curve a work centre. A curve that was different `before` is also drawn dotted."""
    names = [row.name for row in plant.milestones if row.cadence == cadence]
    figure = theme.new_figure(300)
    figure.update_layout(
        hovermode="x unified",
        xaxis={
            "title": "Milestone",
            "tickvals": list(range(len(names))),
            "ticktext": [theme.label(name) for name in names],
        },
        yaxis={"title": "Share of hours done", "tickformat": ".0%", "hoverformat": ".1%"},
    )
    for centre in plant.work_centres:
        name, colour = theme.label(centre.name), theme.centre_colour(plant, centre.name)
        shares = _curve(plant, cadence, centre.name)
        earlier = _curve(before or plant, cadence, centre.name)
        if shares:
            figure.add_scatter(name=name, y=shares, mode="lines+markers", line={"color": colour})
        if earlier and earlier != shares:
            dotted = {"color": colour, "dash": "dot"}
            figure.add_scatter(name=f"{name} before", y=earlier, mode="lines", line=dotted)
    return figure


def _curve(plant: Plant, cadence: str, work_centre: str) -> list[float]:
    return [
        row.shares[work_centre]
        for row in plant.milestones
        if row.cadence == cadence and work_centre in row.shares
    ]
