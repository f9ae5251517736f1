"""A study in the background. Its job and its findings are filed under one key."""

from typing import ClassVar

from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.store.scenarios import Store


class Study:
    KIND: ClassVar[str]  # stored in the database

    def __init__(self, store: Store, jobs: JobRunner, name: str) -> None:
        self._store, self._jobs, self._key = store, jobs, (self.KIND, name)

    @property
    def job(self) -> Job | None:
        """The job that is running, or that lately finished."""
        return self._jobs.latest(self._key)
