"""Their columns matched to ours, over the first of their rows."""

from functools import partial
from itertools import islice

import pandas as pd
import streamlit as st

from capacity_model.plant import Plant
from capacity_model.tables.importing.fields import FIELDS, Kind
from capacity_model.tables.importing.guessing import guess_columns, guess_mapping
from capacity_model.tables.importing.mapping import UNUSED
from capacity_model.tables.names import tidy
from capacity_model.tables.schema import Column
from capacity_model.ui.importing.draft import Draft
from capacity_model.ui.widgets.text import escape

_ALWAYS_SHOWN = {"operations": 5, "orders": 3, "committed load": 3, "work centres": 4}
_ROWS_SHOWN = 50
_WIDTH = 158


def match_columns(draft: Draft, plant: Plant) -> None:
    mapping, export = draft.mapping, draft.export
    ours = FIELDS[mapping.kind]
    doubts = (
        {}
        if draft.remembered
        else guess_columns(export, plant, mapping.kind, mapping.columns).doubts
    )
    first = ours[: _ALWAYS_SHOWN[mapping.kind]]
    shown = [c for c in ours if c in first or c.name in mapping.columns or c.name in doubts]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "The file lists",
            list(FIELDS),
            width=_WIDTH,
            **draft.bound("kind", mapping.kind, partial(_change_kind, draft, plant)),
        )
        for column in shown:
            _choice(draft, column, "choose" if column.name in doubts else "none")
        if others := [column for column in ours if column not in shown]:
            with st.popover("More columns"), st.container(horizontal=True):
                for column in others:
                    _choice(draft, column, "none")
    if mapping.kind == "operations":
        st.checkbox(
            "An order's steps follow one another",
            help="Turn it off for work that overlaps. Links that you type then stay as they are.",
            **draft.bound(
                "sequence", mapping.sequence is not False, lambda on: draft.change(sequence=on)
            ),
        )
    for name, headers in doubts.items():
        st.caption(escape(f"{name} could be in {' or '.join(headers)}."))
    _show_rows(draft)


def _choice(draft: Draft, column: Column, placeholder: str) -> None:
    def match(header: str | None) -> None:
        if was := draft.mapping.columns.get(column.name):  # so it is not asked about again
            draft.answer({was: UNUSED})
        columns = {**draft.mapping.columns, column.name: header}
        draft.change(columns={ours: theirs for ours, theirs in columns.items() if theirs})

    header = draft.export.header_like(draft.mapping.columns.get(column.name, ""))
    st.selectbox(
        column.name,
        list(draft.export.columns),
        index=None,
        placeholder=placeholder,
        help=column.help,
        width=_WIDTH,
        **draft.bound(column.field, header, match),
    )


def _change_kind(draft: Draft, plant: Plant, kind: Kind) -> None:
    guess = guess_mapping(draft.export, plant, kind=kind)
    draft.change(kind=kind, columns=guess.columns, answers=guess.answers)
    draft.close, draft.asked = (), {}


def _show_rows(draft: Draft) -> None:
    export = draft.export
    rows = dict(islice(export.rows.items(), _ROWS_SHOWN))
    table = pd.DataFrame(
        {h: [tidy(cells.get(i, "")) for cells in rows.values()] for h, i in export.columns.items()},
        index=list(rows),
    )
    st.dataframe(table, height=min(140, 28 * (len(rows) + 1) + 10), row_height=28)
