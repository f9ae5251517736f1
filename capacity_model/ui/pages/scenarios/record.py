"""The plan of record: making one, what has changed since, and the earlier ones."""

from functools import partial

import streamlit as st

from capacity_model.plan import Result
from capacity_model.reports.documents.document import Section
from capacity_model.reports.documents.plan_workbook import write_workbook
from capacity_model.store.database.records import Record
from capacity_model.store.keeping import Keeping, is_superseded, set_allowance
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.keep_plan.findings import Changes, changes_since
from capacity_model.studies.keep_plan.report import changes_section, changes_table
from capacity_model.studies.keep_plan.words import changes_in_words, price_in_words
from capacity_model.ui.pages.scenarios.closing import close_button
from capacity_model.ui.shell.answers import offer_workbook, show_text_table
from capacity_model.ui.shell.controls import percent_field
from capacity_model.ui.shell.editing import attempt_as_shown
from capacity_model.ui.shell.keeping import show_price
from capacity_model.ui.shell.session import may_edit, services, tell
from capacity_model.ui.widgets.text import bullets, escape
from capacity_model.wording import day, money

TITLE = "What changed since the plan of record"


def show_record(scenario: Scenario, keeping: Keeping) -> None:
    record, result = keeping.record, keeping.shown
    planning = services().planning.running(scenario) is not None
    planned = result if result and result.plan and not planning else None
    if record is None:
        st.markdown(
            "There is no plan of record yet. Once a plan is official, later plans stay close to "
            "it, and say what has changed."
        )
    else:
        this = " You are looking at it." * _is_the_record(scenario, keeping)
        named = f"**{escape(record.name)}**, {_made(record)}.{this}"
        if is_superseded(services().store, record):
            st.markdown(
                f"The plan of record for these periods was {named} A later one has taken over."
            )
        else:
            st.markdown(f"The plan of record is {named}")
    if planning and record:
        st.info("Planning. What has changed is shown here as soon as the plan is ready.")
    elif changes := _changes(scenario, keeping):
        st.subheader(TITLE, anchor=False)
        st.markdown(bullets(changes_in_words(changes)))
        if not (table := changes_table(changes)).empty:
            with st.expander("Every change"):
                show_text_table(table)
    if not planning:
        show_price(scenario, keeping)
    with st.container(horizontal=True):
        if not _is_the_record(scenario, keeping):
            st.button(
                "Make this the plan of record",
                icon=":material/verified:",
                disabled=planned is None or not may_edit(),
                on_click=_make_record,
                args=(scenario, planned),
            )
        close_button(scenario, planned=planned is not None)
        if record is not None:
            _show_records(keeping.allowance)


def report_sections(scenario: Scenario, keeping: Keeping) -> list[Section]:
    """For the meeting report."""
    changes, record = _changes(scenario, keeping), keeping.record
    if record is None:
        return []
    named = f"{record.name}, made official on {day(record.made)}"
    kept = keeping.kept if keeping.wanted else None
    if changes is None:
        price = [price_in_words(scenario.plant, kept)] if kept and kept.price >= 0.5 else []
        return [Section("", [f"This is the plan of record: {named}.", *price])]
    section = changes_section(TITLE, scenario.plant, changes, kept)
    return [Section(TITLE, [f"The plan of record is {named}.", *section.blocks])]


def _is_the_record(scenario: Scenario, keeping: Keeping) -> bool:
    record, result = keeping.record, keeping.shown
    if record is None or result is None:
        return False
    return record.fingerprint == scenario.fingerprint and result.plan == record.plan


def _changes(scenario: Scenario, keeping: Keeping) -> Changes | None:
    record, plan = keeping.record, keeping.shown.plan if keeping.shown else None
    if record is None or plan is None or _is_the_record(scenario, keeping):
        return None
    return changes_since(record.plant, record.plan, scenario.plant, plan)


def _made(record: Record) -> str:
    author = f" by {escape(record.author)}" if record.author else ""
    return f"made official on {day(record.made)}{author}"


def _make_record(seen: Scenario, result: Result) -> None:
    if attempt_as_shown(seen, lambda scenario: services().store.make_record(scenario, result)):
        tell(f"{seen.name} is now the plan of record.", good=True)


def _show_records(allowance: float) -> None:
    store = services().store
    with st.popover("Allowance", icon=":material/tune:"):
        percent_field(
            "Keeping the plan may cost this much more than the cheapest (%)",
            *("allowance", allowance, partial(set_allowance, store)),
            max_value=max(50.0, round(allowance * 100, 10)),
            step=0.1,
            disabled=not may_edit(),
        )
    earlier = st.popover("Plans of record", icon=":material/inventory_2:", on_change="rerun")
    for record in store.records() if earlier.open else ():
        with earlier.container(horizontal=True, vertical_alignment="center", width=620):
            cost = escape(money(record.plan.total_cost, record.plant.settings.currency))
            st.markdown(f"**{escape(record.name)}**, {_made(record)}: {cost}", width="stretch")
            write = partial(
                write_workbook, plant=record.plant, result=record.result, name=record.name
            )
            offer_workbook("Download", f"{record.name} plan of record {record.id}", write)
