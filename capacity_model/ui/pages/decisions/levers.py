"""The main levers. One that is switched back restores what the board started from."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from capacity_model.plant import Plant, edits
from capacity_model.plant.usual_load import suggested_load
from capacity_model.reports.results.risk import uncertain_activities
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.quote.proposals import proposals_of
from capacity_model.ui.editors.setting_fields import setting_field
from capacity_model.ui.shell.controls import control, percent_field
from capacity_model.ui.shell.editing import as_seen, edit_plant
from capacity_model.ui.widgets.text import escape

Switch = Callable[[Plant, bool, Plant], Plant]


def show_levers(scenario: Scenario, start: Plant) -> None:
    switch, setting = partial(_switch, scenario, start), partial(setting_field, scenario)
    switch(
        "Subcontracting",
        lambda plant: bool(edits.buyable_parts(plant)),
        edits.with_subcontracting,
        "Whether a part that has a Subcontract price may be bought. One set to always still is.",
    )
    switch(
        "Overtime",
        edits.has_overtime,
        edits.with_overtime,
        "Whether the work centres that have Overtime hours may use them.",
    )
    after = "after the fixed periods."
    setting("no_layoffs", st.toggle, "No layoffs", help=f"No headcount falls {after}")
    setting("hiring_freeze", st.toggle, "Hiring freeze", help=f"No headcount rises {after}")
    _show_numbers(scenario)
    _show_usual_load(scenario)
    _show_proposals(scenario, start)


def _switch(
    scenario: Scenario,
    start: Plant,
    label: str,
    is_on: Callable[[Plant], bool],
    switched: Switch,
    meaning: str,
) -> None:
    def save(on: bool) -> None:
        change = f"{label} {'on' if on else 'off'}"
        edit_plant(scenario, lambda plant: switched(plant, on, start), change)

    on = is_on(scenario.plant)
    idle = not on and not is_on(switched(scenario.plant, True, start))
    meaning += " This plant has none." * idle
    st.toggle(label, on, help=meaning, disabled=idle, **control(f"{label} {scenario.id}", on, save))


def _show_numbers(scenario: Scenario) -> None:
    plant, number = scenario.plant, partial(setting_field, scenario, widget=st.number_input)
    left, right = st.columns(2, gap="xsmall")
    with left:
        meaning = "Fixed capacity: nobody is hired or let go in this many first periods."
        number("fixed_capacity_periods", label="Fixed (FC)", min_value=0, step=1, help=meaning)
        meaning = (
            "In the fixed periods, each work centre keeps hours free for this many jobs to run "
            "long at once. More is safer, and costs more."
        )
        number("gamma", label="Gamma", min_value=0.0, step=1.0, format="%g", help=meaning)
    with right:
        meaning = "Minimum employment: whoever is hired stays for at least this many periods."
        number(
            "minimum_employment_periods", label="Hires stay (ME)", min_value=0, step=1, help=meaning
        )
        _show_steady_work(scenario)
    if plant.settings.gamma and not uncertain_activities(plant):
        st.caption("Gamma does nothing without fixed periods and deviations.")


def _show_steady_work(scenario: Scenario) -> None:
    def save(share: float | None) -> None:
        if share is not None:
            edit = partial(edits.with_steady_share, share=share)
            edit_plant(scenario, edit, f"Steady work {100 * share:g}%")

    percent_field(
        *("Steady work %", f"steady work {scenario.id}", edits.steady_share(scenario.plant), save),
        placeholder="varies",
        help="Min intensity, for every work centre: once started, a job does at least this share "
        "of its hours there in each period.",
    )


def _show_usual_load(scenario: Scenario) -> None:
    def save(share: float | None) -> None:
        change = "No Usual load" if share is None else f"Usual load {100 * share:g}%"
        edit_plant(scenario, lambda plant: plant.with_settings(usual_load=share), change)

    settings, suggested = scenario.plant.settings, suggested_load(scenario.plant)
    left, right = st.columns(2, gap="xsmall", vertical_alignment="bottom")
    with left:
        percent_field(
            *("Usual load %", f"usual load {scenario.id}", settings.usual_load, save),
            max_value=200.0,
            step=5.0,
            placeholder="none",
            help="After the fixed periods, new orders are expected to fill each work centre to "
            "this share of today’s regular hours. With 0, or none, the work ends with the order "
            "book.",
        )
    if settings.fixed_capacity_periods >= settings.periods:
        right.caption("Counts after the fixed periods.")
    elif suggested and settings.usual_load is None:
        right.button(
            f"Try {suggested:.0%}",
            key=f"suggested load {as_seen(scenario)}",
            on_click=save,
            args=(round(suggested, 12),),
            help="That is what is booked for the next quarter.",
            width="stretch",
        )


def _show_proposals(scenario: Scenario, start: Plant) -> None:
    planned = {order.name: order.include != "no" for order in proposals_of(scenario.plant)}
    if not planned:
        return

    def save(chosen: list[str]) -> None:
        flipped = {name: not now for name, now in planned.items() if now != (name in chosen)}
        planned.update(flipped)  # the next click may come before the page is drawn again
        edit_plant(scenario, partial(edits.with_inclusion, included=flipped, like=start))

    lit = [name for name, now in planned.items() if now]
    with st.container(key="board_proposals"):
        st.pills(
            "Proposals",
            list(planned),
            selection_mode="multi",
            default=lit,
            format_func=escape,
            **control(f"proposals {scenario.id} {hash(tuple(planned))}", lit, save),
            wrap=True,
            help="Those that are lit are planned. Click one to leave it out, or to bring it in.",
        )
