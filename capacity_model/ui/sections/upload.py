"""Uploads. A whole plant becomes a new scenario; some of its tables update the current one."""

from dataclasses import asdict, dataclass
from functools import partial
from pathlib import PurePath

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from capacity_model.plant import Plant
from capacity_model.results.differences import differences
from capacity_model.scenarios.store import Scenario
from capacity_model.ui.frame.editing import InvalidEditError, save_plant
from capacity_model.ui.frame.session import open_new, with_value
from capacity_model.ui.frame.text import bullets, escape
from capacity_model.wording import counted, listed
from capacity_model.workbook.faults import Finding, Reading
from capacity_model.workbook.read import inspect_workbook

FILE_TYPES = ["xlsx", "xlsm", "xls", "xlsb", "ods", "csv", "tsv", "txt"]
_LINES_SHOWN = 12


@dataclass
class _Upload:
    """Kept in the session, because the uploader forgets its file when the page changes."""

    name: str
    content: bytes
    scenario: Scenario  # what `reading` was read against, or the scenario that it became
    reading: Reading
    loaded: bool = False


def upload_box(scenario: Scenario) -> None:
    key = f"upload_{st.session_state.setdefault('uploads', 0)}"
    st.file_uploader(
        "Upload a workbook",
        type=FILE_TYPES,
        key=key,
        on_change=with_value(key, partial(_receive, scenario)),
        help="A whole plant, with Settings and Work centres, becomes a new scenario. A workbook "
        "with only some sheets, or one table as CSV, updates this scenario after a preview.",
    )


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
            st.success(f"{name} is loaded into **{escape(scenario.name)}**.")
        elif reading.plant is None:
            faults = counted(len(reading.faults), "fault")
            st.error(f"{name} has {faults}, so nothing was loaded. Mend it and upload it again.")
            _show_findings(reading.faults)
        else:
            _show_preview(scenario, name, reading.replaced, reading.plant)
        if reading.notices:
            st.markdown(f"**{counted(len(reading.notices), 'notice')}**")
            _show_findings(reading.notices)
        with st.container(horizontal=True):
            if reading.plant is None or upload.loaded:
                st.button("Close", on_click=_forget)
            else:
                st.button(
                    "Update this scenario", type="primary", on_click=_apply, args=(scenario, upload)
                )
                st.button("Cancel", on_click=_forget)


def _read(name: str, content: bytes, scenario: Scenario) -> _Upload:
    reading = inspect_workbook(content, file_name=name, base=scenario.plant)
    return _Upload(name, content, scenario, reading)


def _receive(scenario: Scenario, file: UploadedFile | None) -> None:
    if file is None:
        return
    st.session_state["uploads"] += 1  # a fresh box, so that the mended file can be dropped in
    upload = st.session_state["upload"] = _read(file.name, file.getvalue(), scenario)
    plant = upload.reading.plant
    if plant is not None and not upload.reading.replaced:
        name = "".join(filter(str.isprintable, PurePath(file.name).stem)).strip() or "Upload"
        if created := open_new(lambda store: store.create(name, plant)):
            upload.scenario, upload.loaded = created, True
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


def _forget() -> None:
    st.session_state.pop("upload", None)


def _show_preview(scenario: Scenario, name: str, sheets: tuple[str, ...], plant: Plant) -> None:
    changes = differences(scenario.plant, plant)
    st.info(
        f"{name} would replace {listed(sheets)} in **{escape(scenario.name)}**, which makes "
        f"{counted(len(changes), 'change')}. Nothing has been changed yet."
    )
    if len(changes) > _LINES_SHOWN:
        table = pd.DataFrame({"Sheet": each.sheet, "Change": str(each)} for each in changes)
        st.dataframe(table, hide_index=True)
    elif changes:
        st.markdown(bullets([str(change) for change in changes]))


def _show_findings(findings: tuple[Finding, ...]) -> None:
    st.markdown(bullets([str(finding) for finding in findings], most=_LINES_SHOWN))
    if len(findings) > _LINES_SHOWN:
        table = pd.DataFrame(map(asdict, findings))
        table.columns = pd.Index(["Sheet", "Cell", "What is wrong", "What to do"])
        st.expander(f"All {len(findings):,}").dataframe(table, hide_index=True)
