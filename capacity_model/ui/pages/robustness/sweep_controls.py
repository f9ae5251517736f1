"""What the planner asks of the Robustness page: a sweep, and the risk that they accept."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from capacity_model.jobs.runner import Job
from capacity_model.reports.results.risk import DISTRIBUTIONS, Distribution
from capacity_model.reports.results.risk_words import MEANINGS
from capacity_model.store.background.sweep import Sweeps
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.sweep.findings import Sweep
from capacity_model.studies.sweep.gammas import full_protection, proposed_gammas, proposed_options
from capacity_model.studies.sweep.options import gamma_label, read_gammas
from capacity_model.studies.sweep.words import ACCEPTED_RISK
from capacity_model.ui.shell.controls import control, percent_field
from capacity_model.ui.shell.drafts import Personal
from capacity_model.ui.shell.progress import is_shown_running
from capacity_model.ui.shell.session import services, tell, value_of
from capacity_model.wording import counted


@dataclass(frozen=True)
class Appetite:
    distribution: Distribution = "uniform"
    accepted: float = ACCEPTED_RISK


def ask_for_sweep(scenario: Scenario) -> Sweep | None:
    """The sweep as it stands, under the form that starts one or the line that follows it."""
    sweeps = Sweeps(services().store, services().jobs, scenario)
    if is_shown_running(sweeps.job, _progress_line, key="stop_sweep"):
        return sweeps.saved()
    sweep = sweeps.saved()
    _form(scenario, sweeps, sweep)
    if sweep is not None and sweep.waiting:
        st.warning(
            f"The sweep was stopped with {counted(len(sweep.waiting), 'value')} still to plan. "
            "**Run the sweep** goes on from there."
        )
    return sweep


def ask_for_appetite(*, with_limit: bool) -> Appetite:
    appetite = _appetite().read()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if with_limit:
            percent_field(
                "Risk you accept (%)",
                *("accepted risk", appetite.accepted, lambda share: _save(accepted=share)),
                help="The chance that any work centre is overloaded in any fixed period.",
                width=170,
            )
        st.segmented_control(
            "How jobs run long",
            DISTRIBUTIONS,
            format_func=str.capitalize,
            required=True,
            default=appetite.distribution,
            **control(
                "distribution", appetite.distribution, lambda chosen: _save(distribution=chosen)
            ),
        )
        st.caption(MEANINGS[appetite.distribution], width=400)
    return appetite


def _appetite() -> Personal[Appetite]:
    # A store from before drafts were personal holds one for everybody.
    usual = services().store.preference("risk_appetite", Appetite)
    return Personal("risk", Appetite, usual or Appetite())


def _save(**changes: Any) -> None:
    _appetite().save(replace(_appetite().read(), **changes))


def _form(scenario: Scenario, sweeps: Sweeps, sweep: Sweep | None) -> None:
    options = sweep.options if sweep else proposed_options(scenario.plant)
    gammas = ", ".join(map(gamma_label, sweep.gammas if sweep else proposed_gammas(scenario.plant)))
    # Another plant or another saved sweep needs new widgets, or they would keep what was typed.
    key = f"sweep_{hash((scenario.fingerprint, gammas, options))}"

    def start() -> None:
        typed, gap, seconds = (value_of(f"{key}_{name}") for name in ("gammas", "gap", "seconds"))
        try:
            wanted = read_gammas(typed) if typed.strip() else proposed_gammas(scenario.plant)
        except ValueError as error:
            tell(str(error))
        else:
            sweeps.start(wanted, replace(options, gap=gap / 100, time_limit=seconds))

    with st.form(key), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            f"Gamma values (full protection is {full_protection(scenario.plant):,})",
            gammas,
            key=f"{key}_gammas",
            placeholder="Blank: a few from 0 up to full protection",
            help="Separate them with commas. 0.5 is half a job. Past full protection, Gamma "
            "changes nothing. A Gamma in the Calendar beats these.",
        )
        st.number_input(
            "Gap for each (%)",
            min_value=0.0,
            max_value=50.0,
            value=round(options.target_gap * 100, 10),
            step=0.1,
            key=f"{key}_gap",
            help="How close to the best possible each plan must be proven. Smaller takes longer.",
            width=150,
        )
        st.number_input(
            "Seconds for each",
            min_value=1.0,
            max_value=86_400.0,
            value=float(options.seconds),
            step=10.0,
            format="%.0f",
            key=f"{key}_seconds",
            width=150,
        )
        st.form_submit_button(
            "Run the sweep", on_click=start, type="secondary" if sweep else "primary"
        )


def _progress_line(job: Job) -> str:
    if not job.published:
        return f"Starting · {job.seconds:.0f} s"
    if waiting := job.published[-1]:
        return f"{counted(len(waiting), 'value')} still to plan · {job.seconds:.0f} s"
    return f"Improving the plans, so the figures may still change · {job.seconds:.0f} s"
