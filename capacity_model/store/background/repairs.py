"""Planning the roughly priced repairs of an impossible scenario further, in the background."""

from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from functools import partial

from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.optimise.repair.ranking import ranked
from capacity_model.plan import SolveOptions
from capacity_model.plan.best_result import best_of
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.tasks import find_plan

_REFINED = "refined_repairs"


class Refining:
    def __init__(self, store: Store, jobs: JobRunner, scenario: Scenario) -> None:
        self._store = store
        self._jobs = jobs
        self._scenario = scenario
        self._key = _REFINED, scenario.fingerprint

    @property
    def job(self) -> Job | None:
        """The job that is running, or that lately finished."""
        return self._jobs.latest(self._key)

    @property
    def tried(self) -> bool:
        return self.job is not None or bool(self._store.study(*self._key, bool))

    def start(self, options: SolveOptions) -> None:
        self._jobs.start(self._key, partial(self._refine, options))

    def _refine(self, options: SolveOptions, job: Job) -> None:
        if (result := self._store.result(self._scenario)) is None:
            return
        repairs = list(result.repairs)
        tasks = {
            at: job.submit(find_plan, repair.plant, options, repair.result.plan)
            for at, repair in enumerate(repairs)
            if repair.rough
        }
        for at, task in tasks.items():
            with suppress(CancelledError):
                better = best_of(repairs[at].result, task.result())
                repairs[at] = replace(repairs[at], result=better)
        self._store.save_result(self._scenario.plant, replace(result, repairs=ranked(repairs)))
        self._store.save_study(*self._key, True)
