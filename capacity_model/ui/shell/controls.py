"""Widgets that show a saved value, and change it only when the person does.

A browser sends every widget's value with every request, however stale. So a widget is never given
a value while it lives: once the saved one is no longer its own, a new widget takes its place.
Whatever then changes in a widget, old or new, is the person's doing.
"""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from capacity_model.ui.shell.session import Watched, this_tab


def control(name: str, saved: object, act: Callable[[Any], object]) -> dict[str, Any]:
    """The key and callback of a widget whose default is `saved`. `act` is given what was entered.

    `name` says whose value this is: put the scenario's id in it.
    """
    watched = this_tab().watched
    widget = watched.get(name)
    if widget is None or widget.last != saved or widget.key not in st.session_state:
        widget = watched[name] = Watched(uuid4().hex, saved)
    return {"key": widget.key, "on_change": partial(widget.report, act)}


def percent_field(
    label: str, name: str, saved: float | None, act: Callable[[Any], object], **options: Any
) -> None:
    """A share that is shown in percent. `act` is given a share, or None for a blank."""

    def take(typed: float | None) -> None:
        act(typed and round(typed / 100, 12))

    shown = None if saved is None else round(float(saved) * 100, 10)
    options = {"max_value": 100.0, "step": 1.0, **options, **control(name, shown, take)}
    st.number_input(label, min_value=0.0, value=shown, format="%g", **options)
