"""Finding in the background what puts a late order on time. Nothing is saved before Apply."""

from functools import partial

from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import Result, SolveOptions
from capacity_model.plan.in_force import lined_up
from capacity_model.store.database.records import Record
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.on_time.solving import Cure, put_on_time


class Curing:
    """For one plan as it is shown, so that no answer outlives it. A job's result is a Cure."""

    def __init__(
        self, jobs: JobRunner, scenario: Scenario, shown: Result, record: Record | None
    ) -> None:
        self._jobs, self._plant, self._shown, self._record = jobs, scenario.plant, shown, record
        self._key = "on_time", scenario.fingerprint, hash(shown.plan), record and record.id

    def job(self, order: str) -> Job | None:
        return self._jobs.latest((*self._key, order))

    def start(self, order: str, options: SolveOptions) -> None:
        self._jobs.start((*self._key, order), partial(self._cure, order, options))

    def _cure(self, order: str, options: SolveOptions, job: Job) -> Cure:
        plant, record = self._plant, self._record
        in_force = record and lined_up(record.plant, record.plan, plant)
        return job.submit(put_on_time, plant, self._shown, order, options, in_force).result()
