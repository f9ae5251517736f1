"""What the export leaves open: its two readings, its unused columns and its bad rows."""

from functools import partial

import streamlit as st

from capacity_model.tables.importing.fields import FIELDS
from capacity_model.tables.importing.mapping import UNUSED
from capacity_model.tables.importing.preview import Preview
from capacity_model.tables.importing.questions import Question
from capacity_model.ui.importing.draft import Draft
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import counted

_WIDTH = 190


def ask_questions(draft: Draft, preview: Preview) -> None:
    """Those that wait for an answer, and those that were answered in this import."""
    draft.asked |= {q.header: q for q in preview.questions if q.answer is None}
    with st.container():
        for question in (q for q in draft.asked.values() if not q.about_unused):
            _ask(draft, question)
        if columns := [q for q in draft.asked.values() if q.about_unused]:
            st.markdown("These columns are not used, but could change hours, progress or dates.")
            with st.container(horizontal=True, vertical_alignment="bottom"):
                for question in columns:
                    _ask_about_column(draft, question)
                open_ = {q.header: UNUSED for q in columns if _use_of(draft, q.header) is None}
                st.button(
                    "Use none of them", disabled=not open_, on_click=draft.answer, args=(open_,)
                )
        if rows := {line.row for line in preview.left_out if line.stops}:
            st.checkbox(
                f"Leave out the {counted(len(rows), 'row')} that cannot be used",
                help="The plan then lacks that work. You are asked again next time.",
                **draft.bound("leave out", draft.leave_out, partial(setattr, draft, "leave_out")),
            )


def show_answers(draft: Draft, preview: Preview) -> None:
    """Those that were kept from an earlier import, so that they can be changed."""
    for question in preview.questions:
        if question.header not in draft.asked and not question.about_unused:
            _ask(draft, question)


def _ask(draft: Draft, question: Question) -> None:
    def answer(choice: str) -> None:
        draft.answer({question.header: choice})

    said = draft.mapping.answers.get(question.header)
    shown = said if said in question.choices else question.answer
    bound = draft.bound(f"answer {question.header}", shown, answer)
    st.radio(escape(question.text), question.choices, index=None, horizontal=True, **bound)


def _ask_about_column(draft: Draft, question: Question) -> None:
    def answer(choice: str | None) -> None:
        columns = {ours: h for ours, h in draft.mapping.columns.items() if h != header}
        if choice in free:
            draft.change(columns=columns | {choice: header})
        elif choice:
            draft.change(columns=columns)
            draft.answer({header: choice})

    header, matched = question.header, draft.mapping.columns
    free = [c.name for c in FIELDS[draft.mapping.kind] if matched.get(c.name, header) == header]
    options, use = [*question.choices, *free], _use_of(draft, header)
    bound = draft.bound(f"answer {header}", use if use in options else None, answer)
    st.selectbox(escape(f"{header} is"), options, None, placeholder="choose", width=_WIDTH, **bound)


def _use_of(draft: Draft, header: str) -> str | None:
    ours = (name for name, theirs in draft.mapping.columns.items() if theirs == header)
    return next(ours, draft.mapping.answers.get(header))
