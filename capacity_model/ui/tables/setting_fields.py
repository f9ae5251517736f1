"""One control for each of the plant's settings, saved as soon as it changes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from capacity_model.plant import redated
from capacity_model.scenarios.store import Scenario
from capacity_model.ui.frame.editing import edit_plant
from capacity_model.ui.frame.session import mirror, with_value


def setting_field(
    scenario: Scenario,
    field: str,
    widget: Callable[..., Any],
    label: str,
    origin: Scenario | None = None,
    **options: Any,
) -> None:
    """Draw `widget(label, **options)` for a field of Settings; mark it if `origin` differs."""
    key, value = f"setting_{field}", getattr(scenario.plant.settings, field)
    shown = (value or "") if field == "currency" else value
    # Either way the browser is told the value in every run: see .streamlit/config.toml.
    if "value" in options or getattr(widget, "func", widget) == st.selectbox:
        st.session_state[key] = shown
    else:
        mirror(key, shown)
        options["value"] = shown
    widget(
        label, key=key, on_change=with_value(key, partial(_save, scenario, field, label)), **options
    )
    if origin is not None and (before := getattr(origin.plant.settings, field)) != value:
        st.badge(f"was {_in_words(before)}", color="orange")


def _in_words(value: float | None) -> str:
    if value is None:
        return "blank"
    return ("off", "on")[value] if isinstance(value, bool) else f"{value:,.12g}"


def _save(seen: Scenario, field: str, label: str, value: object) -> None:
    changes: dict[str, Any] = {field: None if value == "" else value}
    switched = f"{label} {_in_words(value)}" if isinstance(value, bool) else None
    edit_plant(seen, lambda plant: redated(plant, replace(plant.settings, **changes)), switched)
