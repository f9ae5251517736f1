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
