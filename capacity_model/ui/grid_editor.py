"""An editable table on a page. Good edits are saved at once; bad ones stay, and are explained."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.scenarios.grid import Edit, Grid, Row, Rows, keep_good_edits
from capacity_model.scenarios.store import Scenario
from capacity_model.ui import grid_cells
from capacity_model.ui.editing import save_plant, with_own_changes, without_cell
from capacity_model.ui.text import bullets
from capacity_model.wording import listed

Build = Callable[[Plant], Grid]


@dataclass
class _Editor:
    """The widget reports every edit since it was first drawn, against the rows it was given."""

    key: str
    scenario_id: int
    first: Grid
    saved: Rows  # the widget's rows, less the edits that were refused
    expected: tuple[Row, ...]  # what the plant gives, unless something else has changed it
    refused: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()


def edit_grid(scenario: Scenario, name: str, build: Build, origin: Scenario | None = None) -> None:
    """`name` is unique on the page. Rows that differ from `origin` are marked."""
    grid = build(scenario.plant)
    editor = _editor_for(scenario, name, grid)
    # Streamlit forgets a growable table's edits if its rows change, so it keeps its first ones.
    shown = editor.first if grid.growable else grid
    settings = scenario.plant.settings
    frame, config = grid_cells.frame_of(shown), grid_cells.config_of(shown, settings)
    if origin is not None:
        grid_cells.add_marks(frame, config, grid, build(origin.plant), settings)
    st.data_editor(
        frame,
        key=editor.key,
        column_config=config,
        num_rows="dynamic" if grid.growable else "fixed",
        hide_index=True,
        placeholder="",
        on_change=_save_edits,
        args=(scenario, name, build),
    )
    with st.container():
        if editor.refused:
            st.error(f"**Not saved yet.** Any other edits are.\n{bullets([*editor.refused])}")
            st.button(
                "Discard what is not saved", key=f"discard {name}", on_click=_reset, args=(name,)
            )
        elif editor.notices:
            st.info(bullets([*editor.notices], most=5))


def _editor_for(scenario: Scenario, name: str, grid: Grid) -> _Editor:
    """The same widget for as long as possible, so that it keeps its scroll position and focus."""
    editors = st.session_state.setdefault("editors", {})
    editor: _Editor | None = editors.get(name)
    if (
        editor is None
        or editor.key not in st.session_state  # it was off the screen, and has lost its edits
        or (editor.scenario_id, editor.expected) != (scenario.id, grid.rows)
        or (grid.growable and editor.first.columns != grid.columns)
    ):
        key = f"{name}:{uuid4().hex}"
        editor = editors[name] = _Editor(key, scenario.id, grid, _numbered(grid), grid.rows)
    return editor


def _reset(name: str) -> None:
    st.session_state["editors"].pop(name, None)


def _save_edits(seen: Scenario, name: str, build: Build) -> None:
    editor: _Editor | None = st.session_state["editors"].get(name)
    if editor is None or editor.key not in st.session_state:
        return
    plant = with_own_changes(seen).plant
    grid = editor.first if editor.first.growable else build(plant)
    saved = editor.saved if grid.growable else _numbered(grid)
    wanted = _wanted_rows(grid, st.session_state[editor.key])
    outcome = keep_good_edits(grid, plant, saved, wanted)
    if not save_plant(seen, outcome.plant):
        _reset(name)
        return
    editor.saved, editor.expected = outcome.rows, build(outcome.plant).rows
    editor.notices = tuple(map(without_cell, outcome.notices))
    editor.refused = tuple(
        f"{listed((_place(grid, {**saved, **wanted}, edit) for edit in refusal.edits), most=3)}: "
        + " ".join([*dict.fromkeys(map(without_cell, refusal.faults))][:3])
        for refusal in outcome.refusals
    )


def _numbered(grid: Grid) -> dict[int, Row]:
    return dict(enumerate(grid.rows))


def _wanted_rows(grid: Grid, typed: Mapping[str, Any]) -> Rows:
    rows = _numbered(grid)
    for number, cells in typed["edited_rows"].items():
        rows[number] = grid_cells.typed_into(grid, rows[number], cells)
    blank = (None,) * len(grid.columns)
    for number, cells in enumerate(typed["added_rows"], len(grid.rows)):
        if (row := grid_cells.typed_into(grid, blank, cells)) != blank:
            rows[number] = row
    deleted = set(typed["deleted_rows"])
    return {number: row for number, row in rows.items() if number not in deleted}


def _place(grid: Grid, rows: Rows, edit: Edit) -> str:
    names = [str(cell) for cell in grid.name_of(rows[edit.row]) if cell is not None]
    row = " ".join(names) or "New row"
    return row if edit.column is None else f"{row}, column {grid.columns[edit.column].title}"
