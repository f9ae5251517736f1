"""Saving a tab's edits, and taking them back."""

from collections.abc import Callable

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.reports.results.differences import differences
from capacity_model.store.database.sqlite import StoreError
from capacity_model.store.scenarios import Scenario
from capacity_model.tables.faults import Finding
from capacity_model.tables.plant_sheets import validated
from capacity_model.ui.shell.refusals import expecting_refusal
from capacity_model.ui.shell.session import may_edit, services, this_tab, value_of
from capacity_model.ui.shell.sign_in import who
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import counted


class InvalidEditError(ValueError):
    """The message is for the planner."""


def attempt(seen: Scenario, change: Callable[[Scenario], Scenario | None]) -> bool:
    """Make a change in the store, or tell the planner why it was not made.

    A quick typist edits again before the page is redrawn. That is no conflict, so `change` is
    given the scenario with this tab's own later changes, and returns it with one more.
    """
    tab = this_tab()
    first, latest = _own_run(seen)
    try:
        with expecting_refusal():
            changed = change(latest)
            if changed and (after_change := value_of("visit", {}).get("after_change")):
                after_change(changed)
    except (StoreError, InvalidEditError) as error:
        tab.messages.append((str(error), False))
        return False
    tab.own_changes = [first, changed or latest]
    return True


def attempt_as_shown(seen: Scenario, change: Callable[[Scenario], Scenario]) -> bool:
    """For a change that takes the plan on screen along, and so fits no later version."""

    def guarded(scenario: Scenario) -> Scenario:
        if scenario.fingerprint != seen.fingerprint:
            raise InvalidEditError("The scenario has just changed. Look at its new plan first.")
        return change(scenario)

    return attempt(seen, guarded)


def _own_run(seen: Scenario) -> tuple[Scenario, Scenario]:
    """The first and last of the unbroken run of this tab's changes that `seen` is part of."""
    own = this_tab().own_changes
    in_run = own and own[0].id == seen.id and own[0].revision <= seen.revision <= own[1].revision
    return (own[0], own[1]) if in_run else (seen, seen)


def as_seen(scenario: Scenario) -> str:
    """For a button's key, so that a click is never taken for one on what was not yet on screen."""
    return f"{scenario.id} {_own_run(scenario)[0].revision}"


def save_plant(seen: Scenario, edit: Callable[[Plant], Plant], change: str | None = None) -> bool:
    """`edit` must return a validated plant."""

    def update(scenario: Scenario) -> Scenario | None:
        if (plant := edit(scenario.plant)) == scenario.plant:
            return None
        return services().store.update(scenario, plant, change or _in_words(scenario.plant, plant))

    return attempt(seen, update)


def edit_plant(seen: Scenario, edit: Callable[[Plant], Plant], change: str | None = None) -> None:
    """Validate and save an edit that a button or a single field makes."""
    save_plant(seen, lambda plant: _valid(edit(plant)), change)


def _valid(plant: Plant) -> Plant:
    reading = validated(plant)
    if reading.plant is None:
        others = len(reading.faults) - 1
        more = f" ({counted(others, 'more fault')}.)" if others else ""
        raise InvalidEditError(f"Not saved. {without_cell(reading.faults[0])}{more}")
    return reading.plant


def without_cell(finding: Finding) -> str:
    """For an edit in the browser, where a workbook's cell address would mean nothing."""
    return f"{finding.problem} {finding.cure}".strip()


def undo_button(scenario: Scenario) -> None:
    st.button(
        "Undo",
        key=f"undo {as_seen(scenario)}",
        icon=":material/undo:",
        disabled=scenario.last_change is None or not may_edit(),
        on_click=_undo,
        args=(scenario,),
    )
    if not may_edit():
        st.caption("You are a viewer, so no change here is saved.", width="stretch")
    elif scenario.last_change:
        saved = f"Saved{_by_another(scenario)}: {scenario.last_change}"
        st.caption(escape(saved), width="stretch")
    else:
        st.caption("Every change is checked and saved as you make it.", width="stretch")


def _by_another(scenario: Scenario) -> str:
    """So that nobody takes back a colleague's change for their own."""
    if not (me := who().address):
        return ""
    changes = services().store.history(scenario.id)
    author = next((each.author for each in changes if each.words == scenario.last_change), "")
    return f" by {author}" if author not in ("", me) else ""


def _undo(seen: Scenario) -> None:
    attempt(seen, lambda scenario: services().store.undo(scenario))


def _in_words(before: Plant, after: Plant) -> str:
    first, *others = [*map(str, differences(before, after))] or ["rows reordered"]
    return f"{first} and {counted(len(others), 'other change')}" if others else first
