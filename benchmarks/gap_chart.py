"""The picture of gap against time in the docs."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import plotly.graph_objects as go
from playwright.sync_api import sync_playwright

from benchmarks.runs import PRODUCT, Run
from capacity_model.charts.theme import CENTRE_COLOURS
from tests.browser.driving import find_browser

_DRAWN = "case study", "Gamma 15", "tight case study", "weekly", "ten times"
_SIZE = {"width": 900, "height": 460}


def save_gap_chart(
    curves: Mapping[tuple[str, str], Sequence[Run]], time_limit: float, path: Path
) -> None:
    figure = go.Figure()
    for name, colour in zip(_DRAWN, CENTRE_COLOURS, strict=False):
        for seed, run in enumerate(curves.get((name, PRODUCT), ())):
            figure.add_scatter(
                x=[seconds for seconds, _ in run.gaps],
                y=[100 * gap for _, gap in run.gaps],
                name=name,
                mode="lines+markers",
                marker={"size": [0] * (len(run.gaps) - 1) + [8], "opacity": 1},
                line={"color": colour, "shape": "hv", "width": 1.8},
                showlegend=seed == 0,
            )
    figure.add_hline(0.5, line={"dash": "dot", "width": 1})
    ticks = [0.1, 0.2, 0.3, 0.5, 1, 2, 5, 10]
    figure.update_layout(
        _SIZE,
        template="plotly_white",
        margin={"t": 20, "r": 10},
        xaxis={"title": "Seconds since the process started", "range": [0, time_limit + 2]},
        yaxis={"title": "Proven gap, %", "type": "log", "tickvals": ticks},
    )
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=find_browser()).new_page()
        tab.set_content(figure.to_html(config={"staticPlot": True}))
        tab.locator(".plot-container .svg-container").screenshot(path=path)
