"""An import that has not been applied yet. It lives in the session."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import PurePath
from typing import Any
from uuid import uuid4

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.plant.periods import PeriodLength
from capacity_model.store.imports import mappings
from capacity_model.store.samples import VESSEL_CREW, VESSEL_EXPORT, vessel_export
from capacity_model.store.scenarios import Scenario
from capacity_model.tables.faults import Reading, WorkbookError
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.export import Export, open_export
from capacity_model.tables.importing.guessing import (
    guess_mapping,
    their_words,
    with_new_columns,
)
from capacity_model.tables.importing.mapping import ExportMapping, NewCentre, recognised
from capacity_model.tables.importing.new_plant import (
    USUAL_HOURS,
    Shop,
    empty_plant,
    first_day,
    is_another_plants,
    likely_start,
)
from capacity_model.tables.importing.preview import Preview, preview_import
from capacity_model.tables.importing.questions import Question
from capacity_model.tables.limits import MOST_WORK_CENTRES
from capacity_model.tables.names import name_key, nearest
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.session import services

_ALIKE = 0.8


@dataclass
class Draft:
    name: str
    content: bytes
    export: Export
    mapping: ExportMapping
    remembered: bool
    new_plant: Plant | None = None  # to import into, in place of the scenario's
    shop: Shop = field(default_factory=Shop)  # of the new plant
    unfolded: bool = False  # the matches, once they have needed the planner
    close: tuple[str, ...] = ()
    leave_out: bool = False  # the new rows that cannot be used
    asked: dict[str, Question] = field(default_factory=dict)  # in this import, by header
    order: str | None = None  # whose routing is shown
    token: str = field(default_factory=lambda: uuid4().hex)  # in its widgets' keys
    table: Any = None  # the work centres' editor: see `words.py`
    seen: tuple[tuple[Any, ...], Preview] | None = None

    def target(self, plant: Plant) -> Plant:
        return self.new_plant or plant

    def preview(self, plant: Plant) -> Preview:
        """Worked out again only if something has changed: a large export takes seconds."""
        target, shop, today = (
            self.target(plant),
            self.shop if self.new_plant else None,
            date.today(),
        )
        inputs = target, self.export, self.mapping, self.close, shop, today, self.leave_out
        if self.seen is None or self.seen[0] != inputs:
            mapping = self._with_likely_centres(target)
            preview = preview_import(
                target,
                self.export,
                mapping,
                self.close,
                shop=shop,
                today=today,
                leave_out=self.leave_out,
            )
            self.seen = inputs, preview
        return self.seen[1]

    def change(self, **changes: Any) -> None:
        self.mapping = replace(self.mapping, **changes)

    def answer(self, answers: dict[str, str]) -> None:
        self.change(answers={**self.mapping.answers, **answers})

    def start_plant(self, length: PeriodLength = "week", first: date | None = None) -> None:
        first = first or likely_start(self.export, self.mapping, length, date.today())
        before, self.new_plant = self.new_plant, empty_plant(first, length, self.shop)
        if before and before.settings.period_length != length:  # hours and pay are per period
            typed = self.mapping.new_centres.items()
            self.change(
                new_centres={
                    name: replace(new_centre(self.new_plant), employees=own.employees)
                    for name, own in typed
                }
            )

    def change_shop(self, **changes: Any) -> None:
        self.shop = replace(self.shop, **changes)
        if self.new_plant:
            settings = self.new_plant.settings
            self.start_plant(settings.period_length, settings.first_period)

    def bound(self, name: str, value: object, act: Any) -> dict[str, Any]:
        """The arguments of a widget that shows `value`, and gives `act` a new one."""
        widget = control(f"import {name} {self.token}", value, act)
        st.session_state.setdefault(widget["key"], value)  # with a default, it could not be cleared
        return widget

    def _with_likely_centres(self, plant: Plant) -> ExportMapping:
        """A new plant gets them all. A likeness counts only where the planner is looking at it."""
        mapping, ours = self.mapping, [centre.name for centre in plant.work_centres]
        known = {name_key(name) for name in (*ours, *mapping.new_centres)}
        theirs = their_words(self.export, mapping, fields.CENTRE)
        if mapping.kind == "work centres" or len(theirs) > MOST_WORK_CENTRES:
            return mapping
        centres, added = dict(mapping.centres), dict(mapping.new_centres)
        for word in theirs:
            name = centres.get(word, word)
            if name and name_key(name) not in known:
                if self.new_plant:
                    added[name] = new_centre(plant)
                elif (
                    not self.remembered
                    and word not in centres
                    and (like := nearest(name, ours, _ALIKE))
                ):
                    centres[word] = like
        return replace(mapping, centres=centres, new_centres=added)


def new_centre(plant: Plant) -> NewCentre:
    usual = (centre.regular_hours for centre in plant.work_centres)
    return NewCentre(regular_hours=next(usual, USUAL_HOURS[plant.settings.period_length]))


def draft_of(plant: Plant, name: str, content: bytes, sheet: str | None = None) -> Draft:
    """With the mapping that is remembered for it, or else a guess. Raises WorkbookError."""
    export, known = _opened(name, content, sheet)
    mapping = with_new_columns(export, plant, known) if known else guess_mapping(export, plant)
    return Draft(name, content, export, mapping, known is not None)


def start_import(scenario: Scenario, name: str, content: bytes, sheet: str | None = None) -> None:
    """Raises WorkbookError."""
    draft = draft_of(scenario.plant, name, content, sheet)
    if is_another_plants(draft.export, draft.mapping, scenario.plant):
        draft.start_plant()
    st.session_state["import"] = draft


def start_sample_import(scenario: Scenario) -> None:
    """Into a new plant, with the people filled in that only its planner could know."""
    content = vessel_export(first_day(date.today(), "week"))
    draft = st.session_state["import"] = draft_of(scenario.plant, VESSEL_EXPORT.name, content)
    draft.start_plant()
    usual = new_centre(draft.target(scenario.plant))
    draft.change(new_centres={n: replace(usual, employees=crew) for n, crew in VESSEL_CREW.items()})


def end_import() -> None:
    st.session_state.pop("import", None)


def is_an_export(plant: Plant, name: str, content: bytes, reading: Reading) -> bool:
    """Rather than a table of ours: it is foreign, was imported before, or lists operations."""
    if reading.foreign or len(reading.replaced) != 1:
        return reading.foreign
    try:
        draft = draft_of(plant, name, content)
    except WorkbookError:
        return False
    operations = draft.mapping.columns.keys() >= {"Order", "Work centre", "Deadline"}
    return draft.remembered or (operations and reading.plant is None)


def scenario_name(file_name: str) -> str:
    return "".join(filter(str.isprintable, PurePath(file_name).stem)).strip() or "Upload"


def _opened(name: str, content: bytes, sheet: str | None) -> tuple[Export, ExportMapping | None]:
    export, known = open_export(content, name, sheet), mappings(services().store)
    named = dict.fromkeys(m.sheet for m in known if m.sheet in export.sheets and not sheet)
    for other in (open_export(content, name, title) for title in named):
        if mapping := recognised(other, known):
            return other, mapping
    return export, recognised(export, known)
