"""Closing a period: what the plan expected, corrected to what happened, as a new scenario."""

from dataclasses import dataclass, field
from functools import partial
from uuid import uuid4

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from capacity_model.plan import Plan, Result
from capacity_model.plan.best_result import unproven
from capacity_model.plant import Plant
from capacity_model.plant.periods import periods_in_words
from capacity_model.store.imports import remember_mapping
from capacity_model.store.keeping import record_for
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.roll_forward import tables
from capacity_model.studies.roll_forward.actuals import with_unlisted_work
from capacity_model.studies.roll_forward.findings import rolled_forward
from capacity_model.studies.roll_forward.words import changes_in_words, rolled_name
from capacity_model.tables.faults import Reading, WorkbookError
from capacity_model.tables.importing import fields
from capacity_model.tables.plant_sheets import validated
from capacity_model.ui.importing.draft import Draft, draft_of
from capacity_model.ui.importing.findings import show_notices
from capacity_model.ui.importing.panel import show_matches
from capacity_model.ui.pages.scenarios.corrections import ask_for_actuals, forget_corrections
from capacity_model.ui.pages.scenarios.upload import FILE_TYPES
from capacity_model.ui.shell.answers import answer, show_table
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.data_warnings import keep_warnings
from capacity_model.ui.shell.editing import without_cell
from capacity_model.ui.shell.session import (
    may_edit,
    open_new,
    services,
    solve_options,
    tell,
    with_value,
)
from capacity_model.ui.widgets.text import bullets, escape


@dataclass
class _Closing:
    """Lives in the session until the period is closed."""

    scenario: Scenario
    result: Result
    periods: int = 1
    export: Draft | None = None
    imported: Reading | None = None
    token: str = field(default_factory=lambda: uuid4().hex)  # in its widgets' keys


def close_button(scenario: Scenario, planned: Result | None) -> None:
    purpose = "Say what has happened, and plan the rest in a new scenario."
    st.button(
        "Close a period",
        icon=":material/event_available:",
        disabled=planned is None or not may_edit(),
        help=purpose if planned else f"{purpose} It needs a plan first.",
        on_click=_begin,
        args=(scenario, planned),
    )


def closing_panel(scenario: Scenario) -> bool:
    """Whether a period is being closed, and so has the page."""
    closing = _closings().get(scenario.id)
    if closing is None or closing.result.plan is None:
        return False
    if closing.scenario.fingerprint != scenario.fingerprint:
        del _closings()[scenario.id]
        st.warning(
            "The scenario has changed. Press **Close a period** again: your figures are kept."
        )
        return False
    plant, plan, unit = scenario.plant, closing.result.plan, scenario.plant.settings.period_length
    with st.container(horizontal=True, vertical_alignment="bottom"):
        heading = st.container()
        label = f"{unit.capitalize()}s that have passed"
        periods = closing.periods
        passed = control(f"passed {closing.token}", periods, partial(setattr, closing, "periods"))
        st.number_input(label, 1, plant.settings.periods, periods, width=170, **passed)
        buttons = st.container(horizontal=True, width="content")
    closed = periods_in_words(plant.settings, range(1, periods + 1))
    heading.markdown(
        f"**Close {closed}.** This is what the plan expected by then. Correct what differs."
    )
    actuals, faults = ask_for_actuals(scenario, plan, periods)
    if faults:
        st.error(f"**It cannot be closed like this.**\n{bullets(faults, most=5)}")
    rolled = rolled_forward(plant, plan, periods, actuals, partial(_with_export, closing))
    reading = validated(rolled.plant)
    if reading.plant is None:
        st.error(escape(f"It cannot be closed like this. {without_cell(reading.faults[0])}"))

    orders, centres = tables.plan_against_actual(plant, plan, periods, rolled.plant)
    st.subheader("Plan against actual", anchor=False)
    answer(headline := tables.actuals_headline(orders, centres))
    for table, column in zip((orders, centres), st.columns([2, 3]), strict=True):
        with column:
            show_table(plant, table)
    st.markdown(bullets(changes_in_words(plant, rolled, periods)))

    unready = reading.plant is None or bool(
        faults or (closing.imported and closing.imported.faults)
    )
    go = buttons.button("Close and plan the rest", type="primary", disabled=unready)
    buttons.button("Cancel", on_click=_end, args=(scenario,))
    if go and reading.plant is not None and not unready:
        name = rolled_name(scenario.name, plant, periods)
        _close(scenario, closing, name, f"Closed {closed}. {headline}", reading.plant, rolled.plan)
        st.rerun()
    return True


def _with_export(closing: _Closing, expected: Plant) -> Plant:
    """Draws the import, whose figures beat the typed ones."""
    draft, key = closing.export, f"closing_export_{closing.token}"
    with st.expander("Or import an export of progress", expanded=draft is not None):
        st.file_uploader(
            "An export from another system, with each order's progress",
            type=FILE_TYPES,
            key=key,
            on_change=with_value(key, partial(_receive, closing, expected)),
            label_visibility="collapsed",
        )
    if draft is None:
        closing.imported = None
        return expected
    preview = show_matches(draft, expected)
    closing.imported = reading = preview.reading
    if reading.plant is None:
        st.warning(f"**{escape(draft.name)}** is not ready. {escape(reading.faults[0])}")
        return expected
    st.info(escape(f"{draft.name}: {preview.headline}"))
    show_notices(reading.warnings)
    if draft.mapping.columns.keys() & {fields.HOURS.name, fields.EACH.name}:
        return reading.plant
    is_progress = draft.mapping.kind == "operations"
    return with_unlisted_work(expected, reading.plant) if is_progress else reading.plant


def _receive(closing: _Closing, expected: Plant, file: UploadedFile | None) -> None:
    closing.export = None
    try:
        closing.export = draft_of(expected, file.name, file.getvalue()) if file else None
    except WorkbookError as error:
        tell(str(error))


def _close(
    origin: Scenario, closing: _Closing, name: str, note: str, plant: Plant, rest: Plan | None
) -> None:
    def create(store: Store) -> Scenario:
        if record_for(store, plant) is None:  # the plan that was followed is the one to keep to
            store.make_record(origin, closing.result)
        return store.create(name, plant, note=note, result=unproven(rest))

    if scenario := open_new(create):
        if closing.export and closing.export.seen and closing.imported:
            mapping = closing.export.seen[1].mapping
            keep_warnings(scenario, mapping.kind, closing.imported.warnings, new=True)
            remember_mapping(services().store, mapping)
        services().planning.start(scenario, solve_options())
        _end(origin)


def _closings() -> dict[int, _Closing]:
    return st.session_state.setdefault("closings", {})


def _begin(scenario: Scenario, result: Result) -> None:
    _closings()[scenario.id] = _Closing(scenario, result)


def _end(scenario: Scenario) -> None:
    _closings().pop(scenario.id, None)
    forget_corrections(scenario)
