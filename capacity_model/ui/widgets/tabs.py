"""Tabs of which only the open one is drawn: a browser takes a tenth of a second over each chart."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st


@contextmanager
def open_tab(titles: Iterable[str], key: str) -> Iterator[str]:
    """Draws inside the open tab, and gives its title. The address keeps it, under `key`."""
    names = list(titles)
    tabs = st.tabs(names, key=key, bind="query-params")
    position = next((at for at, tab in enumerate(tabs) if tab.open), 0)
    with tabs[position]:
        yield names[position]
