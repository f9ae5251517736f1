"""What an import would change, before it does."""

from functools import partial

import pandas as pd
import streamlit as st

from capacity_model.plant import Plant
from capacity_model.tables.importing.preview import ROUTING, Preview
from capacity_model.ui.importing.draft import Draft
from capacity_model.ui.importing.findings import show_notices
from capacity_model.ui.shell.answers import show_table
from capacity_model.ui.widgets.text import bullets
from capacity_model.wording import listed


def show_changes(draft: Draft, plant: Plant, preview: Preview) -> None:
    if preview.changes.missing and preview.mapping.kind != "work centres":
        _offer_to_close(draft, preview)
    show_notices(preview.reading.warnings)
    if preview.sums:
        st.markdown("**How the hours were counted**")
        st.markdown(bullets([f"{row}: {said}" for row, said in preview.sums]))
    order = draft.order if draft.order in preview.routings else preview.example
    tables = {
        "Routing": pd.DataFrame(preview.routing(order) if order else [], columns=ROUTING),
        "Hours by work centre": _hours(preview),
        f"{preview.noun.capitalize()}s": _names(preview),
        "Overruns": _overruns(preview),
        "Rows left out": _left_out(preview),
        "Columns": pd.DataFrame(preview.columns.items(), columns=["Theirs", "Used as"]),
    }
    shown = {title: table for title, table in tables.items() if not table.empty}
    for tab, (title, table) in zip(
        st.tabs(list(shown)) if shown else (), shown.items(), strict=True
    ):
        with tab:
            if title == "Routing":
                bound = draft.bound("routing", order, partial(setattr, draft, "order"))
                orders = [name for name, steps in preview.routings.items() if steps]
                st.selectbox("As understood for", orders, width=220, **bound)
            show_table(plant, table)
    show_notices([notice for notice in preview.reading.notices if not notice.warning])


def _offer_to_close(draft: Draft, preview: Preview) -> None:
    def close(names: list[str]) -> None:
        draft.close = tuple(names)

    missing = preview.changes.missing
    what = "Orders" if preview.noun == "order" else "Loads"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            f"{what} that are missing from the export stay, unless you close them",
            missing,
            placeholder="Choose those to close",
            **draft.bound("close", [name for name in draft.close if name in missing], close),
        )
        st.button("Close all", on_click=partial(close, missing))


def _hours(preview: Preview) -> pd.DataFrame:
    rows = [
        (r.theirs, r.ours or "left out", r.in_file, r.done, r.left_out, r.taken)
        for r in preview.hours
    ]
    if rows:
        rows.append(("All", "", *map(sum, list(zip(*rows, strict=True))[2:])))  # type: ignore[arg-type]
    figures = ["Hours in the file", "Hours done", "Hours left out", "Hours taken"]
    return pd.DataFrame(rows, columns=["Theirs", "Work centre", *figures])


def _names(preview: Preview) -> pd.DataFrame:
    changes = preview.changes
    fates = dict.fromkeys(changes.new, "new") | dict.fromkeys(changes.changed, "changed")
    fates |= dict.fromkeys(changes.missing, "missing, and kept")
    fates |= dict.fromkeys(changes.closed, "closed")
    rows = [(name, fate, changes.details.get(name, "")) for name, fate in fates.items()]
    return pd.DataFrame(rows, columns=[preview.noun.capitalize(), "Would be", "What"])


def _overruns(preview: Preview) -> pd.DataFrame:
    rows = [(r["order"], r["part"], r.hours, r["overrun"], r.hours_left) for r in preview.overruns]
    figures = ["Hours estimated", "Hours worked", "Hours planned"]
    return pd.DataFrame(rows, columns=["Order", "Step", *figures])


def _left_out(preview: Preview) -> pd.DataFrame:
    rows = [
        (why, len(own), sum(line.hours for line in own), listed((str(x.row) for x in own), 10))
        for why, own in preview.reasons.items()
    ]
    return pd.DataFrame(rows, columns=["Why", "Rows", "Hours", "Which"])
