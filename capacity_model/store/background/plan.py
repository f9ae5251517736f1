"""Planning a scenario in the background, and saving the result."""

from concurrent.futures import CancelledError
from functools import partial
from weakref import WeakSet

from capacity_model.jobs.pool import WorkerLostError
from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import Plan, Result, SolveOptions
from capacity_model.plan.in_force import lined_up
from capacity_model.plant import Plant
from capacity_model.store.background.sharing import save_and_share
from capacity_model.store.keeping import Keeping, keeping_of, save_kept, save_locked
from capacity_model.store.offers import offer
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.keep_plan.locks import keep_locks
from capacity_model.studies.tasks import solve

_GAP_NOISE = 1e-6
_SAFE = "Your data and earlier plans are safe."
_SERVER_STOPPED = f"The server stopped while this scenario was being planned. {_SAFE}"
_WORKER_LOST = f"The solver's process ended unexpectedly, perhaps for lack of memory. {_SAFE}"
_STOPPED_EARLY = "Planning was stopped before a plan was found."


def is_final(plant: Plant, result: Result | None, options: SolveOptions) -> bool:
    """Whether planning the same plant again, with these options, could add nothing."""
    if result is None:
        return False
    if result.status == "infeasible":
        return bool(result.repairs)  # the search for repairs may have been cut short
    gap = result.gap_at_stake(plant, options)
    return gap is not None and gap <= options.target_gap + _GAP_NOISE


class Planning:
    """Jobs are keyed by the plant, so two tabs or scenarios with one plant share one solve."""

    def __init__(self, store: Store, jobs: JobRunner) -> None:
        self._store = store
        self._jobs = jobs
        # A plant's fingerprint, by scenario and by whether it is that scenario's baseline.
        self._last_asked: dict[tuple[int, bool], str] = {}
        self._superseded: WeakSet[Job] = WeakSet()
        self._given_up: set[str] = set()  # the plants whose planning was stopped, or failed

    def follow(self, scenario: Scenario, options: SolveOptions, *, baseline: bool = False) -> None:
        """Plan what has no result, unasked. After Stop or a failure, only `start` tries again.

        A `baseline` is planned beside the scenario's latest version, which does not cancel it.
        """
        self._stop_superseded(scenario, baseline)
        tried = scenario.fingerprint in self._given_up or self.running(scenario)
        if not tried and (
            (now := keeping_of(self._store, scenario)).cheapest is None or now.awaited
        ):
            self.start(scenario, options, asked=False)

    def start(self, scenario: Scenario, options: SolveOptions, *, asked: bool = True) -> Job | None:
        """None if the saved result already answers."""
        if asked:
            self._store.release_plan(scenario)
        keeping = keeping_of(self._store, scenario)
        if is_final(scenario.plant, keeping.cheapest, options) and not keeping.awaited:
            return None
        if asked:
            self._stop_superseded(scenario)
        # News of a lost change must stay until the planner has seen it.
        if asked or set(self._store.incidents(scenario.id)) == {_STOPPED_EARLY}:
            self._store.dismiss_incidents(scenario.id)
        return self._jobs.start(
            _key(scenario.fingerprint), partial(self._plan, scenario, options, asked)
        )

    def running(self, scenario: Scenario) -> Job | None:
        return self._jobs.running(_key(scenario.fingerprint))

    def _stop_superseded(self, scenario: Scenario, baseline: bool = False) -> None:
        """Free the core that is still planning an earlier version, unless another asked for it."""
        earlier = self._last_asked.get((scenario.id, baseline))
        self._last_asked[scenario.id, baseline] = scenario.fingerprint
        if earlier is None or earlier in list(self._last_asked.values()):
            return
        if job := self._jobs.running(_key(earlier)):
            self._superseded.add(job)
            job.stop()

    def _plan(self, scenario: Scenario, options: SolveOptions, asked: bool, job: Job) -> None:
        self._given_up.add(scenario.fingerprint)  # until it ends well
        incident = self._store.expect_incident(scenario.id, _SERVER_STOPPED)
        failure = None
        try:
            keeping = keeping_of(self._store, scenario)
            result, nearest = self._solved(scenario, keeping, options, job)
            if result.status == "no_plan" and job.should_stop():
                raise CancelledError
            # A half-made first plan would pass for the answer if the planner came back to it.
            unfinished = job in self._superseded and not is_final(scenario.plant, result, options)
            if unfinished and keeping.cheapest is None:
                raise CancelledError
            if nearest is not None and job not in self._superseded:
                save_kept(self._store, scenario, keeping, nearest)
            if keeping.record and keeping.locks:
                save_locked(self._store, scenario, keeping.record, result)
            elif asked or keeping.wanted or not keeping.awaited:
                save_and_share(self._store, scenario, result)
            else:  # only the nearest plan was due, and the cheapest is the one on show
                offer(self._store, scenario.plant, result)
        except (CancelledError, WorkerLostError):
            if not job.should_stop():
                failure = _WORKER_LOST
            elif job not in self._superseded:
                failure = _STOPPED_EARLY
        except Exception as error:
            failure = f"Planning failed: {type(error).__name__}: {error}. {_SAFE}"
            raise
        finally:
            self._store.settle_incident(incident, failure)
            if failure is None:
                self._given_up.discard(scenario.fingerprint)

    def _solved(
        self, scenario: Scenario, keeping: Keeping, options: SolveOptions, job: Job
    ) -> tuple[Result, Plan | None]:
        """The cheapest result, and the plan nearest to the plan of record if there is one."""
        plant, record, known = scenario.plant, keeping.record, keeping.cheapest
        start = self._store.latest_result(scenario)
        if record is None or (record.fingerprint == scenario.fingerprint and not keeping.locks):
            return job.submit(solve, plant, options, start=start).result(), None
        # A result with no bound was handed over, not searched for.
        searched = keeping.awaited and known is not None and known.lower_bound is not None
        kept = job.submit(
            keep_locks,
            plant,
            lined_up(record.plant, record.plan, plant),
            keeping.allowance,
            options,
            cheapest=known if searched else None,
            start=start,
        ).result()
        return kept.cheapest, kept.plan


def _key(fingerprint: str) -> tuple[str, str]:
    return "plan", fingerprint
