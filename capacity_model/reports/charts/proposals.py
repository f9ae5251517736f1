"""Which proposals a plan takes, from the table of `results.orders.proposal_table`."""

import pandas as pd
import plotly.graph_objects as go

from capacity_model.plant import Settings
from capacity_model.reports.charts import theme


def proposal_chart(settings: Settings, proposals: pd.DataFrame) -> go.Figure:
    """A bar for each proposal, as long as what it pays for an hour of work, best first."""
    priced = proposals[proposals["Price"].notna() & (proposals["Hours"] > 0)]
    rated = priced.assign(Rate=priced["Price"] / priced["Hours"])
    rated = rated.sort_values("Rate", ascending=False, kind="stable", ignore_index=True)
    figure = theme.new_figure(theme.rows_height(len(rated)))
    for decision, colour in (("Planned", theme.BLUE), ("Left out", theme.RED)):
        if not (rows := rated[rated["Decision"] == decision]).empty:
            figure.add_bar(
                name=decision,
                orientation="h",
                x=rows["Rate"],
                y=rows.index,
                marker={"color": colour, "pattern_shape": "/" if decision == "Left out" else ""},
                hovertemplate="%{x:,.2f} an hour",
            )
    return figure.update_layout(
        xaxis={"title": theme.cost_title(settings, "Price per hour of work"), "tickformat": ",~f"},
        yaxis=theme.name_axis(rated["Order"].tolist()),
    )
