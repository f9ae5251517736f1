"""One control for each of the plant's settings, saved as soon as it changes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from capacity_model.plant import redated
from capacity_model.store.scenarios import Scenario
from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import Unreadable
from capacity_model.ui.editors.grid_cells import figure_in
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.editing import edit_plant
from capacity_model.ui.shell.session import tell


def setting_field(
    scenario: Scenario,
    field: str,
    widget: Callable[..., Any],
    label: str,
    origin: Scenario | None = None,
    **options: Any,
) -> None:
    """Draw `widget(label, **options)` for a field of Settings; mark it if `origin` differs."""
    value = getattr(scenario.plant.settings, field)
    shown = _as_text(value, field) if widget == st.text_input else value
    if widget == st.selectbox:
        options["index"] = list(options["options"]).index(shown)
    else:
        options["value"] = shown
    save = partial(_save, scenario, field, label)
    widget(label, **control(f"{field} {scenario.id}", shown, save), **options)
    if field == "first_period" and value is not None:  # a field with a date cannot be emptied
        st.button("Number the periods instead", type="tertiary", on_click=save, args=(None,))
    if origin is not None and (before := getattr(origin.plant.settings, field)) != value:
        st.badge(f"was {_in_words(before, field)}", color="orange")


def _as_text(value: float | str | None, field: str) -> str:
    if isinstance(value, int | float) and _row(field).kind == "share":
        return f"{value * 100:.10g}%"
    return f"{value:,.12g}" if isinstance(value, int | float) else value or ""


def _in_words(value: float | None, field: str) -> str:
    return ("off", "on")[value] if isinstance(value, bool) else _as_text(value, field) or "blank"


def _row(field: str) -> schema.Column:
    return next(row for row in schema.SETTING_ROWS if row.field == field)


def _save(seen: Scenario, field: str, label: str, value: object) -> None:
    row = _row(field)
    if isinstance(value, str) and row.kind in schema.NUMERIC_KINDS:
        value = figure_in(value, row, seen.plant.settings)
    if isinstance(value, Unreadable):
        tell(f"Not saved. {value.problem} {value.cure}")
        return
    changes: dict[str, Any] = {field: None if value == "" else value}
    switched = f"{label} {_in_words(value, field)}" if isinstance(value, bool) else None
    edit_plant(seen, lambda plant: redated(plant, replace(plant.settings, **changes)), switched)
