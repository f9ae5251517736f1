"""Backups in the dashboard: the offer when the store is damaged, and restoring one."""

from pathlib import Path

import streamlit as st

from capacity_model.store import restoring
from capacity_model.store.database.sqlite import DamagedError, StoreError, default_path
from capacity_model.ui.shell.session import may_edit, tell, this_tab
from capacity_model.ui.shell.sign_in import who
from capacity_model.ui.widgets.text import escape


def show_store_error(error: StoreError) -> None:
    st.error(escape(error))
    if not isinstance(error, DamagedError):
        return
    if not may_edit():
        st.markdown("An editor can restore a backup from this page.")
        return
    latest = restoring.latest_sound_backup(default_path())
    found = f"The latest backup is of **{latest}**." if latest else "There is no automatic backup."
    st.markdown(f"{found} Whatever you choose, what is left of the damaged file is kept.")
    with st.container(horizontal=True):
        if latest:
            st.button(
                "Restore the latest backup", type="primary", on_click=restore, args=(latest.path,)
            )
        st.button("Start afresh", on_click=_start_afresh)
    if file := backup_box():
        st.button("Restore this file", on_click=restore, args=(file,))


def backup_box() -> bytes | None:
    file = st.file_uploader(
        "Or a backup file of your own",
        key=f"backup_file_{this_tab().restores}",
        help="For one that is too large to upload, use `capacity-planner restore FILE`.",
    )
    return None if file is None else file.getvalue()


def restore(source: Path | bytes) -> None:
    tab = this_tab()
    try:
        kept = restoring.restore(source, default_path(), who().as_author())
    except StoreError as error:
        tell(str(error))
        return
    tab.restores += 1
    tab.own_changes = []
    tab.scenario_id = None
    replaced = " What it replaced is kept among the backups." if kept else ""
    tell(f"The backup is restored.{replaced}", good=True)


def _start_afresh() -> None:
    try:
        who().as_author()
        restoring.start_afresh(default_path())
    except StoreError as error:
        tell(str(error))
    this_tab().scenario_id = None
