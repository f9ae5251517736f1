"""Planning the changes that would help a scenario most, in the background."""

from functools import partial

from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import Result, SolveOptions
from capacity_model.store.background.study import Study
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.remedies.findings import Remedy, plan_remedies


class Helping(Study):
    KIND = "remedies"

    def __init__(self, store: Store, jobs: JobRunner, scenario: Scenario) -> None:
        self._plant = scenario.plant
        super().__init__(store, jobs, scenario.fingerprint)

    @property
    def saved(self) -> list[Remedy] | None:
        return self._store.study(*self._key, list[Remedy])

    def start(self, result: Result, options: SolveOptions) -> None:
        self._jobs.start(self._key, partial(self._run, result, options))

    def _run(self, result: Result, options: SolveOptions, job: Job) -> None:
        remedies = plan_remedies(job, self._plant, result, options)
        if remedies or not job.should_stop():
            self._store.save_study(*self._key, remedies)
