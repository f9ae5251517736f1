"""Their work centres, statuses and units matched to ours."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, get_args
from uuid import uuid4

import pandas as pd
import streamlit as st

from capacity_model.plant import Plant
from capacity_model.tables.cells.sheet import Unreadable
from capacity_model.tables.cells.words import ExportedStatus
from capacity_model.tables.importing.fields import CENTRE
from capacity_model.tables.importing.guessing import their_words
from capacity_model.tables.importing.mapping import ExportMapping, NewCentre
from capacity_model.tables.importing.preview import Preview
from capacity_model.tables.limits import MOST_WORK_CENTRES
from capacity_model.tables.names import name_key, tidy
from capacity_model.tables.schema import WORK_CENTRES
from capacity_model.ui.editors.grid_cells import figure_in
from capacity_model.ui.importing.draft import Draft, new_centre
from capacity_model.ui.shell.session import tell, with_value
from capacity_model.ui.widgets.text import escape

ADD, SUPPLIER, LEAVE_OUT = "(add it)", "(a supplier)", "(leave it out)"
_FIGURES = {
    column.field: replace(column, required=False, default=None)
    for column in map(WORK_CENTRES.column, ("Employees", "Regular hours", "Salary"))
}
_UNITS = {1.0: "hours", 1 / 60: "minutes", 1 / 3600: "seconds"}
_LONGER_UNITS = (7.0, 7.5, 8.0, 10.0, 12.0, 24.0, 35.0, 37.5, 40.0)
_HABITS = {
    "dates": ("Dates have the", {"day first": "day first", "month first": "month first"}),
    "decimal_mark": ("The decimal mark is", {".": "a point", ",": "a comma"}),
}
_MOST_WORDS = 30


@dataclass(frozen=True)
class _Table:
    """Streamlit loses edits if a table's rows change, so it keeps those that it began with."""

    key: str
    made_for: tuple[Any, ...]
    rows: pd.DataFrame


def match_centres(draft: Draft, plant: Plant, preview: Preview) -> None:
    listed = {name_key(word): word for word in (*preview.words.centres, *preview.words.suppliers)}
    in_file = map(name_key, their_words(draft.export, draft.mapping, CENTRE))
    theirs = [listed[key] for key in in_file if key in listed]
    if not 0 < len(theirs) <= MOST_WORK_CENTRES:
        return
    ours, length = [centre.name for centre in plant.work_centres], plant.settings.period_length
    made_for = theirs, ours, length, draft.mapping.kind
    if (
        not draft.table
        or draft.table.made_for != made_for
        or draft.table.key not in st.session_state
    ):
        draft.table = _Table(
            f"import centres:{uuid4().hex}", made_for, _rows(preview, theirs, ours)
        )
    keys = set(map(name_key, ours))
    unknown = [word for word in theirs if name_key(word) not in keys]
    asks = draft.mapping.kind != "work centres" and any(
        name not in (*ours, None) for name in preview.words.centres.values()
    )
    number = partial(st.column_config.TextColumn, alignment="right")  # see `grid_cells`
    if asks and not draft.new_plant:
        st.caption("Give each work centre that you add its people, and one person's hours and pay.")
    st.data_editor(
        draft.table.rows,
        key=draft.table.key,
        column_config={
            "theirs": st.column_config.TextColumn("Their work centre", disabled=True),
            "ours": st.column_config.SelectboxColumn(
                "Becomes", options=[ADD, SUPPLIER, LEAVE_OUT, *ours, *unknown], required=True
            ),
            "employees": number("People"),
            "regular_hours": number(f"Hours a {length}"),
            "salary": number(f"Pay a {length}", help="Of one person."),
        },
        row_height=28,
        column_order=["theirs", "ours", *(_FIGURES if asks else ())],
        hide_index=True,
        placeholder="",
        on_change=with_value(draft.table.key, partial(_take_edits, draft, plant, preview.mapping)),
    )


def _rows(preview: Preview, theirs: list[str], ours: list[str]) -> pd.DataFrame:
    rows = []
    for word in theirs:
        name = preview.words.centres.get(word)
        own = name is not None and name not in ours and name_key(name) == name_key(word)
        added = preview.mapping.new_centres.get(name) if name and own else None
        choice = None if word in preview.words.unmatched else ADD if own else name or LEAVE_OUT
        choice = SUPPLIER if word in preview.words.suppliers else choice
        figures = {k: tidy(v) for k, v in vars(added or NewCentre()).items() if v is not None}
        rows.append({"theirs": word, "ours": choice, **figures})
    table = pd.DataFrame(rows, columns=["theirs", "ours", *_FIGURES])
    return table.astype({"ours": object, **dict.fromkeys(_FIGURES, "string")})


def _take_edits(draft: Draft, plant: Plant, shown: ExportMapping, typed: Mapping[str, Any]) -> None:
    centres, added = dict(shown.centres), dict(shown.new_centres)
    suppliers = dict.fromkeys(shown.suppliers)
    rows = draft.table.rows
    for position, edits in typed["edited_rows"].items():
        word, choice = rows.iloc[int(position)][["theirs", "ours"]]
        figures = {}
        for name in _FIGURES.keys() & edits.keys():
            figure = figure_in(
                str("" if edits[name] is None else edits[name]), _FIGURES[name], plant.settings
            )
            if isinstance(figure, Unreadable):
                tell(f"{word}: {figure.problem} {figure.cure}")
                draft.table = None  # so that the cell shows again what counts
            else:
                figures[name] = figure
        choice = edits.get("ours", choice)
        suppliers.pop(word, None)
        if choice == SUPPLIER:
            suppliers[word] = None
        elif choice in (ADD, word) or (pd.isna(choice) and figures):
            centres[word] = word
            added[word] = replace(added.get(word) or new_centre(plant), **figures)
        elif not pd.isna(choice):
            centres[word] = None if choice == LEAVE_OUT else choice
            added.pop(word, None)
    draft.change(centres=centres, new_centres=added, suppliers=tuple(suppliers))


def match_others(draft: Draft, preview: Preview) -> None:
    """Statuses, units, and how dates and numbers are written where the file does not show it."""
    words = preview.words

    def match(topic: str, word: str, ours: object) -> None:
        if ours is not None:
            draft.change(**{topic: {**getattr(draft.mapping, topic), word: ours}})

    def settle(name: str, habit: str | None) -> None:
        draft.change(**{name: habit})

    choose = partial(st.selectbox, index=None, placeholder="choose", width=170)
    with st.container(horizontal=True):
        for name, (label, habits) in _HABITS.items():
            if name in words.unsettled or getattr(draft.mapping, name):
                bound = draft.bound(name, getattr(preview.mapping, name), partial(settle, name))
                choose(label, list(habits), format_func=habits.__getitem__, **bound)
        for word in sorted(words.statuses, key=lambda w: bool(words.statuses[w]))[:_MOST_WORDS]:
            bound = draft.bound(
                f"status {word}", words.statuses[word], partial(match, "statuses", word)
            )
            choose(escape(f"Status {word}"), get_args(ExportedStatus), **bound)
        for word in sorted(words.units, key=lambda w: bool(words.units[w]))[:_MOST_WORDS]:
            hours = words.units[word]
            options = dict.fromkeys([*_UNITS, *_LONGER_UNITS, *([hours] if hours else [])])
            bound = draft.bound(f"unit {word}", hours, partial(match, "units", word))
            choose(escape(f"Unit of {word}"), list(options), format_func=_unit_name, **bound)


def _unit_name(hours: float) -> str:
    return _UNITS.get(hours, f"{hours:g} hours each")
