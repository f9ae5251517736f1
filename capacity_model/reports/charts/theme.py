"""The colours, layout and escaping that every chart shares.

Colours come from the colour-blind safe sets of Okabe and Ito and of Paul Tol. They are mid-tones,
so that they show on light and dark pages; text, grid and background follow the page's theme.
"""

import html
from collections.abc import Iterable, Sequence
from math import ceil

import plotly.graph_objects as go

from capacity_model.plant import Plant, Settings
from capacity_model.plant.periods import period_label

GREY, BLUE, CYAN, GREEN = "#8B95A1", "#4477AA", "#66CCEE", "#228833"
YELLOW, RED, PURPLE, ORANGE = "#CCBB44", "#EE6677", "#AA3377", "#D55E00"
SHADE = "rgba(139, 149, 161, 0.16)"
WINDOW = "rgba(139, 149, 161, 0.3)"
FAINT = "rgba(139, 149, 161, 0.45)"  # a baseline

CATEGORY_COLOURS = {
    "Committed workload": GREY,
    "Committed orders": BLUE,
    "Proposals": CYAN,
    "Expected work": FAINT,
    "Buffer": YELLOW,
    "Needed for orders": BLUE,
    "Hours short": RED,
    "Regular": BLUE,
    "Overtime": RED,
    "Agency": "#44AA99",
    "Borrowed": GREEN,
    "Bought": PURPLE,
    "Processing": CYAN,
    "Payroll": BLUE,
    "Hiring": GREEN,
    "Firing": YELLOW,
    "Subcontracting": PURPLE,
    "Lateness": ORANGE,
}
CENTRE_COLOURS = (
    *("#56B4E9", "#CC79A7", "#E69F00", "#009E73", "#D55E00"),
    *("#0072B2", "#999933", "#8C7AE6", "#44AA99", "#A0785A"),
)
SCENARIO_COLOURS = (GREY, "#EE7733", "#0077BB", "#009988", "#EE3377", "#33BBEE")
DASHES = ("solid", "dash", "dot", "solid", "dashdot", "longdash")  # lines often coincide
COOL_SCALE = ("#F1F6FA", "#8DB9DA")
WARM_SCALE = ("#FBE8C6", "#EE9B45", "#A82E14")

_LONGEST_LABEL = 28


def escaped(text: str) -> str:
    """Users' text as Plotly must be given it: it reads tags, $maths$ and %{templates}."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def label(name: str) -> str:
    """A name for an axis or a legend: escaped, and cut in the middle if it would crowd the plot."""
    if len(name) > _LONGEST_LABEL:
        name = f"{name[: _LONGEST_LABEL - 9]}…{name[-8:]}"
    return escaped(name)


def centre_colour(plant: Plant, work_centre: str) -> str:
    position = [centre.name for centre in plant.work_centres].index(work_centre)
    return CENTRE_COLOURS[position % len(CENTRE_COLOURS)]


def cost_title(settings: Settings, what: str = "Cost") -> str:
    return f"{what} ({escaped(settings.currency)})" if settings.currency else what


def new_figure(height: int = 340) -> go.Figure:
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 36, "b": 8},
            "legend": {
                "orientation": "h",
                "traceorder": "normal",
                **{"x": 0, "y": 1.02, "yanchor": "bottom"},
            },
            "showlegend": True,
            "barmode": "stack",
            "bargap": 0.2,
            "hoverlabel": {"namelength": -1},
            "xaxis": {"automargin": True},
            "yaxis": {"automargin": True},
        }
    )


def period_figure(settings: Settings, y_title: str, height: int = 340) -> go.Figure:
    """An empty chart with periods across. Traces give period numbers as x."""
    figure = new_figure(height)
    figure.update_layout(
        hovermode="x unified",
        xaxis=period_axis(settings),
        yaxis={
            "title": y_title,
            "rangemode": "tozero",
            "tickformat": ",~f",
            "hoverformat": ",.0f",
        },
    )
    return figure


def period_axis(
    settings: Settings, periods: range | None = None, dates_that_fit: int = 9
) -> dict[str, object]:
    dated = settings.first_period is not None
    periods = periods or range(1, settings.periods + 1)
    return {
        "title": settings.period_length.capitalize()
        if dated
        else f"Period ({settings.period_length}s)",
        "type": "linear",
        "range": [periods[0] - 0.5, periods[-1] + 0.5],
        "tick0": periods[0],
        "dtick": ceil(len(periods) / (dates_that_fit if dated else 2 * dates_that_fit)),
        "labelalias": {str(period): period_label(settings, period) for period in periods},
        "showgrid": False,
        "zeroline": False,
    }


def name_axis(names: Sequence[str]) -> dict[str, object]:
    """Names from the top down. Traces give positions, so no name is taken for a number or date."""
    return {
        "title": None,
        "type": "linear",
        "range": [len(names) - 0.5, -0.5],
        "tickvals": list(range(len(names))),
        "ticktext": [label(name) for name in names],
        "showgrid": False,
        "zeroline": False,
    }


def rows_height(rows: int) -> int:
    """The height of a chart that has one row for each name."""
    return 110 + rows * (34 if rows <= 10 else 20)


def add_bars(figure: go.Figure, name: str, values: Iterable[float], **style: object) -> None:
    """One bar per period in the category's colour. A category with nothing in it is left out."""
    heights = list(values)
    if any(heights):
        style = {"marker_color": CATEGORY_COLOURS.get(name), **style}
        figure.add_bar(name=name, x=list(range(1, len(heights) + 1)), y=heights, **style)


def steps(name: str, values: Iterable[float], colour: str, dash: str = "solid") -> go.Scatter:
    """A level that holds for the whole of each period."""
    levels = list(values)
    # A point beyond each end of the axis carries the line across the first and last periods.
    return go.Scatter(
        name=name,
        x=list(range(len(levels) + 2)),
        y=[levels[0], *levels, levels[-1]],
        mode="lines",
        line={"shape": "hvh", "color": colour, "dash": dash, "width": 2},
    )


def shade_fixed_periods(figure: go.Figure, settings: Settings) -> None:
    fixed = min(settings.fixed_capacity_periods, settings.periods)
    if fixed:
        figure.add_shape(
            type="rect",
            name="Headcount is fixed",
            showlegend=True,
            **{"x0": 0.5, "x1": fixed + 0.5, "y0": 0, "y1": 1, "yref": "paper"},
            fillcolor=SHADE,
            line_width=0,
            layer="below",
        )


def mark_closed_periods(
    figure: go.Figure, periods: Iterable[int], rows: Iterable[int] | None = None
) -> None:
    """A cross in each closed period: on the axis, or in the given rows of a heat map."""
    closed = list(periods)
    if closed:
        figure.add_scatter(
            name="Closed",
            x=closed,
            y=[0] * len(closed) if rows is None else list(rows),
            mode="markers",
            marker={"symbol": "x", "size": 11, "color": GREY},
            cliponaxis=False,
            hovertemplate="Closed<extra></extra>",
        )


def keep_ticks_whole(figure: go.Figure, span: float) -> None:
    """Ticks at whole people, even on a short axis. Part-timers show on hover."""
    figure.update_yaxes(hoverformat=",.2~f")
    if span < 8:
        figure.update_yaxes(dtick=1)
