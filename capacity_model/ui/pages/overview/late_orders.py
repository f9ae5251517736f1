"""Each late order with its cause, and at a click what would put it on time."""

import streamlit as st

from capacity_model.plan import Result
from capacity_model.reports.results.causes import late_causes
from capacity_model.reports.results.timeline import late_table
from capacity_model.store.background.on_time import Curing
from capacity_model.store.keeping import Keeping
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.on_time import words
from capacity_model.studies.on_time.solving import Cure
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.editing import (
    as_seen,
    attempt_as_shown,
    undo_button,
)
from capacity_model.ui.shell.progress import follow_job
from capacity_model.ui.shell.session import may_edit, services, solve_options
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import money

_ROWS = 10
_WIDTHS = {"Order": 1, "Customer": 1.4, "Due": 1.3, "Ends": 1.3, "Costs": 1.3, "Why": 5}
_BUTTON_WIDTH = 1.5
_ASKED = "put_on_time"


def show_late_orders(scenario: Scenario, result: Result, keeping: Keeping) -> None:
    assert result.plan is not None
    if words.is_a_cure(scenario.last_change):
        with st.container(horizontal=True, vertical_alignment="center"):
            undo_button(scenario)
    if not (causes := late_causes(scenario.plant, result.plan)):
        return
    table, currency = late_table(causes), scenario.plant.settings.currency
    if "Costs" in table:
        table["Costs"] = [money(cost, currency) for cost in table["Costs"]]
    curing = Curing(services().jobs, scenario, result, keeping.record)
    widths = [*(_WIDTHS[name] for name in table.columns), _BUTTON_WIDTH]
    rows = answers.one_screenful(table.to_numpy().tolist(), "Late orders", _ROWS)
    with st.container(gap="xsmall"):
        for column, name in zip(st.columns(widths, gap="xsmall"), table.columns, strict=False):
            column.markdown(f":small[**{name}**]")
        for row in rows:
            *columns, action = st.columns(widths, gap="xsmall", vertical_alignment="center")
            for column, text in zip(columns, row, strict=True):
                column.markdown(f":small[{escape(text)}]" if text else "")
            action.button(
                "Put on time",
                key=f"on time {scenario.id} {row[0]}",
                disabled=not may_edit(),
                on_click=_ask,
                args=(curing, row[0]),
                width="stretch",
            )
            if st.session_state.get(_ASKED) == row[0]:
                _show_cure(scenario, result, curing, row[0])


def _ask(curing: Curing, order: str) -> None:
    job = curing.job(order)
    if job is None or job.result is None or job.should_stop():
        curing.start(order, solve_options())
    st.session_state[_ASKED] = order


def _show_cure(scenario: Scenario, result: Result, curing: Curing, order: str) -> None:
    if (job := curing.job(order)) is None:
        return
    with st.container(border=True, gap="xsmall"):
        if not job.finished:
            doing = f"Planning {escape(order)} to a hard deadline"
            follow_job(job, lambda job: f"{doing} · {job.seconds:.0f} s", key="stop_curing")
        elif job.error is not None:
            st.error(escape(f"Planning failed: {job.error} Your data and plans are safe."))
        elif (cure := job.result) is None:
            st.markdown("Stopped before there was an answer.")
        else:
            answers.lead(*words.cure_in_words(scenario.plant, result, cure))
            if cure.result is not None:
                _offer_apply(scenario, result, cure)


def _offer_apply(scenario: Scenario, result: Result, cure: Cure) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Apply",
            key=f"cure {as_seen(scenario)} {cure.order}",
            type="primary",
            disabled=not may_edit(),
            on_click=_apply,
            args=(scenario, cure),
        )
        answers.show_how_sure(*words.how_sure(scenario.plant, result, cure), key="cure_proof")


def _apply(seen: Scenario, cure: Cure) -> None:
    plant = cure.plant
    assert plant is not None
    store, change = services().store, words.change_in_words(seen.plant, cure)
    attempt_as_shown(seen, lambda now: store.update(now, plant, change, hold=cure.result))
