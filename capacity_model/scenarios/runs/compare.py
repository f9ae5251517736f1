"""Settling a comparison of saved scenarios in the background, and saving what it finds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import SolveOptions
from capacity_model.scenarios.rows.fingerprints import fingerprint
from capacity_model.scenarios.store import Scenario, Store
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.compare.solving import settle

_BOUND, _PAIR = "converged_bound", "settled_pair"


class Comparing:
    """One comparison, baseline first. All is filed by plant, so an edit leaves nothing stale."""

    def __init__(self, store: Store, jobs: JobRunner, scenarios: Sequence[Scenario]) -> None:
        self._store = store
        self._jobs = jobs
        self._scenarios = scenarios
        baseline, *others = (scenario.fingerprint for scenario in scenarios)
        self._pairs = {_pair(baseline, other) for other in others if other != baseline}
        self._key = "compare", frozenset([baseline, *others]), frozenset(self._pairs)

    def alternatives(self) -> list[Alternative]:
        found = []
        for scenario in self._scenarios:
            one = Alternative(scenario.name, scenario.plant, self._store.result(scenario))
            bound = self._store.study(_BOUND, _bound_key(scenario.fingerprint, one), float)
            found.append(replace(one, converged_bound=bound))
        return found

    @property
    def settled(self) -> bool:
        """Each plan and the baseline's have been improved from one another."""
        return all(self._store.study(_PAIR, pair, bool) for pair in self._pairs)

    @property
    def job(self) -> Job | None:
        """The job that is running, or that lately finished."""
        return self._jobs.latest(self._key)

    def start(self, options: SolveOptions, *, refine: bool = False) -> None:
        self._jobs.start(self._key, partial(self._settle, options, refine))

    def _settle(self, options: SolveOptions, refine: bool, job: Job) -> None:
        unplanned = {fingerprint(one.plant) for one in self.alternatives() if one.plan is None}

        def save(alternative: Alternative) -> None:
            result, bound = alternative.result, alternative.converged_bound
            if result and not (result.status == "no_plan" and job.should_stop()):
                self._store.save_result(alternative.plant, result)
            key = fingerprint(alternative.plant)
            if bound is not None:
                self._store.save_study(_BOUND, _bound_key(key, alternative), bound)
            if key in unplanned:  # a first plan is worth drawing the page again for
                unplanned.remove(key)
                job.publish(key)

        settled = settle(job, self.alternatives(), options, refine=refine, on_change=save)
        if not job.should_stop() and all(
            one.result.status != "no_plan" for one in settled if one.result
        ):
            for pair in self._pairs:
                self._store.save_study(_PAIR, pair, True)


def mark_settled(store: Store, one: Scenario, other: Scenario) -> None:
    """Compare then leaves the two plans as they are, until it is asked to refine them."""
    store.save_study(_PAIR, _pair(one.fingerprint, other.fingerprint), True)


def _pair(one: str, other: str) -> str:
    return " ".join(sorted([one, other]))


def _bound_key(plant_key: str, alternative: Alternative) -> str:
    """A plan that finishes the overdue orders sooner must not find an earlier plan's bound."""
    return " ".join([plant_key, *map(str, alternative.overdue_finishes)])
