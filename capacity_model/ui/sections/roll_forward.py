"""Moving a planned scenario on in time, into a new scenario."""

import streamlit as st

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.scenarios.store import Scenario
from capacity_model.studies.roll.findings import rolled_forward
from capacity_model.studies.roll.words import changes_in_words, rolled_name
from capacity_model.ui.frame.editing import without_cell
from capacity_model.ui.frame.session import open_new, services, solve_options
from capacity_model.ui.frame.text import bullets, escape
from capacity_model.wording import counted
from capacity_model.workbook.tables import validated


def roll_forward_button(scenario: Scenario) -> None:
    result = services().store.result(scenario)
    plan = None if result is None else result.plan
    purpose = "Start the next planning round from where this plan leaves the plant."
    pressed = st.button(
        "Roll forward",
        icon=":material/fast_forward:",
        disabled=plan is None,
        help=purpose if plan else f"{purpose} Press Plan first.",
    )
    if pressed and plan is not None:
        _ask_how_far(scenario, plan)


@st.dialog("Roll forward", width="medium")
def _ask_how_far(scenario: Scenario, plan: Plan) -> None:
    plant, unit = scenario.plant, scenario.plant.settings.period_length
    st.markdown(
        f"Takes the plan of **{escape(scenario.name)}** as followed so far, and plans again from "
        "there in a new scenario. This one stays as it is."
    )
    periods = st.number_input(
        f"{unit.capitalize()}s that have passed", 1, plant.settings.periods, 1, width=220
    )
    rolled = rolled_forward(plant, plan, periods)
    st.markdown(bullets(changes_in_words(plant, rolled, periods)))
    reading = validated(rolled.plant)
    if reading.plant is None:
        st.error(escape(f"It cannot be rolled this far. {without_cell(reading.faults[0])}"))
    elif st.button(
        "Create the scenario",
        type="primary",
        on_click=_create,
        args=(scenario, reading.plant, rolled.plan, periods),
    ):
        st.rerun()


def _create(origin: Scenario, plant: Plant, rest: Plan | None, periods: int) -> None:
    name = rolled_name(origin.name, origin.plant, periods)
    note = f"{origin.name}, rolled forward by {counted(periods, plant.settings.period_length)}."
    result = None if rest is None else Result(status="stopped", seconds=0, plan=rest)
    if scenario := open_new(lambda store: store.create(name, plant, note=note, result=result)):
        services().planning.start(scenario, solve_options())
