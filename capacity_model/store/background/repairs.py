"""Planning the roughly priced repairs of an impossible scenario further, in the background."""

from dataclasses import replace
from functools import partial

from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.optimise.repair.ranking import ranked
from capacity_model.plan import SolveOptions
from capacity_model.plan.best_result import best_of
from capacity_model.store.background.study import Study
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.tasks import Pending, find_plan


class Refining(Study):
    KIND = "refined_repairs"

    def __init__(self, store: Store, jobs: JobRunner, scenario: Scenario) -> None:
        self._scenario = scenario
        super().__init__(store, jobs, scenario.fingerprint)

    @property
    def tried(self) -> bool:
        return self.job is not None or bool(self._store.study(*self._key, bool))

    def start(self, options: SolveOptions) -> None:
        self._jobs.start(self._key, partial(self._refine, options))

    def _refine(self, options: SolveOptions, job: Job) -> None:
        if (result := self._store.result(self._scenario)) is None:
            return
        repairs, pending = list(result.repairs), Pending[int](job, job.should_stop)
        for at, repair in enumerate(repairs):
            if repair.rough:
                pending.submit(at, find_plan, repair.plant, options, repair.result.plan)
        for at, found in pending.arrivals():
            repairs[at] = replace(repairs[at], result=best_of(repairs[at].result, found))
        self._store.save_result(self._scenario.plant, replace(result, repairs=ranked(repairs)))
        self._store.save_study(*self._key, True)
