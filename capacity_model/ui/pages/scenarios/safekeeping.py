"""The bin and the backups, on the Scenarios page."""

from datetime import date
from functools import partial
from pathlib import Path

import streamlit as st

from capacity_model.store.database.backups import backups_of
from capacity_model.store.safekeeping import backup_bytes
from capacity_model.ui.shell.recovery import backup_box, restore
from capacity_model.ui.shell.session import may_edit, open_new, services, this_tab
from capacity_model.ui.widgets.text import escape


def show_bin() -> None:
    store = services().store
    if not (binned := store.binned()):
        return
    with st.expander(f"Bin ({len(binned)})", icon=":material/delete:"):
        for number, name in binned.items():
            when = "".join(f"Deleted {last.when_and_who}" for last in store.history(number, 1))
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{escape(name)}** :gray[{escape(when)}]", width="stretch")
                st.button(
                    "Bring back",
                    key=f"bring_back_{number}",
                    disabled=not may_edit(),
                    on_click=_bring_back,
                    args=(number,),
                )
                with st.popover("Delete for good", disabled=not may_edit()):
                    st.button(
                        "Yes, with its plans and history",
                        key=f"delete_for_good_{number}",
                        type="primary",
                        on_click=store.delete_for_good,
                        args=(number,),
                    )


def show_backups() -> None:
    path = services().store.path
    with st.expander("Backups", icon=":material/backup:"):
        st.markdown(
            f"Scenarios and plans are saved as you work, in {escape(path)}. Daily backups are kept "
            "beside that file, so now and then put one on another disk."
        )
        st.download_button(
            "Download a backup",
            partial(backup_bytes, path),
            file_name=f"scenarios-{date.today()}.sqlite",
            mime="application/vnd.sqlite3",
            on_click="ignore",
            icon=":material/download:",
        )
        if may_edit():
            _offer_restore({str(backup): backup.path for backup in backups_of(path)})


def _offer_restore(backups: dict[str, Path]) -> None:
    label = st.selectbox(
        "Restore an automatic backup",
        backups,
        index=None,
        key=f"backup_choice_{this_tab().restores}",
        width=420,
    )
    file = backup_box()
    if source := (file if file is not None else backups.get(label or "")):
        st.warning(
            f"{'The file' if file else 'This backup'} will replace every scenario and plan, for "
            "everybody. What it replaces is kept as a backup."
        )
        st.button("Restore", type="primary", on_click=restore, args=(source,))


def _bring_back(number: int) -> None:
    open_new(lambda store: store.bring_back(number))
