"""Saving a tab's edits, and taking them back."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from capacity_model.analysis.differences import differences
from capacity_model.plant import Plant
from capacity_model.scenarios.database import StoreError
from capacity_model.scenarios.store import Scenario
from capacity_model.ui.session import services, tell
from capacity_model.ui.text import escape
from capacity_model.wording import counted
from capacity_model.workbook.faults import Finding
from capacity_model.workbook.tables import validated


@dataclass(frozen=True)
class _OwnChanges:
    """An unbroken run of changes that this tab made to one scenario."""

    first_revision: int
    latest: Scenario


def with_own_changes(seen: Scenario) -> Scenario:
    """A quick typist edits again before the page is redrawn. That is not a conflict."""
    own: _OwnChanges | None = st.session_state.get("own_changes")
    if (
        own
        and own.latest.id == seen.id
        and own.first_revision <= seen.revision <= own.latest.revision
    ):
        return own.latest
    return seen


def attempt(seen: Scenario, change: Callable[[Scenario], Scenario | None]) -> bool:
    """Make a change in the store, or tell the planner why it was not made."""
    scenario = with_own_changes(seen)
    try:
        changed = change(scenario)
    except StoreError as error:
        tell(str(error))
        return False
    if changed is not None:
        own = st.session_state.get("own_changes")
        first = own.first_revision if own and own.latest is scenario else scenario.revision
        st.session_state["own_changes"] = _OwnChanges(first, changed)
    return True


def save_plant(seen: Scenario, plant: Plant, change: str | None = None) -> bool:
    """`plant` must have been validated."""

    def update(scenario: Scenario) -> Scenario | None:
        if plant == scenario.plant:
            return None
        return services().store.update(scenario, plant, change or _in_words(scenario.plant, plant))

    return attempt(seen, update)


def edit_plant(seen: Scenario, edit: Callable[[Plant], Plant], change: str | None = None) -> None:
    """Validate and save an edit that a button or a single field makes."""
    reading = validated(edit(with_own_changes(seen).plant))
    if reading.plant is not None:
        save_plant(seen, reading.plant, change)
        return
    more = f" There are {len(reading.faults):,} such faults." if len(reading.faults) > 1 else ""
    tell(f"Not saved. {without_cell(reading.faults[0])}{more}")


def without_cell(finding: Finding) -> str:
    """For an edit in the browser, where a workbook's cell address would mean nothing."""
    return f"{finding.problem} {finding.cure}".strip()


def undo_button(scenario: Scenario) -> None:
    st.button(
        "Undo",
        icon=":material/undo:",
        disabled=scenario.last_change is None,
        on_click=_undo,
        args=(scenario,),
    )
    if scenario.last_change:
        st.caption(f"Saved: {escape(scenario.last_change)}", width="stretch")
    else:
        st.caption("Every change is checked and saved as you make it.", width="stretch")


def _undo(seen: Scenario) -> None:
    attempt(seen, lambda scenario: services().store.undo(scenario))


def _in_words(before: Plant, after: Plant) -> str:
    first, *others = [*map(str, differences(before, after))] or ["rows reordered"]
    return f"{first} and {counted(len(others), 'other change')}" if others else first
