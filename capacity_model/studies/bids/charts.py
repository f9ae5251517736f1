"""Fan charts: the middle future, and the range that holds eight in ten."""

from collections.abc import Mapping

import plotly.graph_objects as go

from capacity_model.plant import Plant
from capacity_model.plant.capacity import Slot
from capacity_model.reports.charts import theme
from capacity_model.studies.bids.findings import Band

_OPACITY = 0.28


def headcount_fan(plant: Plant, bands: Mapping[Slot, Band], centre: str) -> go.Figure:
    figure = _fan(plant, bands, centre, "Employees")
    theme.keep_ticks_whole(figure, max(bands[centre, period][2] for period in plant.periods))
    return figure


def load_fan(plant: Plant, bands: Mapping[Slot, Band], centre: str) -> go.Figure:
    return _fan(plant, bands, centre, "Hours")


def widest_fan(plant: Plant, people: Mapping[Slot, Band], loads: Mapping[Slot, Band]) -> str:
    """The work centre that the bids unsettle most."""

    def width(centre: str) -> list[float]:
        slots = [(centre, period) for period in plant.periods]
        return [sum(bands[s][2] - bands[s][0] for s in slots) for bands in (people, loads)]

    return max((centre.name for centre in plant.work_centres), key=width)


def _fan(plant: Plant, bands: Mapping[Slot, Band], centre: str, unit: str) -> go.Figure:
    figure = theme.period_figure(plant.settings, unit, height=270)
    low, middle, high = zip(*(bands[centre, period] for period in plant.periods), strict=True)
    colour = theme.centre_colour(plant, centre)
    red, green, blue = bytes.fromhex(colour[1:])
    shade = f"rgba({red}, {green}, {blue}, {_OPACITY})"
    figure.add_trace(theme.steps("Low (10%)", low, colour).update(line_width=0, showlegend=False))
    figure.add_trace(
        theme.steps("8 in 10 futures", high, colour).update(
            line_width=0,
            fill="tonexty",
            fillcolor=shade,
            hovertemplate="High (90%) : %{y}<extra></extra>",
        )
    )
    figure.add_trace(theme.steps("Median", middle, colour))
    theme.shade_fixed_periods(figure, plant.settings)
    return figure
