"""The pieces that the pages of a plan are made of."""

from collections.abc import Callable, Sequence
from functools import partial
from io import BytesIO
from typing import IO, Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from pandas.api.types import is_numeric_dtype

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.reports.results.formats import decimals, is_share, with_dates
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.no_plan import require_plan
from capacity_model.ui.shell.opening import set_up_page
from capacity_model.ui.widgets.text import escape, file_name

T = TypeVar("T")

_ROWS_IN_A_CHART = 30
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CHART_TOOLS = {"displaylogo": False, "modeBarButtonsToRemove": ["lasso2d", "select2d"]}
_ROWS_WITHOUT_SCROLLING = 25
_MOST_TEXT_ROWS = 200  # a browser lays out every row of a text table, but only what shows of a grid


def open_plan(title: str, *, welcome: bool = False) -> tuple[Scenario, Result, Plan]:
    """Set the page up, and end it there unless the scenario has a current plan."""
    scenario = set_up_page(title)
    result = require_plan(scenario, welcome=welcome)
    assert result.plan is not None
    return scenario, result, result.plan


def answer(sentences: str) -> None:
    """The page's answer, from plain text."""
    st.markdown(escape(sentences))


def lead(first: str, *rest: str) -> None:
    """An answer whose first sentence is stressed, from plain text."""
    st.markdown(f"**{escape(first)}** {escape(' '.join(rest))}")


def show_chart(
    title: str,
    figure: go.Figure,
    caption: str | None = None,
    *,
    minor: bool = False,
    clickable: bool = False,
) -> float | None:
    """The title and the caption are plain text. A `minor` chart is one of a set of small ones.

    A `clickable` chart returns the x of the bar that was clicked.
    """
    if minor:
        st.markdown(f"**{escape(title)}**")
    else:
        st.subheader(escape(title), anchor=False)
    if not figure.data:
        st.caption("There is none.")
        return None
    if caption:
        st.caption(escape(caption))
    tools = {"displayModeBar": False} if minor or clickable else _CHART_TOOLS
    draw: Callable[..., Any] = partial(
        st.plotly_chart, figure, key=f"chart {title}", config=tools, alt=title
    )
    if not clickable:
        draw()
        return None
    figure.update_layout(hovermode="closest")  # or a click would go to a line that crosses the bar
    points = draw(on_select="rerun", selection_mode="points")["selection"]["points"]
    return points[0]["x"] if points else None


def show_how_sure(*sentences: str, key: str | None = None) -> None:
    """The proof behind an answer, from plain text, one click away."""
    with st.popover("How sure is this?", type="tertiary", key=key):
        answer(" ".join(sentences))


def show_table(plant: Plant, table: pd.DataFrame) -> None:
    """A table to sort and search. Its cells are never read as Markdown."""
    _show_grid(with_dates(plant.settings, table))


def _show_grid(table: pd.DataFrame) -> None:
    formats = {}
    for name, column in table.select_dtypes("number").items():
        pattern = "%.1f%%" if is_share(column) else f"%,.{decimals(column)}f"
        pattern = "%.0f%%" if name == "Done" else pattern
        formats[str(name)] = st.column_config.NumberColumn(format=pattern, alignment="right")
    table = table.apply(lambda column: column * 100 if is_share(column) else column)
    st.dataframe(
        table,
        hide_index=True,
        column_config=formats,
        placeholder="",
        height="content" if len(table) <= _ROWS_WITHOUT_SCROLLING else "auto",
    )


def show_text_table(table: pd.DataFrame, bold_row: str | None = None) -> None:
    """A table to read, whose text wraps. `bold_row` is the text that begins a row to stress."""
    if len(table) > _MOST_TEXT_ROWS:
        _show_grid(table)
        return
    shown = pd.DataFrame(index=table.index)
    bold = table.iloc[:, 0] == bold_row
    for name, column in table.items():
        if not is_numeric_dtype(column):
            column = column.map(escape)
            column = column.mask(bold, "**" + column + "**")
        shown[escape(name)] = column
    st.table(
        shown.style.format(precision=0, thousands=",", na_rep="–"),
        border="horizontal",
        hide_index=True,
        height="content" if len(table) <= _ROWS_WITHOUT_SCROLLING else 640,
    )


def pick_work_centre(names: Sequence[str], *, compact: bool = False) -> str | None:
    """The chosen work centre, or None for the whole plant."""
    if len(names) == 1:
        return names[0]
    return st.selectbox(
        "Work centre",
        names,
        index=None,
        placeholder="All work centres",
        width=200 if compact else 320,
        label_visibility="collapsed" if compact else "visible",
    )


def one_screenful(rows: Sequence[T], noun: str, most: int = _ROWS_IN_A_CHART) -> Sequence[T]:
    """As many rows as one chart can name, with a choice of which where there are more."""
    if len(rows) <= most:
        return rows
    first = st.selectbox(
        f"{noun} shown",
        range(0, len(rows), most),
        format_func=lambda at: f"{at + 1} to {min(at + most, len(rows))} of {len(rows)}",
        width=320,
    )
    return rows[first : first + most]


def offer_workbook(label: str, name: str, write: Callable[[IO[bytes]], None]) -> None:
    """A download that is written only when it is asked for."""

    def contents() -> bytes:
        write(buffer := BytesIO())
        return buffer.getvalue()

    st.download_button(
        label,
        contents,
        key=f"download {label} {name}",
        file_name=file_name(name),
        mime=_XLSX,
        on_click="ignore",
        icon=":material/download:",
    )


def offer_report(name: str, page: Callable[[], str], label: str = "Meeting report") -> None:
    """A document to print, which is written only when it is asked for."""
    st.download_button(
        label,
        page,
        file_name=file_name(name, ".html"),
        mime="text/html",
        on_click="ignore",
        icon=":material/print:",
        help="One file to open in any browser, print or send on. It needs no network.",
    )
