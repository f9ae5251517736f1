"""The update: close the periods that have passed, by an export or by hand, and plan the rest."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from capacity_model.plan import Plan, Result
from capacity_model.plan.best_result import unproven
from capacity_model.plan.in_force import carried_on, lined_up, periods_between
from capacity_model.plant import Plant
from capacity_model.store.imports import remember_mapping
from capacity_model.store.keeping import Keeping, keeping_of, record_for
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.roll_forward import tables
from capacity_model.studies.roll_forward.exported import Update, tells_progress
from capacity_model.studies.roll_forward.findings import (
    Rolled,
    periods_passed,
    rolled_forward,
)
from capacity_model.studies.roll_forward.words import changes_in_words, closed_in_words, rolled_name
from capacity_model.tables.importing.preview import Preview
from capacity_model.tables.plant_sheets import validated
from capacity_model.ui.importing.changes import show_changes
from capacity_model.ui.importing.draft import Draft, end_import
from capacity_model.ui.importing.panel import show_matches
from capacity_model.ui.pages.scenarios.corrections import ask_for_actuals, forget_corrections
from capacity_model.ui.pages.scenarios.upload import export_box
from capacity_model.ui.shell.answers import answer, show_table
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.data_warnings import keep_warnings
from capacity_model.ui.shell.editing import without_cell
from capacity_model.ui.shell.navigation import page
from capacity_model.ui.shell.session import may_edit, open_new, services, solve_options
from capacity_model.ui.widgets.text import bullets, escape
from capacity_model.wording import counted, listed


@dataclass
class _Closing:
    """Lives in the session until the periods are closed."""

    periods: int  # 0: the export is only imported
    export: str | None = None  # the token of the import that began it
    as_planned: bool = False  # the orders that the export lacks
    on_record: bool = True  # the plan that was followed takes over from an earlier round's
    confirmed: tuple[str, ...] | None = None  # by a click, on a scenario and with an export
    token: str = field(default_factory=lambda: uuid4().hex)  # in its widgets' keys

    def bound(self, name: str) -> dict[str, Any]:
        value = getattr(self, name)
        act = partial(setattr, self, name)
        return {"value": value, **control(f"{name} {self.token}", value, act)}


def close_button(scenario: Scenario, *, planned: bool) -> None:
    purpose = "Say what has happened, and plan the rest in a new scenario."
    st.button(
        "Close a period",
        icon=":material/event_available:",
        disabled=not planned or not may_edit(),
        help=purpose if planned else f"{purpose} It needs a plan first.",
        on_click=_begin,
        args=(scenario,),
    )


def closing_panel(scenario: Scenario, *, by_hand: bool = True) -> bool:
    """Whether periods are being closed, and so have the page: with an export, or `by_hand`."""
    draft: Draft | None = st.session_state.get("import")
    closing = _under_way(scenario, draft) if draft or by_hand else None
    if closing is None:
        return False
    if not closing.periods:
        unit = scenario.plant.settings.period_length
        st.button(
            f"Close a {unit} with this export",
            type="tertiary",
            icon=":material/event_available:",
            on_click=_begin,
            args=(scenario, closing.export),
        )
        return False
    keeping = keeping_of(services().store, scenario)
    if draft is None and not (keeping.shown and keeping.shown.plan):
        del _closings()[scenario.id]
        st.warning(
            "The scenario has changed. Press **Close a period** again: your figures are kept."
        )
        return False
    _Panel(scenario, keeping, closing, draft).show()
    return True


def _under_way(scenario: Scenario, draft: Draft | None) -> _Closing | None:
    """An export of progress begins it, with the periods that have passed by today."""
    closing = _closings().get(scenario.id)
    if closing and closing.export not in (None, draft and draft.token):
        del _closings()[scenario.id]
        closing = None
    if draft and draft.new_plant:
        return None
    if draft and not closing and scenario.plant.orders and tells_progress(draft.mapping):
        passed = periods_passed(scenario.plant.settings, date.today())
        closing = _closings()[scenario.id] = _Closing(passed, draft.token)
    return closing


class _Panel:
    """The answer and the buttons stand above what they are worked out from."""

    def __init__(
        self, scenario: Scenario, keeping: Keeping, closing: _Closing, draft: Draft | None
    ) -> None:
        self.scenario, self.plant = scenario, scenario.plant
        self.closing, self.draft, self.record = closing, draft, keeping.record
        self.result: Result | None = keeping.shown if keeping.shown and keeping.shown.plan else None
        self.plan = self._plan_followed()
        self.periods = closing.periods = min(closing.periods, self.plant.settings.periods)
        self.closed = closed_in_words(self.plant.settings, self.periods)
        self.seen = scenario.fingerprint, draft.token if draft else ""
        self.faults: list[str] = []
        self.preview: Preview | None = None

    def show(self) -> None:
        closing, settings = self.closing, self.plant.settings
        heading = st.container()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = f"{settings.period_length.capitalize()}s that have passed"
            st.number_input(label, 1, settings.periods, width=170, **closing.bound("periods"))
            buttons = st.container(horizontal=True)
        typed, trouble, outcome = st.container(), st.container(), st.container()
        if self.draft:
            source = f"with **{escape(self.draft.name)}**. Nothing changes until you do."
            heading.markdown(f"**Close {self.closed}** {source}")
            rolled = self._by_export(self.draft)
        else:
            assert self.plan is not None
            expected = "This is what the plan expected by then. Correct what differs."
            heading.markdown(f"**Close {self.closed}.** {expected}")
            with typed:
                actuals, self.faults = ask_for_actuals(self.scenario, self.plan, self.periods)
                export_box(self.scenario)
            rolled = rolled_forward(self.plant, self.plan, self.periods, actuals)
        reading = validated(rolled.plant) if rolled else None
        self.faults += map(without_cell, reading.faults if reading else ())
        if self.faults:
            trouble.error(f"**It cannot be closed like this.**\n{bullets(self.faults, most=5)}")
        with outcome:
            headline = self._show_outcome(rolled) if rolled else ""
        with buttons:
            self._buttons(rolled)
        confirmed, closing.confirmed = closing.confirmed == self.seen, None
        if confirmed and rolled and reading and reading.plant and not self.faults:
            self._close(reading.plant, rolled.plan, f"Closed {self.closed}. {headline}".strip())

    def _plan_followed(self) -> Plan | None:
        """An edit since the last plan does not hold up an export."""
        if self.result and self.result.plan:
            return self.result.plan
        if self.record:
            return carried_on(lined_up(self.record.plant, self.record.plan, self.plant), self.plant)
        return None

    def _by_export(self, draft: Draft) -> Rolled | None:
        as_planned = self.closing.as_planned and self.result is not None
        update = Update(
            self.plant, self.plan, self.periods, draft.export, draft.mapping, as_planned=as_planned
        )
        if self.result is None:  # an older plan may not cover the work, so nothing goes by it
            update.standing = {order.name for order in self.plant.orders}
        matches = st.container()
        with st.expander("Correct what the export does not say"):
            if self.result and tells_progress(draft.mapping):
                label = "The orders that it lacks went as planned, or as I type here"
                st.checkbox(label, **self.closing.bound("as_planned"))
            actuals, self.faults = ask_for_actuals(
                self.scenario, update.plan, self.periods, but=update.standing
            )
        base = update.base(actuals)
        with matches:
            self.preview = preview = show_matches(draft, base)
        if preview.reading.plant is None:
            self.faults += map(str, preview.reading.faults)
            return None
        st.subheader("What the export changes", anchor=False)
        st.markdown(escape(preview.headline))
        show_changes(draft, base, preview)
        return update.closed(preview, actuals)

    def _show_outcome(self, rolled: Rolled) -> str:
        against = self.plan and tables.plan_against_actual(
            self.plant, self.plan, self.periods, rolled
        )
        if headline := tables.actuals_headline(*against, rolled) if against else "":
            answer(headline)
        if self.preview and (warnings := self.preview.reading.warnings):
            more = f" Below: {counted(len(warnings) - 1, 'more warning')}." if warnings[1:] else ""
            st.warning(escape(f"{warnings[0]}{more}"), icon=":material/warning:")
        st.markdown(bullets(changes_in_words(self.plant, rolled, self.periods), most=20))
        if self._record_is_of_an_earlier_round():
            label = "Make the plan that was followed the plan of record, and keep close to it"
            st.checkbox(label, **self.closing.bound("on_record"))
        if against:
            st.subheader("Plan against actual", anchor=False)
            tabs = st.tabs(["By work centre", "By order"])
            for table, tab in zip(reversed(against), tabs, strict=True):
                with tab:
                    show_table(self.plant, table)
        return headline

    def _buttons(self, rolled: Rolled | None) -> None:
        def confirm(*removing: str) -> None:
            self.closing.confirmed = self.seen
            if self.draft:
                self.draft.close += removing

        unready = rolled is None or bool(self.faults) or not may_edit()
        button: Callable[..., bool] = partial(st.button, disabled=unready, on_click=confirm)
        button("Close and plan the rest", type="primary")
        # Most systems list only open jobs. A proposal may never have been in theirs.
        committed = {order.name for order in self.plant.orders if order.status == "Committed"}
        if gone := tuple(filter(committed.__contains__, rolled.unreported if rolled else ())):
            why = f"For orders that are finished or cancelled: {listed(gone, most=20)}."
            button(f"Close, and remove {escape(listed(gone, most=2))}", args=gone, help=escape(why))
        if self.draft:
            st.button("Only import it", on_click=_only_import, args=(self.scenario, self.draft))
        st.button("Cancel", on_click=_end, args=(self.scenario,))

    def _record_is_of_an_earlier_round(self) -> bool:
        return bool(self.result and self.record and periods_between(self.record.plant, self.plant))

    def _close(self, plant: Plant, rest: Plan | None, note: str) -> None:
        def create(store: Store) -> Scenario:
            takes_over = self.closing.on_record and self._record_is_of_an_earlier_round()
            if self.result and (takes_over or record_for(store, plant) is None):
                store.make_record(self.scenario, self.result)
            name = rolled_name(self.scenario.name, self.plant, self.periods)
            return store.create(name, plant, note=note, result=unproven(rest))

        if scenario := open_new(create):
            if preview := self.preview:
                keep_warnings(scenario, preview.mapping.kind, preview.reading.warnings, new=True)
                remember_mapping(services().store, preview.mapping)
            services().planning.start(scenario, solve_options())
            _end(self.scenario)
            st.switch_page(page("Scenarios"))
        st.rerun()


def _closings() -> dict[int, _Closing]:
    return st.session_state.setdefault("closings", {})


def _begin(scenario: Scenario, export: str | None = None) -> None:
    passed = periods_passed(scenario.plant.settings, date.today())
    _closings()[scenario.id] = _Closing(max(1, passed), export)


def _only_import(scenario: Scenario, draft: Draft) -> None:
    _closings()[scenario.id] = _Closing(0, draft.token)


def _end(scenario: Scenario) -> None:
    _closings().pop(scenario.id, None)
    forget_corrections(scenario)
    end_import()
