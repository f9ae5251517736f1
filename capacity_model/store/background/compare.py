"""Settling a comparison of saved scenarios in the background. It changes no plan: it offers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import SolveOptions
from capacity_model.store.background.study import Study
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.offers import best_known, offer, offer_for
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.compare.findings import Alternative, fairly
from capacity_model.studies.compare.solving import settle

_PAIR = "settled_pair"


class Comparing(Study):
    """One comparison, baseline first. All is filed by plant, so an edit leaves nothing stale."""

    KIND = "compare"

    def __init__(self, store: Store, jobs: JobRunner, scenarios: Sequence[Scenario]) -> None:
        self._scenarios = scenarios
        baseline, *others = (scenario.fingerprint for scenario in scenarios)
        self._pairs = {_pair(baseline, other) for other in others if other != baseline}
        super().__init__(
            store, jobs, " ".join([*sorted({baseline, *others}), *sorted(self._pairs)])
        )

    def alternatives(self) -> list[Alternative]:
        own = [Alternative(s.name, s.plant, self._store.result(s)) for s in self._scenarios]
        best = [
            replace(one, result=better.result, on_offer=True)
            if (better := offer_for(self._store, scenario))
            else one
            for one, scenario in zip(own, self._scenarios, strict=True)
        ]
        return list(fairly(own, best))

    @property
    def settled(self) -> bool:
        """Each plan and the baseline's have been improved from one another."""
        return all(self._store.study(_PAIR, pair, bool) for pair in self._pairs)

    def start(self, options: SolveOptions, *, refine: bool = False) -> None:
        self._jobs.start(self._key, partial(self._settle, options, refine))

    def _settle(self, options: SolveOptions, refine: bool, job: Job) -> None:
        known = [Alternative(s.name, s.plant, best_known(self._store, s)) for s in self._scenarios]
        unplanned = {fingerprint(one.plant) for one in known if one.plan is None}

        def save(alternative: Alternative) -> None:
            result, key = alternative.result, fingerprint(alternative.plant)
            if key not in unplanned:
                offer(self._store, alternative.plant, result)
            elif result and not (result.status == "no_plan" and job.should_stop()):
                self._store.save_result(alternative.plant, result)
                if key not in job.published:  # a first plan is worth drawing the page again for
                    job.publish(key)

        settled = settle(job, known, options, refine=refine, on_change=save)
        if not job.should_stop() and all(
            one.result.status != "no_plan" for one in settled if one.result
        ):
            for pair in self._pairs:
                self._store.save_study(_PAIR, pair, True)


def mark_settled(store: Store, one: Scenario, other: Scenario) -> None:
    """Compare then looks for no better plans for these two, until it is asked to refine them."""
    store.save_study(_PAIR, _pair(one.fingerprint, other.fingerprint), True)


def _pair(one: str, other: str) -> str:
    return " ".join(sorted([one, other]))
