"""Sweeping a scenario's Gamma in the background, and saving each result as it arrives."""

from collections.abc import Sequence
from functools import partial

from capacity_model.jobs.pool import cores
from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import Result, SolveOptions
from capacity_model.plant.edits import without_chances
from capacity_model.store.background.study import Study
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.offers import offer
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.sweep.findings import GammaEvidence, Sweep
from capacity_model.studies.sweep.solving import run_sweep


class Sweeps(Study):
    """Scenarios that differ only in their plant-wide Gamma share one sweep, and one job."""

    KIND = "sweep"

    def __init__(self, store: Store, jobs: JobRunner, scenario: Scenario) -> None:
        self._scenario = scenario
        super().__init__(
            store, jobs, fingerprint(without_chances(scenario.plant).with_settings(gamma=0))
        )

    def start(self, gammas: Sequence[float], options: SolveOptions) -> Job:
        return self._jobs.start(self._key, partial(self._sweep, gammas, options))

    def saved(self) -> Sweep | None:
        """The last sweep, with any better plan that a scenario has found for its values since."""
        sweep = self._store.study(*self._key, Sweep)
        if sweep is None or ((job := self.job) and not job.finished):
            return sweep
        planned = self._planned_in_scenarios(sweep.gammas)
        if not any(_beats(result, sweep, gamma) for gamma, result in planned.items()):
            return sweep
        sweep = self._evidence(sweep, sweep.gammas, sweep.options).sweep(sweep.gammas)
        self._store.save_study(*self._key, sweep)
        return sweep

    def _sweep(self, gammas: Sequence[float], options: SolveOptions, job: Job) -> None:
        def save(sweep: Sweep) -> None:
            self._store.save_study(*self._key, sweep)
            job.publish(sweep.waiting)

        earlier = self._store.study(*self._key, Sweep)
        evidence = self._evidence(earlier, gammas, options)
        try:
            run_sweep(job, evidence, gammas, save, workers=cores())
        finally:
            for gamma in self._planned_in_scenarios(gammas):
                offer(self._store, evidence.plant_at(gamma), evidence.result(gamma))

    def _evidence(
        self, earlier: Sweep | None, gammas: Sequence[float], options: SolveOptions
    ) -> GammaEvidence:
        evidence = GammaEvidence(self._scenario.plant, options)
        if earlier is not None:
            evidence.add_sweep(earlier)
        for gamma, result in self._planned_in_scenarios(gammas).items():
            evidence.add(gamma, result)
        return evidence

    def _planned_in_scenarios(self, gammas: Sequence[float]) -> dict[float, Result]:
        plant, found = self._scenario.plant, {}
        for gamma in {*gammas, plant.settings.gamma}:
            scenario = self._store.holding(plant.with_settings(gamma=gamma))
            if scenario and (result := self._store.result(scenario)) and result.plan:
                found[gamma] = result
        return found


def _beats(result: Result, sweep: Sweep, gamma: float) -> bool:
    if gamma not in sweep.gammas or result.plan is None:
        return False
    known = point.result.plan if (point := sweep.at(gamma)) else None
    return known is None or result.plan.rank < known.rank
