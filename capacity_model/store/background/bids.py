"""Planning a scenario's futures in the background, and saving the outlook as it grows."""

from dataclasses import replace
from functools import partial
from math import inf

from capacity_model.jobs.pool import cores
from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import SolveOptions
from capacity_model.plan.best_result import unproven
from capacity_model.plan.check import carried_over
from capacity_model.plant import Plant
from capacity_model.reports.documents.document import Section
from capacity_model.store.background.study import Study
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.offers import offer
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.bids.findings import Outlook
from capacity_model.studies.bids.futures import chances_of
from capacity_model.studies.bids.meeting import advice_section
from capacity_model.studies.bids.solving import run_bids

_STUDY = "bids"
_SECONDS_BETWEEN_SAVES = 1.0  # an outlook holds a plan for each future


def saved_outlook(store: Store, scenario: Scenario) -> Outlook | None:
    return store.study(_STUDY, _key(scenario.plant), Outlook)


def save_outlook(store: Store, plant: Plant, outlook: Outlook) -> None:
    store.save_study(_STUDY, _key(plant), outlook)


def _key(plant: Plant) -> str:
    """Without the chances of Committed orders, so that no outlook is found that counted them."""
    won = (replace(o, win_chance=None) if o.status == "Committed" else o for o in plant.orders)
    return fingerprint(replace(plant, orders=tuple(won)))


def advice_sections(store: Store, scenario: Scenario) -> list[Section]:
    """For the meeting report. Empty unless this very plant has been given advice."""
    outlook = saved_outlook(store, scenario)
    return [advice_section(scenario.plant, outlook)] if outlook and outlook.now is not None else []


class Bidding(Study):
    """Scenarios with the same plant and chances share one outlook, and one job."""

    KIND = _STUDY

    def __init__(self, store: Store, jobs: JobRunner, scenario: Scenario) -> None:
        self._scenario = scenario
        super().__init__(store, jobs, scenario.fingerprint)

    def start(self, options: SolveOptions) -> Job:
        return self._jobs.start(self._key, partial(self._run, options))

    def _run(self, options: SolveOptions, job: Job) -> None:
        plant, saved_at = self._scenario.plant, -inf
        earlier = saved_outlook(self._store, self._scenario)

        def save(outlook: Outlook) -> None:
            # Earlier advice stands until there is new advice, or a full answer without any.
            if (
                not (earlier and earlier.now is not None and outlook.now is None)
                or outlook.finished
            ):
                save_outlook(self._store, plant, outlook)
            job.publish(outlook.waiting)

        def save_now_and_then(outlook: Outlook) -> None:
            nonlocal saved_at
            if job.seconds >= saved_at + _SECONDS_BETWEEN_SAVES or not outlook.waiting:
                save(outlook)
                saved_at = job.seconds

        starts = {f.won: f.result for f in (earlier.futures if earlier else ()) if f.result}
        if own := self._store.result(self._scenario):
            starts.setdefault(tuple(chances_of(plant)), own)
        outlook = run_bids(
            job,
            plant,
            options,
            save_now_and_then,
            starts=starts,
            workers=cores(),
            should_stop=job.should_stop,
        )
        for future in outlook.futures:  # the one in which every bid is won is the scenario itself
            if future.won == tuple(chances_of(plant)) and future.result and future.result.plan:
                offer(self._store, plant, unproven(carried_over(plant, future.result.plan)))
        save(outlook)
