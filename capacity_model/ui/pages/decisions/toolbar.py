"""Undo, Reset and Save as."""

import streamlit as st

from capacity_model.store.scenarios import LONGEST_NAME, Scenario
from capacity_model.studies.compare.what_changed import changes_in_words
from capacity_model.ui.pages.decisions.baseline import start_afresh
from capacity_model.ui.shell.editing import as_seen, attempt, save_plant, undo_button
from capacity_model.ui.shell.session import open_new, value_of
from capacity_model.ui.widgets.text import escape


def show_toolbar(scenario: Scenario, start: Scenario) -> None:
    untouched = scenario.fingerprint == start.fingerprint
    undo_button(scenario)
    st.button(
        "Reset",
        key=f"reset {as_seen(scenario)}",
        icon=":material/restart_alt:",
        disabled=untouched,
        on_click=_reset,
        args=(scenario, start),
        help="Back to where you started. Undo brings your changes back.",
    )
    # A new key closes it, once the scenario or its start is another.
    with st.popover(
        "Save as", icon=":material/bookmark_add:", key=f"save_{start.id}_{start.fingerprint}"
    ):
        _show_saving(scenario, start, untouched)


def _show_saving(scenario: Scenario, start: Scenario, untouched: bool) -> None:
    changes = "copy" if untouched else f"with {changes_in_words(start.plant, scenario.plant)}"
    key = f"save_as_{scenario.id}_{scenario.fingerprint}"
    with st.form("save_as", border=False, width=380):
        name = f"{scenario.name} {changes}"[:LONGEST_NAME]
        st.text_input("Name", name, max_chars=LONGEST_NAME, key=key)
        st.form_submit_button(
            "Save as a new scenario",
            type="primary",
            on_click=lambda: _save_as(scenario, start, value_of(key, name)),
        )
    if not untouched:
        st.caption(f"{escape(scenario.name)} then goes back to where you started.")
        st.button(
            "Keep the changes here instead",
            on_click=_keep,
            args=(scenario,),
            help="They stay in this scenario, and Reset comes back to them.",
        )


def _keep(seen: Scenario) -> None:
    attempt(seen, start_afresh)


def _reset(seen: Scenario, start: Scenario) -> None:
    save_plant(seen, lambda _: start.plant, "Reset to where you started")


def _save_as(seen: Scenario, start: Scenario, name: str) -> None:
    if open_new(lambda store: store.create(name, seen.plant, copied_from=seen.id)):
        _reset(seen, start)
