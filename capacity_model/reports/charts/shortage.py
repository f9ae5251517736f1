"""Where a plant that has no plan is short of hours."""

from collections.abc import Iterable
from math import inf, nan

import plotly.graph_objects as go

from capacity_model.plan import Reason
from capacity_model.plant import Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.reports.charts import theme
from capacity_model.wording import hours


def shortage_chart(plant: Plant, reasons: Iterable[Reason], work_centre: str) -> go.Figure:
    """One centre's committed load, the most hours it can have, and the hours short on top."""
    capacities = capacities_of(plant)
    periods = [capacities[work_centre, period] for period in plant.periods]
    short = dict.fromkeys(plant.periods, 0.0)
    for reason in reasons:
        if reason.work_centre == work_centre and reason.hours_short and reason.periods:
            short[reason.periods[0]] += reason.hours_short

    most = [nan if period.most_hours == inf else period.most_hours for period in periods]
    # Where hours are short every available hour is taken: by orders, if not already committed.
    committed = [min(period.committed_hours, period.most_hours) for period in periods]
    wanted = [
        period.most_hours - taken if short[period.period] and period.most_hours < inf else 0.0
        for period, taken in zip(periods, committed, strict=True)
    ]

    figure = theme.period_figure(plant.settings, "Hours")
    theme.add_bars(figure, "Committed workload", committed)
    theme.add_bars(figure, "Needed for orders", wanted)
    theme.add_bars(
        figure,
        "Hours short",
        short.values(),
        marker_pattern_shape="x",
        text=[hours(missing) if missing else "" for missing in short.values()],
        textposition="outside",
        constraintext="none",
        cliponaxis=False,
        hovertemplate="%{y:,.2~f}",
    )
    if any(period.most_hours < inf for period in periods):
        figure.add_trace(theme.steps("Most hours available", most, theme.GREEN))
    theme.mark_closed_periods(figure, [period.period for period in periods if period.closed])
    return figure
