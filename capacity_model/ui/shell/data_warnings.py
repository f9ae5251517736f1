"""The warnings of an upload or an import, which stay above every page until they are dismissed."""

from collections.abc import Iterable
from contextlib import suppress

import streamlit as st

from capacity_model.store import imports
from capacity_model.store.database.sqlite import StoreError
from capacity_model.store.scenarios import Scenario
from capacity_model.tables.faults import Finding
from capacity_model.ui.shell.editing import attempt
from capacity_model.ui.shell.session import services
from capacity_model.ui.widgets.text import bullets, escape


def keep_warnings(seen: Scenario, source: str, warnings: Iterable[Finding], *, new: bool) -> None:
    """Just after saving. `seen` is the scenario as it was before, or else the `new` one."""

    def keep(saved: Scenario) -> None:
        before = None if new or saved.fingerprint == seen.fingerprint else seen.fingerprint
        imports.add_warnings(services().store, saved, source, map(str, warnings), before)

    attempt(seen, keep)


def show_warnings(scenario: Scenario) -> None:
    store = services().store
    with suppress(StoreError):  # someone who may only look sees the same without it
        imports.settle_warnings(store, scenario)
    if not (warnings := imports.warnings_of(store, scenario)):
        return
    first, *others = warnings
    text, buttons = st.columns([3, 1], vertical_alignment="center")
    text.warning(escape(first), icon=":material/warning:")
    with buttons, st.container(horizontal=True):
        if others:
            st.popover(f"{len(others)} more").markdown(bullets(others, most=100))
        st.button(
            "Dismiss all" if others else "Dismiss it",
            help="The data may not mean what was read, and that may change the plan.",
            on_click=_dismiss,
            args=(scenario,),
        )


def _dismiss(seen: Scenario) -> None:
    attempt(seen, lambda scenario: imports.dismiss_warnings(services().store, scenario))
