"""A grid's cells on their way to Streamlit's data editor, and back.

Columns are named by position, because their titles may be users' names. Figures are edited as text,
because the editor's number cells drop what they cannot read, such as 40% or 12,5, without a word.
"""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from capacity_model.plant import Settings
from capacity_model.plant.periods import period_end, period_label, period_start
from capacity_model.tables import schema
from capacity_model.tables.editing.figures import read_figure
from capacity_model.tables.editing.grid import Column, Grid, Row
from capacity_model.ui.widgets.text import escape

MARKS = "marks"
_DTYPES = {
    **dict.fromkeys(["text", "names", "choice"], "string"),
    "flag": "boolean",
    "period": "Int64",
    "date": "datetime64[s]",
}


def frame_of(grid: Grid, settings: Settings) -> pd.DataFrame:
    return pd.DataFrame(
        {
            f"c{at}": pd.Series(
                [_for_editor(column, row[at], settings) for row in grid.rows],
                dtype="string"
                if _as_text(column, settings)
                else _DTYPES.get(column.kind, "Float64"),
            )
            for at, column in enumerate(grid.columns)
        }
    )


def typed_into(grid: Grid, row: Row, cells: Mapping[str, Any], settings: Settings) -> Row:
    return tuple(
        _from_editor(column, cells[f"c{at}"], settings) if f"c{at}" in cells else row[at]
        for at, column in enumerate(grid.columns)
    )


def figure_in(text: str, column: schema.Column, settings: Settings) -> Any:
    """In an English browser, 1,500 is what it is everywhere on the page. Elsewhere it is asked."""
    english = (st.context.locale or "").startswith("en")
    return read_figure(text, column, settings, decimal_point=english)


def config_of(grid: Grid, settings: Settings) -> dict[str, Any]:
    return {
        f"c{at}": _config(
            column, settings, at < grid.naming_columns, [row[at] for row in grid.rows]
        )
        for at, column in enumerate(grid.columns)
    }


def add_marks(
    frame: pd.DataFrame, config: dict[str, Any], grid: Grid, origin: Grid, settings: Settings
) -> None:
    """Add a column that says, for each row, what was different in the origin."""
    earlier = _by_name(origin)
    marks = [
        _marks(grid, cells, earlier.get(name), settings) for name, cells in _by_name(grid).items()
    ]
    wide = len(grid.columns) > 9  # there, the last column is off the screen
    # With its type left to be guessed, the first mark would make the table a new, empty widget.
    column = pd.Series([np.array(row, dtype=str) for row in marks], dtype=object)
    frame.insert(grid.naming_columns if wide else len(grid.columns), MARKS, column)
    config[MARKS] = st.column_config.MultiselectColumn(
        "Changed",
        help="What differs from the baseline.",
        options=sorted({mark for row in marks for mark in row}) or ["new"],
        color="orange",
        disabled=True,
        width=min(360, 80 + 5 * max((len("".join(row)) for row in marks), default=0)),
    )


def cell_text(kind: str, value: Any, settings: Settings) -> str:
    if value is None:
        return "blank"
    if kind == "flag":
        return "yes" if value else "no"
    if isinstance(value, date):
        return f"{value.day} {value:%b %Y}"
    if kind in ("period", "date"):
        return period_label(settings, value)
    if kind == "share":
        return f"{_percent(value):.10g}%"
    return f"{value:,.12g}" if isinstance(value, int | float) else str(value)


def _by_name(grid: Grid) -> dict[tuple[Row, int], dict[str, Any]]:
    """Milestones may share a name, so each name also carries its turn."""
    turns: Counter[Row] = Counter()
    rows = {}
    for row in grid.rows:
        turns[name := grid.name_of(row)] += 1
        rows[name, turns[name]] = {
            column.title: cell
            for column, cell in zip(grid.columns, row, strict=True)
            if not column.locked
        }
    return rows


def _marks(
    grid: Grid, now: Mapping[str, Any], before: Mapping[str, Any] | None, settings: Settings
) -> list[str]:
    if before is None:
        return ["new"]
    return [
        f"{'Period ' if title.isdecimal() else ''}{title} was "
        + cell_text(column.kind, before.get(title), settings)
        for column in grid.columns
        if now.get(title := column.title) != before.get(title)
    ]


def _config(column: Column, settings: Settings, pinned: bool, values: list[Any]) -> Any:
    kinds = st.column_config
    common: dict[str, Any] = {
        "label": column.title,
        "help": escape(column.help) or None,
        "disabled": column.locked,
        "required": column.required,
        "pinned": pinned,
        "width": 130 if pinned and not values else None,  # room for the names still to be typed
    }
    if column.kind in ("text", "names"):
        return kinds.TextColumn(**common)
    if _as_text(column, settings):
        return kinds.TextColumn(**common, alignment="right")
    if column.kind == "date":
        return kinds.DateColumn(**common, format="D MMM YYYY")
    if column.kind == "flag":
        return kinds.CheckboxColumn(**common, default=True)
    if column.kind == "choice":
        return kinds.SelectboxColumn(**common, options=column.choices)
    if column.kind == "period":
        ahead = range(0 if column.closing else 1, settings.periods + 1)  # 0: overdue
        return kinds.SelectboxColumn(
            **common,
            options=sorted({*ahead, *(period for period in values if period is not None)}),
            format_func=lambda period: period_label(settings, int(period)),
        )
    return kinds.NumberColumn(**common, format="localized")


def _as_text(column: Column, settings: Settings) -> bool:
    numbered = column.kind == "period" and settings.first_period is None
    return not column.locked and (numbered or column.kind in ("number", "whole", "share"))


def _percent(share: float | None) -> float | None:
    return None if share is None else round(share * 100, 10)


def _for_editor(column: Column, value: Any, settings: Settings) -> Any:
    if column.kind == "date" and isinstance(value, int):
        return (period_end if column.closing else period_start)(settings, value)
    as_text = value is not None and _as_text(column, settings)
    return cell_text(column.kind, value, settings) if as_text else value


def _from_editor(column: Column, value: Any, settings: Settings) -> Any:
    if value is None or value == "":
        return None
    if column.kind == "date" and isinstance(value, str):
        with suppress(ValueError):  # the workbook's checks say what is wrong with it
            return date.fromisoformat(value[:10])
    if column.read_as is not None and _as_text(column, settings):
        return figure_in(str(value), column.read_as, settings)
    return value
