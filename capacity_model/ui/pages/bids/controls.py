"""What the planner gives the Bids page: the chances, and the word to plan the futures."""

import streamlit as st

from capacity_model.jobs.runner import Job
from capacity_model.store.background.bids import Bidding, saved_outlook
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.bids.findings import Outlook
from capacity_model.studies.bids.futures import chances_of, draws
from capacity_model.studies.bids.options import BIDS_OPTIONS
from capacity_model.studies.bids.words import HOW_TO_BEGIN
from capacity_model.tables.editing.decisions import chances_grid
from capacity_model.ui.editors.grid_editor import edit_grid
from capacity_model.ui.shell.editing import undo_button
from capacity_model.ui.shell.progress import is_shown_running
from capacity_model.ui.shell.session import may_edit, services, solve_options
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import counted


def ask_for_outlook(scenario: Scenario) -> Outlook | None:
    """The outlook as it stands, under what starts the study or follows it."""
    store, bidding = services().store, Bidding(services().store, services().jobs, scenario)
    _stop_superseded(scenario, bidding.job)
    if not (bids := chances_of(scenario.plant)):
        st.info(escape(HOW_TO_BEGIN))
        return None
    if is_shown_running(bidding.job, _progress_line, key="stop_bids"):
        return saved_outlook(store, scenario)
    outlook = saved_outlook(store, scenario)
    if outlook is None or not outlook.finished:
        futures = counted(draws(scenario.plant), "future")
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            offer_to_plan(scenario, "Plan the futures", primary=True)
            st.markdown(
                "The study was stopped. Planning again starts from the plans that it found."
                if outlook
                else f"See whom to hire now, with {counted(len(bids), 'bid')} still to be won or "
                f"lost. This plans {futures}.",
                width="stretch",
            )
    return outlook


def offer_to_plan(scenario: Scenario, label: str, *, primary: bool = False) -> None:
    st.button(
        label,
        type="primary" if primary else "secondary",
        disabled=not may_edit(),
        on_click=_start,
        args=(scenario.id,),
        help="With the sidebar’s gap and time limit, if you have changed them.",
    )


def edit_chances(scenario: Scenario) -> None:
    st.subheader("Win chances", anchor=False)
    if not chances_grid(scenario.plant).rows:
        st.caption("No proposal is included. Add one on Data, or include one on Decisions.")
        return
    st.caption("A blank is certain. Chances change no plan on the other pages.")
    with st.container(width=620):
        edit_grid(scenario, "chances", chances_grid)
    with st.container(horizontal=True, vertical_alignment="center"):
        undo_button(scenario)


def _start(scenario_id: int) -> None:
    """The latest version: the click that starts the study may also have saved a chance."""
    if scenario := services().store.get(scenario_id):
        options = BIDS_OPTIONS if solve_options().may_stop_early else solve_options()
        job = Bidding(services().store, services().jobs, scenario).start(options)
        st.session_state["bids_job"] = scenario.id, job


def _stop_superseded(scenario: Scenario, current: Job | None) -> None:
    """Free the cores of a study that this tab began for chances that have since been edited."""
    scenario_id, job = st.session_state.get("bids_job", (None, None))
    if scenario_id == scenario.id and job is not current and not job.finished:
        job.stop()


def _progress_line(job: Job) -> str:
    if not job.published or job.published[-1]:
        return f"Planning each future · {job.seconds:.0f} s"
    return f"Trying headcounts, so the advice may still change · {job.seconds:.0f} s"
