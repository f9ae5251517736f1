"""A report as one HTML file, which needs no network and prints on A4. All text is escaped here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from html import escape
from pathlib import Path
from typing import TypeAlias

import pandas as pd
import plotly.graph_objects as go
from pandas.api.types import is_numeric_dtype
from plotly.offline import get_plotlyjs

from capacity_model.reports.results.formats import decimals, is_share
from capacity_model.wording import day

_STYLE = Path(__file__).with_suffix(".css")
_CHART_WIDTH = 690  # pixels: A4 less its margins
_ONE_LINE = 18  # characters: a date or a name is not broken
_NO_NETWORK = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
)


class Lead(str):
    """A sentence to stress."""


class Note(str):
    """Small print."""


# A dict is a row of key figures, by label.
Block: TypeAlias = str | dict[str, str] | pd.DataFrame | go.Figure


@dataclass(frozen=True)
class Section:
    """Empty blocks are left out, and so is a section that has no others."""

    title: str
    blocks: Sequence[Block | None]
    own_page: bool = False


def html_document(title: str, sections: Sequence[Section]) -> str:
    body = "\n".join(map(_section, sections))
    charts = f"<script>{get_plotlyjs()}</script>" if "<figure>" in body else ""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">
<title>{escape(title)}</title>
<style>{_STYLE.read_text("utf-8")}</style>
{charts}
</head>
<body>
<header>
<button onclick="print()">Print</button>
<h1>{escape(title)}</h1>
<p class="note">ETO Capacity Planner, {day(date.today())}</p>
</header>
{body}
</body>
</html>
"""


def _section(section: Section) -> str:
    blocks = "\n".join(filter(None, map(_block, section.blocks)))
    heading = f"<h2>{escape(section.title)}</h2>" if section.title else ""
    kind = ' class="page"' * section.own_page
    return f"<section{kind}>{heading}\n{blocks}\n</section>" if blocks else ""


def _block(block: Block | None) -> str:
    if isinstance(block, pd.DataFrame):
        return "" if block.empty else _table(block)
    if isinstance(block, go.Figure):
        return _chart(block) if block.data else ""
    if isinstance(block, dict):
        pairs = (f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in block.items())
        return f"<dl>{''.join(pairs)}</dl>"
    return f'<p class="{type(block).__name__.lower()}">{escape(block)}</p>' if block else ""


def _table(table: pd.DataFrame) -> str:
    head, columns = "", []
    for name, column in table.items():
        side = ' class="figure"' if is_numeric_dtype(column) else ""
        if not side and column.astype(str).str.len().max() <= _ONE_LINE:
            side = ' class="short"'
        head += f"<th{side}>{escape(str(name))}</th>"
        columns.append([f"<td{side}>{escape(text)}</td>" for text in _texts(column)])
    rows = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{rows}\n</tbody></table>"


def _texts(column: pd.Series) -> list[str]:
    pattern = ""
    if is_numeric_dtype(column):
        pattern = ".0%" if is_share(column) else f"z,.{decimals(column)}f"
    return ["" if pd.isna(value) else format(value, pattern) for value in column]


def _chart(figure: go.Figure) -> str:
    # The dashboard's template holds colours that only Streamlit can fill in.
    printed = go.Figure(figure).update_layout(
        template="plotly_white", width=_CHART_WIDTH, font_size=11
    )
    chart = printed.to_html(full_html=False, include_plotlyjs=False, config={"staticPlot": True})
    return f"<figure>{chart}</figure>"
