"""What can be done with a scenario as a whole: start, copy, rename, download and delete it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from capacity_model.reports.documents.plan_workbook import write_workbook
from capacity_model.store import samples
from capacity_model.store.scenarios import LONGEST_NAME, Scenario, Store
from capacity_model.ui.pages.compare.choice import remember_choice
from capacity_model.ui.shell.answers import offer_workbook
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.editing import attempt
from capacity_model.ui.shell.keeping import shown_result
from capacity_model.ui.shell.navigation import page
from capacity_model.ui.shell.session import may_edit, open_new, services, tell, this_tab
from capacity_model.ui.widgets.text import bullets

_CHANGES_SHOWN = 100


def starting_points() -> None:
    """Buttons that open a sample or a blank plant, and leave every other scenario as it is."""
    for label, icon, create in [
        ("Open case study", "factory", samples.add_case_study),
        ("Open small shop", "construction", samples.add_small_shop),
        ("Open small sample", "school", samples.add_small_plant),
        ("Start from nothing", "add", samples.add_blank_plant),
    ]:
        st.button(
            label,
            icon=f":material/{icon}:",
            disabled=not may_edit(),
            on_click=_open,
            args=(create,),
        )


def what_ifs_button() -> None:
    """Leads to Compare, with the case study as the baseline of all three."""
    pressed = st.button(
        "Add the thesis's three what-ifs",
        icon=":material/alt_route:",
        disabled=not may_edit(),
        help="On the case study, each building on the last: make PJ01's part F in-house, accept "
        "PJ26, and postpone PJ26 to period 14.",
    )
    if pressed:
        open_new(_add_what_ifs)
        st.switch_page(page("Compare"))


def copy_button(scenario: Scenario) -> None:
    st.button(
        "Copy scenario",
        icon=":material/content_copy:",
        disabled=not may_edit(),
        on_click=_copy,
        args=(scenario,),
        help="Try a what-if on a copy: its changes are marked, and it can be compared with this.",
    )


def download_button(scenario: Scenario) -> None:
    """The plant's workbook, with its plan if it has a current one."""
    result = shown_result(scenario)
    planned = result if result is not None and result.plan is not None else None
    write = partial(
        write_workbook, plant=scenario.plant, result=planned, name=scenario.name, note=scenario.note
    )
    offer_workbook("Download scenario", scenario.name, write)


def name_and_note(scenario: Scenario) -> None:
    for field, widget in [
        ("name", partial(st.text_input, max_chars=LONGEST_NAME)),
        ("note", partial(st.text_area, height=68, placeholder="What question does it answer?")),
    ]:
        text, save = getattr(scenario, field), partial(_describe, scenario, field)
        saved = control(f"{field} {scenario.id}", text, save)
        widget(field.capitalize(), text, disabled=not may_edit(), **saved)


def delete_button(scenario: Scenario) -> None:
    st.button(
        "Delete",
        key=f"delete {scenario.id}",
        icon=":material/delete:",
        disabled=not may_edit(),
        on_click=_delete,
        args=(scenario,),
        help="Moves it to the bin, from where it can be brought back.",
    )


def history_button(scenario: Scenario) -> None:
    if changes := services().store.history(scenario.id, _CHANGES_SHOWN):
        with st.popover("History", icon=":material/history:"):
            lines = [f"{change.when_and_who}: {change.words}" for change in changes]
            st.markdown(bullets(lines, _CHANGES_SHOWN))


def _open(create: Callable[[Store], Scenario]) -> None:
    open_new(create)


def _add_what_ifs(store: Store) -> Scenario:
    chain = samples.add_what_ifs(store)
    remember_choice([scenario.id for scenario in chain], chain[-1])
    return chain[-1]


def _copy(seen: Scenario) -> None:
    def copy(store: Store) -> Scenario:
        latest = store.get(seen.id) or seen
        return store.create(f"{latest.name} copy", latest.plant, copied_from=seen.id)

    open_new(copy)


def _describe(seen: Scenario, field: str, text: str) -> None:
    def describe(scenario: Scenario) -> Scenario:
        texts = {"name": scenario.name, "note": scenario.note, field: text}
        return services().store.describe(scenario, **texts)

    attempt(seen, describe)


def _delete(seen: Scenario) -> None:
    if attempt(seen, services().store.delete):
        this_tab().scenario_id = seen.copied_from
        tell(f"{seen.name} is in the bin, at the foot of this page.", good=True)
