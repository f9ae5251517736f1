"""An import from upload to Apply: its answer first, then the matches, then what would change."""

from datetime import date
from functools import partial
from typing import get_args

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.plant.periods import PeriodLength
from capacity_model.store.imports import remember_mapping
from capacity_model.store.scenarios import Scenario
from capacity_model.tables.faults import Finding, WorkbookError
from capacity_model.tables.importing.centres import NEEDS_FIGURES
from capacity_model.tables.importing.horizon import days_gone
from capacity_model.tables.importing.mapping import to_json, unused_columns
from capacity_model.tables.importing.preview import LEAVE_THEM_OUT, Preview
from capacity_model.ui.importing.changes import show_changes
from capacity_model.ui.importing.columns import match_columns
from capacity_model.ui.importing.draft import (
    Draft,
    end_import,
    scenario_name,
    start_import,
    start_sample_import,
)
from capacity_model.ui.importing.questions import ask_questions, show_answers
from capacity_model.ui.importing.shop import ask_about_shop
from capacity_model.ui.importing.words import match_centres, match_others
from capacity_model.ui.shell.data_warnings import keep_warnings
from capacity_model.ui.shell.editing import InvalidEditError, attempt, save_plant
from capacity_model.ui.shell.session import may_edit, open_new, services, tell
from capacity_model.ui.widgets.text import bullets, escape, file_name
from capacity_model.wording import counted, listed

_FAULTS_SHOWN = 3


def import_panel(scenario: Scenario) -> bool:
    """Whether an import is under way, and so has the page."""
    draft: Draft | None = st.session_state.get("import")
    if draft is None:
        return False
    preview = draft.preview(scenario.plant)
    _show_answer(draft, draft.target(scenario.plant), preview)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _choose_target(scenario, draft)
        _buttons(scenario, draft, preview)
    if draft.new_plant:
        ask_about_shop(draft, draft.new_plant, preview)
    show_matches(draft, scenario.plant)
    if preview.reading.plant is not None:
        show_changes(draft, draft.target(scenario.plant), preview)
    return True


def sample_button(scenario: Scenario) -> None:
    st.button(
        "Import a sample export",
        icon=":material/route:",
        disabled=not may_edit(),
        on_click=start_sample_import,
        args=(scenario,),
        help="An invented vessel shop's routings, as its ERP lists them: 25 jobs, partly done.",
    )


def show_matches(draft: Draft, plant: Plant) -> Preview:
    """The mapping step, for any page that holds a draft. Folded away if last time's still fits."""
    preview = draft.preview(plant)
    ask_questions(draft, preview)
    # Questions and bad rows are asked about above, and so are a new plant's work centres.
    faults = [f for f in preview.reading.faults if not _is_asked_above(f, preview)]
    if draft.new_plant:
        draft.unfolded |= any(NEEDS_FIGURES not in fault.problem for fault in faults)
    else:
        draft.unfolded |= not draft.remembered or bool(faults)
    title = "Matched as last time" if draft.remembered else "Match their columns to ours"
    with st.expander(title, expanded=draft.unfolded):
        match_columns(draft, draft.target(plant))
        with st.container():
            if not draft.new_plant:
                match_centres(draft, plant, preview)
        match_others(draft, preview)
        show_answers(draft, preview)
    with st.container():
        if unused := unused_columns(draft.export, draft.mapping):
            st.caption(escape(f"Columns that are not used: {listed(unused, most=12)}."))
    return preview


def _is_asked_above(fault: Finding, preview: Preview) -> bool:
    return fault.cure == LEAVE_THEM_OUT or any(q.text == fault.problem for q in preview.questions)


def _show_answer(draft: Draft, plant: Plant, preview: Preview) -> None:
    name = f"**{escape(draft.name)}**"
    asked = {question.text for question in preview.questions if question.answer is None}
    faults = [str(fault) for fault in preview.reading.faults if fault.problem not in asked]
    faults += [f"Answer the {counted(len(asked), 'question')} below."] * bool(asked)
    if faults:
        lines = escape(faults[0]) if len(faults) == 1 else f"\n{bullets(faults, _FAULTS_SHOWN)}"
        st.warning(f"{name} is not ready to apply. {lines}")
    else:
        st.info(f"{name}: {escape(preview.headline)} Nothing changes until you apply it.")
    with st.container():  # or the widgets below would move when this comes and goes
        if gone := days_gone(plant.settings, date.today()):
            st.caption(f":material/history: {gone[0]}")


def _choose_target(scenario: Scenario, draft: Draft) -> None:
    def choose(new: bool) -> None:
        draft.new_plant = None
        if new:
            draft.start_plant()

    def read_sheet(sheet: str) -> None:
        try:
            start_import(scenario, draft.name, draft.content, sheet)
        except WorkbookError as error:
            tell(str(error))

    if draft.export.sheet:
        bound = draft.bound("sheet", draft.export.sheet, read_sheet)
        st.selectbox("Sheet", draft.export.sheets, width=150, **bound)
    st.selectbox(
        "Import into",
        [False, True],
        format_func=lambda new: "a new plant" if new else scenario.name,
        width=190,
        **draft.bound("target", draft.new_plant is not None, choose),
    )
    if draft.new_plant:
        settings = draft.new_plant.settings
        bound = draft.bound("length", settings.period_length, draft.start_plant)
        st.selectbox("Planned by", get_args(PeriodLength), width=120, **bound)
        start = partial(draft.start_plant, settings.period_length)
        st.date_input(
            "From",
            min_value=date(1950, 1, 1),
            max_value=date(2200, 1, 1),
            width=130,
            **draft.bound("first", settings.first_period, start),
        )


def _buttons(scenario: Scenario, draft: Draft, preview: Preview) -> None:
    unready = preview.reading.plant is None
    st.button(
        "Apply", type="primary", disabled=unready, on_click=_apply, args=(scenario, draft, preview)
    )
    st.button("Cancel", on_click=end_import)
    st.download_button(
        "Save the mapping",
        to_json(preview.mapping),
        file_name=file_name(f"{scenario_name(draft.name)} mapping", ".json"),
        mime="application/json",
        on_click="ignore",
        disabled=unready,
        icon=":material/download:",
        help="As a file for the command `capacity-planner import --mapping`. The dashboard "
        "remembers it anyway.",
    )


def _apply(seen: Scenario, draft: Draft, preview: Preview) -> None:
    def imported(plant: Plant) -> Plant:
        # The click may also have left an edited cell, which the preview has not seen.
        if draft.preview(plant) is not preview or preview.reading.plant is None:
            raise InvalidEditError("Something has just changed. Look at the preview again.")
        return preview.reading.plant

    new = draft.new_plant is not None
    if new:
        preview = draft.preview(seen.plant)
        plant = preview.reading.plant
        created = plant and open_new(lambda store: store.create(scenario_name(draft.name), plant))
        if not created:
            return
        seen = created
    elif save_plant(seen, imported, f"{draft.mapping.kind} from {draft.name}"):
        tell(f"{draft.name} is imported. Undo takes it back.", good=True)
    else:
        return
    keep_warnings(seen, draft.mapping.kind, preview.reading.warnings, new=new)
    attempt(seen, lambda _: remember_mapping(services().store, preview.mapping))
    end_import()
