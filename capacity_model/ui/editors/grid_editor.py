"""An editable table on a page. Good edits are saved at once; bad ones stay, and are explained."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from capacity_model.plant import Plant, Settings
from capacity_model.store.scenarios import Scenario
from capacity_model.tables.editing.grid import Edit, Grid, Refused, Row, Rows, keep_good_edits
from capacity_model.tables.faults import Finding
from capacity_model.ui.editors import grid_cells
from capacity_model.ui.shell.editing import save_plant, without_cell
from capacity_model.ui.shell.session import with_value
from capacity_model.ui.widgets.text import bullets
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
    discarded: bool = False

    def discard(self) -> None:
        self.discarded = True


def edit_grid(scenario: Scenario, name: str, build: Build, origin: Scenario | None = None) -> None:
    """`name` is unique on the page. Rows that differ from `origin` are marked."""
    grid = build(scenario.plant)
    editor = _editor_for(scenario, name, grid)
    # Streamlit forgets a growable table's edits if its rows change, so it keeps its first ones.
    shown = editor.first if grid.growable else grid
    settings = scenario.plant.settings
    frame, config = grid_cells.frame_of(shown, settings), grid_cells.config_of(shown, settings)
    if origin is not None:
        grid_cells.add_marks(
            frame, config, grid, build(_labelled_alike(origin.plant, settings)), settings
        )
    st.data_editor(
        frame,
        key=editor.key,
        column_config=config,
        num_rows="dynamic" if grid.growable else "fixed",
        hide_index=True,
        placeholder="",
        on_change=with_value(editor.key, partial(_save_edits, scenario, editor, build)),
    )
    with st.container():
        if editor.refused:
            st.error(f"**Not saved yet.** Any other edits are.\n{bullets([*editor.refused])}")
            st.button("Discard what is not saved", key=f"discard {name}", on_click=editor.discard)
        elif editor.notices:
            st.info(bullets([*editor.notices], most=5))


def _without_cells(notice: Finding) -> str:
    return f"{without_cell(notice)}{' There are more like this.' if notice.alike else ''}"


def _labelled_alike(origin: Plant, settings: Settings) -> Plant:
    """Columns are matched by title, and giving the periods dates changes none of their values."""
    if origin.settings.first_period and settings.first_period:
        return origin
    return origin.with_settings(
        first_period=settings.first_period, period_length=settings.period_length
    )


def _editor_for(scenario: Scenario, name: str, grid: Grid) -> _Editor:
    """The same widget for as long as possible, so that it keeps its scroll position and focus."""
    editors = st.session_state.setdefault("editors", {})
    editor: _Editor | None = editors.get(name)
    if (
        editor is None
        or editor.discarded
        or editor.key not in st.session_state  # it was off the screen, and has lost its edits
        or (editor.scenario_id, editor.expected) != (scenario.id, grid.rows)
        or (grid.growable and editor.first.columns != grid.columns)
    ):
        key = f"{name}:{uuid4().hex}"
        editor = editors[name] = _Editor(key, scenario.id, grid, _numbered(grid), grid.rows)
    return editor


def _save_edits(seen: Scenario, editor: _Editor, build: Build, typed: Mapping[str, Any]) -> None:
    if not save_plant(seen, partial(_with_good_edits, editor, build, typed)):
        editor.discard()


def _with_good_edits(
    editor: _Editor, build: Build, typed: Mapping[str, Any], plant: Plant
) -> Plant:
    grid = editor.first if editor.first.growable else build(plant)
    saved = editor.saved if grid.growable else _numbered(grid)
    wanted = _wanted_rows(grid, typed, plant.settings)
    outcome = keep_good_edits(grid, plant, saved, wanted)
    rebuilt = build(outcome.plant)
    editor.saved, editor.expected = outcome.rows, rebuilt.rows
    editor.notices = tuple(_without_cells(notice) for notice in outcome.notices)
    editor.refused = tuple(_explained(grid, {**saved, **wanted}, each) for each in outcome.refusals)
    if grid.growable and _links(grid, outcome.rows.values()) != _links(rebuilt, rebuilt.rows):
        editor.discard()  # After has followed a renamed part, and the widget still has the old name
    return outcome.plant


def _links(grid: Grid, rows: Iterable[Row]) -> list[str]:
    columns = [at for at, column in enumerate(grid.columns) if column.kind == "names"]
    return [row[at] for row in rows for at in columns if row[at]]


def _explained(grid: Grid, rows: Rows, refused: Refused) -> str:
    places = listed((_place(grid, rows, edit) for edit in refused.edits), most=3)
    faults = list(dict.fromkeys(map(without_cell, refused.faults)))
    return f"{places}: {' '.join(faults[:3])}"


def _numbered(grid: Grid) -> dict[int, Row]:
    return dict(enumerate(grid.rows))


def _wanted_rows(grid: Grid, typed: Mapping[str, Any], settings: Settings) -> Rows:
    rows = _numbered(grid)
    for number, cells in typed["edited_rows"].items():
        rows[number] = grid_cells.typed_into(grid, rows[number], cells, settings)
    blank = (None,) * len(grid.columns)
    for number, cells in enumerate(typed["added_rows"], len(grid.rows)):
        if (row := grid_cells.typed_into(grid, blank, cells, settings)) != blank:
            rows[number] = row
    deleted = set(typed["deleted_rows"])
    return {number: row for number, row in rows.items() if number not in deleted}


def _place(grid: Grid, rows: Rows, edit: Edit) -> str:
    names = [str(cell) for cell in grid.name_of(rows[edit.row]) if cell is not None]
    row = " ".join(names) or "New row"
    return row if edit.column is None else f"{row}, column {grid.columns[edit.column].title}"
