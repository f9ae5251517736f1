"""One part's hours and progress, period by period."""

from itertools import accumulate

import plotly.graph_objects as go

from capacity_model.plan import Plan
from capacity_model.plant import Plant
from capacity_model.plant.demand import parts_of
from capacity_model.reports.charts import theme

_Activities = list[tuple[str, list[float]]]  # a work centre, and its hours in every period


def part_hours_chart(plant: Plant, plan: Plan, order: str, part: str) -> go.Figure:
    activities = _activities(plant, plan, order, part)
    figure = _part_figure(plant, activities, "Hours")
    for centre, worked in activities:
        colour = theme.centre_colour(plant, centre)
        theme.add_bars(figure, theme.label(centre), worked, marker_color=colour)
    return figure


def part_progress_chart(plant: Plant, plan: Plan, order: str, part: str) -> go.Figure:
    """The share of each activity that is done by the end of each period."""
    activities = _activities(plant, plan, order, part)
    figure = _part_figure(plant, activities, "Done by the period’s end")
    (own,) = (each for each in parts_of(plant) if each.key == (order, part))
    before = {activity.work_centre: activity.hours_done for activity in own.activities}
    for centre, worked in activities:
        total = before[centre] + sum(worked)
        figure.add_scatter(
            name=theme.label(centre),
            x=list(plant.periods),
            y=[(before[centre] + done) / total for done in accumulate(worked)],
            mode="lines+markers",
            line_color=theme.centre_colour(plant, centre),
        )
    return figure.update_yaxes(tickformat=".0%", hoverformat=".0%", range=[0, 1.05])


def _part_figure(plant: Plant, activities: _Activities, y_title: str) -> go.Figure:
    """Half a page wide, so it shows only the periods in which the part is worked."""
    busy = [p for p in plant.periods if any(worked[p - 1] for _, worked in activities)] or [1]
    figure = theme.period_figure(plant.settings, y_title)
    return figure.update_xaxes(theme.period_axis(plant.settings, range(busy[0], busy[-1] + 1), 4))


def _activities(plant: Plant, plan: Plan, order: str, part: str) -> _Activities:
    worked = {centre.name: [0.0] * len(plant.periods) for centre in plant.work_centres}
    for work in plan.schedule:
        if work.order == order and work.part == part:
            worked[work.work_centre][work.period - 1] += work.hours
    return [(centre, by_period) for centre, by_period in worked.items() if any(by_period)]
