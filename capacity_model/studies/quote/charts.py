"""What an order adds to the cost, by its deadline."""

import plotly.graph_objects as go

from capacity_model.reports.charts import theme
from capacity_model.studies.proven_range import AddedCost
from capacity_model.studies.quote.findings import Quote
from capacity_model.studies.quote.words import deadline_label


def quote_chart(quote: Quote, costs: dict[int, AddedCost], chosen: int) -> go.Figure:
    """The proven range stands behind each figure, and the order's Price runs across."""
    settings, deadlines = quote.without.plant.settings, list(costs)
    figure = theme.period_figure(settings, theme.cost_title(settings, "Added cost"), 320)
    figure.update_xaxes(theme.period_axis(settings, quote.deadlines), title="Deadline")
    if settings.first_period is not None:
        days = {str(at): deadline_label(settings, at) for at in quote.deadlines}
        figure.layout.xaxis.labelalias = days
    if (safe := quote.safe_deadline) and safe != quote.earliest_deadline:
        figure.add_vline(
            safe - 0.5, line={"color": theme.GREY, "dash": "dot"}, annotation_text=" Delays nobody"
        )
    if not all(cost.exact for cost in costs.values()):
        figure.add_bar(
            name="Proven range",
            x=deadlines,
            base=[cost.low for cost in costs.values()],
            y=[cost.high - cost.low for cost in costs.values()],
            customdata=[[cost.low, cost.high] for cost in costs.values()],
            hovertemplate="%{customdata[0]:,.0f} to %{customdata[1]:,.0f}",
            marker_color=theme.WINDOW,
            width=0.4,
        )
    figure.add_scatter(
        name="Added cost",
        x=deadlines,
        y=[cost.amount for cost in costs.values()],
        mode="lines+markers",
        line={"color": theme.BLUE, "width": 2},
        marker={"size": [15 if at == chosen else 7 for at in deadlines], "opacity": 1},
        cliponaxis=False,
    )
    if quote.order.price is not None:
        price = [quote.order.price] * settings.periods
        figure.add_trace(theme.steps("Price", price, theme.GREEN, "dash"))
    for name, verdict, symbol, colour in (
        ("Impossible", False, "x", theme.RED),
        ("Undecided", None, "circle-open", theme.GREY),
    ):
        if marked := [at for at in quote.deadlines if quote.feasible(at) is verdict]:
            figure.add_scatter(
                name=name,
                x=marked,
                y=[0] * len(marked),
                mode="markers",
                marker={"symbol": symbol, "size": 11, "color": colour},
                cliponaxis=False,
                hovertemplate=f"{name}<extra></extra>",
            )
    return figure
