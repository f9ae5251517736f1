"""Every scenario, with the state of its plan."""

import streamlit as st

from capacity_model.store.background.plan import is_final
from capacity_model.store.keeping import Keeping, is_superseded, keeping_of
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.progress import follow_job
from capacity_model.ui.shell.session import may_edit, services, solve_options, switch_to
from capacity_model.ui.shell.sidebar import plan_state
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import counted, money


def show_scenarios(current: Scenario) -> None:
    store, planning = services().store, services().planning
    names = store.names()
    scenarios = list(filter(None, map(store.get, names)))
    running = {each.id: job for each in scenarios if (job := planning.running(each))}
    for scenario in scenarios:
        origin = names.get(scenario.copied_from or 0)
        _show_row(scenario, origin, scenario.id == current.id, scenario.id in running)
    if running:
        job, waiting = next(iter(running.values())), counted(len(running), "scenario")
        with st.container(width=240):
            follow_job(job, lambda _: f"Planning {waiting}.", key="stop_first")
    elif len(scenarios) > 1:
        options = solve_options()
        free = (each for each in scenarios if store.held_result(each) is None)
        unplanned = [
            each
            for each in free
            if not is_final(each.plant, keeping_of(store, each).cheapest, options)
        ]
        st.button(
            "Plan all",
            disabled=not (unplanned and may_edit()),
            on_click=_plan_all,
            args=(unplanned,),
        )


def _plan_all(scenarios: list[Scenario]) -> None:
    for scenario in scenarios:
        services().planning.start(scenario, solve_options())


def _show_row(scenario: Scenario, origin: str | None, is_open: bool, planning: bool) -> None:
    keeping = keeping_of(services().store, scenario)
    result = keeping.shown
    with st.container(border=True):
        words, state, action = st.columns([6, 3, 1.3], gap="medium", vertical_alignment="center")
        about = [scenario.note, f"Copied from {origin}." if origin else ""]
        last = services().store.history(scenario.id, 1)
        about += [f"Changed {change.when_and_who}." for change in last if change.author]
        details = f"  \n:gray[{escape(' '.join(about))}]" if any(about) else ""
        words.markdown(f"**{escape(scenario.name)}**{_badge(scenario, keeping)}{details}")
        if planning:
            state.markdown("Planning…")
        elif result is not None and result.total_cost is not None:
            cost = money(result.total_cost, scenario.plant.settings.currency)
            state.markdown(f"Total cost **{escape(cost)}**{' (draft)' * result.draft}")
        else:
            state.markdown(f":gray[{plan_state(scenario, result)}]")
        if is_open:
            action.badge("Current")
        else:
            key = f"open_{scenario.id}"
            action.button("Open", key=key, on_click=switch_to, args=(scenario.id,))


def _badge(scenario: Scenario, keeping: Keeping) -> str:
    record, shown = keeping.record, keeping.shown
    if record is None or shown is None or shown.plan != record.plan:
        return ""
    if (record.scenario_id, record.fingerprint) != (scenario.id, scenario.fingerprint):
        return ""
    if is_superseded(services().store, record):
        return " :gray-badge[Earlier plan of record]"
    return " :green-badge[Plan of record]"
