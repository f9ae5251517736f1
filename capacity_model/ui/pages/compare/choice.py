"""Which scenarios the Compare page sets side by side, and the solving that it asks for.

The choice lives in the address, as `?compare=1-2-3`, baseline first, so that a link keeps it.
"""

from collections.abc import Sequence

import streamlit as st

from capacity_model.jobs.runner import Job
from capacity_model.plan.in_force import periods_between
from capacity_model.store.background.compare import Comparing
from capacity_model.store.keeping import keeping_of, record_for
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.compare.findings import MOST, Alternative, contrast
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.no_plan import plan_itself
from capacity_model.ui.shell.progress import is_shown_running
from capacity_model.ui.shell.session import may_edit, services, solve_options
from capacity_model.ui.widgets.address import put_in_address
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import counted, listed

_ADDRESS = "compare"


def choose_scenarios(current: Scenario) -> list[Scenario]:
    """The baseline, then the scenarios to set against it."""
    store = services().store
    names = store.names()
    baseline, *others = chosen = _chosen(current, names)
    remember_choice(chosen, current)
    put_in_address("Compare", _ADDRESS, chosen)
    # The browser remembers a choice by its label, so other choices or names need new widgets.
    version = hash((current.id, baseline, *names.items()))
    left, right = st.columns([1, 2])
    left.selectbox(
        "Baseline",
        names,
        index=list(names).index(baseline),
        format_func=names.__getitem__,
        **control(
            f"baseline {version}",
            baseline,
            lambda first: remember_choice([first, *chosen], current),
        ),
    )
    right.multiselect(
        "Compare with",
        [number for number in names if number != baseline],
        default=others,
        format_func=names.__getitem__,
        max_selections=MOST - 1,
        placeholder=f"Choose up to {MOST - 1} scenarios",
        **control(
            f"others {version}", others, lambda rest: remember_choice([baseline, *rest], current)
        ),
    )
    return list(filter(None, map(store.get, chosen)))


def settle_comparison(scenarios: Sequence[Scenario]) -> list[Alternative]:
    """The alternatives as they stand, under a line that says what solving is left to do."""
    comparing = Comparing(services().store, services().jobs, scenarios)
    for scenario in scenarios:
        plan_itself(scenario)
    job = comparing.job
    planning = next(filter(None, map(services().planning.running, scenarios)), None)
    alternatives = comparing.alternatives()
    unplanned = [
        one.name for one in alternatives if one.result is None or one.result.status == "no_plan"
    ]
    if job is None and not unplanned and not comparing.settled and may_edit():
        comparing.start(solve_options())
        job = comparing.job
    doing = "Planning" if unplanned else "Looking for cheaper plans to offer"
    waiting = _follow(job, doing) or _follow(planning, "Planning")
    if unplanned and not waiting:
        st.info(escape(f"There is no current plan for {listed(unplanned)}."))
        st.button(
            "Plan and compare", type="primary", on_click=comparing.start, args=(solve_options(),)
        )
    elif not (waiting or comparing.settled):
        st.warning("Neither plan has been tried from the other’s, so one may be luckier.")
        st.button("Look for cheaper plans", on_click=comparing.start, args=(solve_options(),))
    keepings = {each.name: keeping_of(services().store, each) for each in scenarios}
    if dearer := [name for name, k in keepings.items() if k.wanted and k.kept and k.kept.price]:
        elsewhere = f"The other pages show {listed(dearer)} kept to the plan of record"
        st.caption(escape(f"The cheapest plans are compared here. {elsewhere}, which costs more."))
    return alternatives


def offer_refine(scenarios: Sequence[Scenario], alternatives: Sequence[Alternative]) -> None:
    baseline, *others = alternatives
    contrasts = [contrast(baseline, other) for other in others]
    if all(found is None or found.exact for found in contrasts):
        return
    comparing, options = Comparing(services().store, services().jobs, scenarios), solve_options()
    st.button(
        "Refine",
        icon=":material/manage_search:",
        on_click=lambda: comparing.start(options, refine=True),
        disabled=comparing.job is not None and not comparing.job.finished,
        help=f"Spend up to {options.seconds:.0f} s more on each plan, to narrow the gaps. "
        "A cheaper plan is offered, not put in its place.",
    )


def _follow(job: Job | None, doing: str) -> bool:
    def describe(job: Job) -> str:
        return f"{doing} · {counted(len(job.running_tasks), 'solve')} running · {job.seconds:.0f} s"

    return is_shown_running(job, describe, key="stop_comparing")


def _chosen(current: Scenario, names: dict[int, str]) -> list[int]:
    """This tab's last choice; the address's; or this one against the record, or its origin."""
    if "compared" in st.session_state:
        made_in, last = st.session_state["compared"]
        still_wanted = current.id in (made_in, *last)
        chosen = [number for number in last if number in names and still_wanted]
    else:
        linked = list(filter(None, st.query_params.get(_ADDRESS, "").split("-")))
        by_text = {str(number): number for number in names}
        chosen = [by_text[text] for text in linked if text in by_text]
        if len(chosen) < len(linked):
            st.toast("A scenario in this link no longer exists, and is left out.", duration="long")
    if not chosen and (official := _holding_the_record(current)) not in (None, current.id):
        chosen = [number for number in (official, current.id) if number]
    if not chosen and current.copied_from in names:
        chosen = [current.copied_from, current.id]
    if not chosen:
        chosen = [current.id, *[number for number in names if number != current.id][-1:]]
    return list(dict.fromkeys(chosen))[:MOST]


def _holding_the_record(current: Scenario) -> int | None:
    """The scenario that is still exactly the plan of record, if that covers the same periods."""
    store = services().store
    record = record_for(store, current.plant)
    if record is None or periods_between(record.plant, current.plant):
        return None
    holder = store.get(record.scenario_id)
    return holder.id if holder and holder.fingerprint == record.fingerprint else None


def remember_choice(chosen: list[int], current: Scenario) -> None:
    st.session_state["compared"] = current.id, list(dict.fromkeys(chosen))
