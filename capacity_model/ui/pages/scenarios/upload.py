"""Uploads: a whole plant is a new scenario, some tables update this one, an export is imported."""

from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from capacity_model.plan.best_result import unproven
from capacity_model.plant import Plant
from capacity_model.reports.documents.note_sheet import read_note
from capacity_model.reports.documents.plan_reading import UnreadablePlanError, read_plan
from capacity_model.reports.results.differences import differences
from capacity_model.store.keeping import keeping_of, save_kept
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.tables.faults import Reading, WorkbookError
from capacity_model.tables.read import inspect_workbook
from capacity_model.ui.importing.draft import is_an_export, scenario_name, start_import
from capacity_model.ui.importing.findings import LINES_SHOWN, show_findings, show_notices
from capacity_model.ui.shell.data_warnings import keep_warnings
from capacity_model.ui.shell.editing import InvalidEditError, save_plant
from capacity_model.ui.shell.keeping import shown_result
from capacity_model.ui.shell.session import open_new, tell, with_value
from capacity_model.ui.widgets.text import bullets, escape
from capacity_model.wording import counted, listed

_FILE_TYPES = ["xlsx", "xlsm", "xls", "xlsb", "ods", "csv", "tsv", "txt"]
_PROJECT_FILES = ["xer", "mpp", "xml"]  # let in, to be told what to export instead


@dataclass
class _Upload:
    """Kept in the session, because the uploader forgets its file when the page changes."""

    name: str
    content: bytes
    scenario: Scenario  # what `reading` was read against, or the scenario that it became
    reading: Reading
    loaded: bool = False
    about_plan: str = ""


def upload_box(scenario: Scenario) -> None:
    key = f"upload_{st.session_state.setdefault('uploads', 0)}"
    st.file_uploader(
        "Upload a workbook, or an export from another system",
        type=[*_FILE_TYPES, *_PROJECT_FILES],
        key=key,
        on_change=with_value(key, partial(_receive, scenario)),
        help="A whole plant, with Settings and Work centres, becomes a new scenario. A workbook "
        "with only some sheets, or one table as CSV, updates this scenario after a preview. Any "
        "other table is imported, once you have matched its columns to ours.",
    )


def export_box(scenario: Scenario) -> None:
    def receive(file: UploadedFile | None) -> None:
        st.session_state["uploads"] += 1
        try:
            if file is not None:
                start_import(scenario, file.name, file.getvalue())
        except WorkbookError as error:
            tell(str(error))

    key = f"export_{st.session_state.setdefault('uploads', 0)}"
    label = "Or upload an export, which then says what was done"
    st.file_uploader(label, type=_FILE_TYPES, key=key, on_change=with_value(key, receive))


def upload_report(scenario: Scenario) -> None:
    """What came of the last upload: its faults, its preview, or its notices."""
    upload: _Upload | None = st.session_state.get("upload")
    if upload is None or upload.scenario.id != scenario.id:
        return
    if not upload.loaded and upload.scenario.fingerprint != scenario.fingerprint:
        upload = st.session_state["upload"] = _read(upload.name, upload.content, scenario)
    name, reading = f"**{escape(upload.name)}**", upload.reading
    with st.container(border=True):
        if upload.loaded:
            loaded = f"{name} is loaded into **{escape(scenario.name)}**."
            st.success(f"{loaded} {escape(upload.about_plan)}")
        elif reading.plant is None:
            faults = counted(len(reading.faults), "fault")
            st.error(f"{name} has {faults}, so nothing was loaded. Mend it and upload it again.")
            show_findings(reading.faults)
        else:
            _show_preview(scenario, name, reading.replaced, reading.plant)
        # Once it is loaded, its warnings are at the top of every page.
        show_notices([n for n in reading.notices if not (n.warning and upload.loaded)])
        with st.container(horizontal=True):
            if reading.plant is None or upload.loaded:
                st.button("Close", on_click=_forget)
            else:
                st.button(
                    "Update this scenario", type="primary", on_click=_apply, args=(scenario, upload)
                )
                st.button("Cancel", on_click=_forget)
            if reading.replaced and not upload.loaded:
                st.button(
                    "Import it as an export",
                    on_click=_import,
                    args=(scenario, upload),
                    help="Match its columns to ours, and keep the orders and decisions it lacks.",
                )


def _read(name: str, content: bytes, scenario: Scenario) -> _Upload:
    reading = inspect_workbook(content, file_name=name, base=scenario.plant)
    return _Upload(name, content, scenario, reading)


def _receive(scenario: Scenario, file: UploadedFile | None) -> None:
    if file is None:
        return
    st.session_state["uploads"] += 1  # a fresh box, so that the mended file can be dropped in
    upload = st.session_state["upload"] = _read(file.name, file.getvalue(), scenario)
    reading = upload.reading
    plant = reading.plant
    if is_an_export(scenario.plant, upload.name, upload.content, reading):
        _import(scenario, upload)
    elif plant is not None and not reading.replaced:
        if created := open_new(partial(_create, upload, plant)):
            upload.scenario, upload.loaded = created, True
            keep_warnings(created, "workbook", reading.warnings, new=True)
        else:
            _forget()


def _create(upload: _Upload, plant: Plant, store: Store) -> Scenario:
    """A download comes back with its plan, if the checker passes it."""
    plan = None
    try:
        plan = read_plan(upload.content, plant)
    except UnreadablePlanError as error:
        upload.about_plan = f"The plan in it was left out, so it is planned afresh. {error}"
    name, note = scenario_name(upload.name), read_note(upload.content)
    scenario = store.create(name, plant, note=note, result=unproven(plan))
    if plan is not None:
        keeping = keeping_of(store, scenario)
        save_kept(store, scenario, keeping, plan)
        upload.about_plan = "Its plan keeps every rule, and came with it."
        if (shown := shown_result(scenario)) and shown.plan and shown.plan.beats(plan):
            upload.about_plan = "Its plan keeps every rule, but a cheaper one is known, and shown."
    return scenario


def _import(scenario: Scenario, upload: _Upload) -> None:
    try:
        start_import(scenario, upload.name, upload.content)
    except WorkbookError as error:
        upload.reading = Reading(None, error.faults)
    else:
        _forget()


def _apply(seen: Scenario, upload: _Upload) -> None:
    def updated(plant: Plant) -> Plant:
        # The click may also have left an edited cell, which the preview has not seen.
        if plant != upload.scenario.plant or upload.reading.plant is None:
            raise InvalidEditError("The scenario has just changed. Look at the preview again.")
        return upload.reading.plant

    change = f"{listed(upload.reading.replaced)} from {upload.name}"
    upload.loaded = save_plant(seen, updated, change)
    if upload.loaded:
        source = listed(upload.reading.replaced)
        keep_warnings(seen, source, upload.reading.warnings, new=False)


def _forget() -> None:
    st.session_state.pop("upload", None)


def _show_preview(scenario: Scenario, name: str, sheets: tuple[str, ...], plant: Plant) -> None:
    changes = differences(scenario.plant, plant)
    st.info(
        f"{name} would replace {listed(sheets)} in **{escape(scenario.name)}**, which makes "
        f"{counted(len(changes), 'change')}. Nothing has been changed yet."
    )
    if len(changes) > LINES_SHOWN:
        table = pd.DataFrame({"Sheet": each.sheet, "Change": str(each)} for each in changes)
        st.dataframe(table, hide_index=True)
    elif changes:
        st.markdown(bullets([str(change) for change in changes]))
