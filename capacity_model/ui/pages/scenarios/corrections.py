"""The two tables of Close a period: what the plan expected, with what the planner typed over it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from capacity_model.plan import Plan
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.roll_forward import tables
from capacity_model.studies.roll_forward.actuals import Actuals
from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import Unreadable
from capacity_model.ui.editors.grid_cells import figure_in
from capacity_model.ui.shell.drafts import Personal
from capacity_model.ui.shell.session import with_value

Typed = dict[str, dict[str, str]]  # by column, then by order or work centre

_ROWS_IN_VIEW, _ROW_PIXELS = 5, 35
_READ_AS = {
    "Done": schema.ORDERS.column("Done"),
    "Or hours left": replace(schema.ACTIVITIES.column("Remaining hours"), name="Hours left"),
    "Employees": schema.WORK_CENTRES.column("Employees"),
}
_HELP = {"Or hours left": "Beats Done, and may be more than the order's hours."}


@dataclass
class _Table:
    """The editor reports its edits against the rows that it was first given."""

    expected: pd.DataFrame
    first: pd.DataFrame
    rows: pd.DataFrame  # as it shows them now
    key: str


def ask_for_actuals(
    scenario: Scenario, plan: Plan, periods: int, but: Collection[str] = ()
) -> tuple[Actuals, list[str]]:
    """Of all orders `but` some, and with the faults of the cells that could not be read."""
    progress = tables.expected_progress(scenario.plant, plan, periods)
    progress = progress[~progress["Order"].isin(list(but))].reset_index(drop=True)
    people = tables.expected_people(scenario.plant, plan, periods)
    done = 1 - progress["Hours left"] / progress["Hours"]
    orders = {
        "Order": progress["Order"],
        "In-house hours": progress["Hours"],
        "Done": [f"{share:.1%}" for share in done],
        "Or hours left": "",
    }
    centres = {"Work centre": list(people), "Employees": [f"{n:g}" for n in people.values()]}
    draft, (left, right) = _draft(scenario), st.columns([3, 2])
    if not progress.empty:
        with left:
            _edit(draft, "closing-orders", "How far each order has got", pd.DataFrame(orders))
    with left if progress.empty else right:
        _edit(draft, "closing-people", "Who works here now", pd.DataFrame(centres))

    typed = draft.read()
    faults: list[str] = []
    hours = dict(zip(progress["Order"], progress["Hours"], strict=True))

    def figures(title: str, names: Mapping[str, object]) -> dict[str, Any]:
        texts = {name: text for name, text in typed.get(title, {}).items() if name in names}
        read = {n: figure_in(t, _READ_AS[title], scenario.plant.settings) for n, t in texts.items()}
        bad = {name: cell for name, cell in read.items() if isinstance(cell, Unreadable)}
        faults.extend(f"{name}: {cell.problem} {cell.cure}" for name, cell in bad.items())
        return {name: cell for name, cell in read.items() if cell is not None and name not in bad}

    by_share = {name: hours[name] * (1 - share) for name, share in figures("Done", hours).items()}
    hours_left = by_share | figures("Or hours left", hours)
    return Actuals(hours_left, people | figures("Employees", people)), faults


def forget_corrections(scenario: Scenario) -> None:
    _draft(scenario).save({})


def _draft(scenario: Scenario) -> Personal[Typed]:
    return Personal(f"closing {scenario.id}", Typed, {})


def _edit(draft: Personal[Typed], name: str, caption: str, expected: pd.DataFrame) -> None:
    drawn = st.session_state.setdefault("closing_tables", {})
    table: _Table | None = drawn.get((name, draft.name))
    rows, names = expected.copy(), expected.iloc[:, 0]
    for title, texts in draft.read().items():
        if title in rows:
            rows[title] = [texts.get(*pair) for pair in zip(names, rows[title], strict=True)]
    alive = table is not None and table.key in st.session_state
    if not (table and alive and table.rows.equals(rows) and table.expected.equals(expected)):
        table = drawn[name, draft.name] = _Table(expected, rows, rows, f"{name}:{uuid4().hex}")
    kinds = st.column_config
    config: dict[str, Any] = {
        title: kinds.TextColumn(title, alignment="right", help=_HELP.get(title))
        for title in _READ_AS
    }
    config["In-house hours"] = kinds.NumberColumn("In-house hours", format="%,.0f")
    st.caption(caption)  # it also keeps the table's tools off the buttons above
    st.data_editor(
        table.first,
        key=table.key,
        column_config=config,
        disabled=[title for title in rows.columns if title not in _READ_AS],
        hide_index=True,
        height=3 + _ROW_PIXELS * (1 + min(max(len(rows), 1), _ROWS_IN_VIEW)),
        placeholder="",
        on_change=with_value(table.key, partial(_keep, draft, table)),
    )


def _keep(draft: Personal[Typed], table: _Table, edits: Mapping[str, Any]) -> None:
    rows = table.first.copy()
    for number, cells in edits["edited_rows"].items():
        for title, text in cells.items():
            rows.loc[number, title] = "" if text is None else str(text)
    typed = dict(draft.read())
    for title in _READ_AS.keys() & set(rows):
        cells = zip(rows.iloc[:, 0], rows[title], table.expected[title], strict=True)
        typed[title] = {name: text for name, text, usual in cells if text.strip() and text != usual}
    draft.save(typed)
    table.rows = rows
