"""The solving behind the advice.

Each future is first planned as if it were known. Then headcounts are tried in all futures at once:
the median of their wishes, and those of the rules of thumb. Where plans are proven optimal, branch
and bound on the headcount finds the best of all. Elsewhere the best so far is moved a person at a
time, while that pays.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent import futures as concurrent
from contextlib import suppress
from dataclasses import replace
from heapq import heappop, heappush
from itertools import islice
from math import inf
from typing import Any, TypeVar

from capacity_model.plan import Result, SolveOptions
from capacity_model.plant import Plant
from capacity_model.plant.capacity import people
from capacity_model.studies.bids import futures, tasks
from capacity_model.studies.bids.evidence import Futures
from capacity_model.studies.bids.findings import (
    Future,
    Outlook,
    Rule,
    RuleOfThumb,
    mean,
    percentile,
)
from capacity_model.studies.bids.futures import Headcount, Limits, Won, exactly
from capacity_model.studies.tasks import Pending, shortages

K = TypeVar("K")
Call = tuple[Any, ...]  # a function and its arguments

_MOST_SPLITS = 12  # unless the gap is 0
_MOST_STEPS = 8
_SECONDS_TO_EXPLAIN = 5.0
_FEW_FUTURES = 8  # with more, a step only restaffs the schedules that are known


def run_bids(
    executor: concurrent.Executor,
    plant: Plant,
    options: SolveOptions,
    on_change: Callable[[Outlook], None] = lambda _: None,
    *,
    most_futures: int | None = None,
    starts: dict[Won, Result] | None = None,
    workers: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
) -> Outlook:
    """`on_change` is given the outlook as it grows. `starts` are earlier results to begin from."""
    work = _Advising(executor, plant, options, on_change, most_futures, workers, should_stop)
    finished = False
    with suppress(concurrent.CancelledError):
        work.plan_each(starts or {})
        work.advise()
        work.explain()
        finished = True
    on_change(outlook := replace(work.outlook(), finished=finished))
    return outlook


class _Advising:
    def __init__(
        self,
        executor: concurrent.Executor,
        plant: Plant,
        options: SolveOptions,
        on_change: Callable[[Outlook], None],
        most_futures: int | None,
        workers: int,
        should_stop: Callable[[], bool],
    ) -> None:
        self._executor, self._workers, self._should_stop = executor, workers, should_stop
        self._plant, self._options, self._on_change = plant, options, on_change
        self._weights = futures.futures_of(plant, most_futures, options.seed)
        self._sampled = futures.is_sampled(plant, most_futures)
        self._known = Futures(plant, self._weights)
        self._free = self._known.free
        self._tried: list[Headcount] = []  # each has a result in every future
        self._guesses: dict[Rule, Headcount | None] = {}
        self._reasons: dict[Won, Any] = {}
        self._exact = False
        on_change(self.outlook())

    def plan_each(self, starts: dict[Won, Result]) -> None:
        """In rounds, so that no start depends on which solve ends first."""
        hours, waiting = futures.open_bids(self._plant), list(self._weights)

        def call(won: Won) -> Call:
            known = starts | self._known.results(self._free)
            nearest = min(
                (other for other in known if known[other].plan),
                key=lambda other: sum(hours.get(bid, 0) for bid in sorted({*won} ^ {*other})),
                default=None,
            )
            start = None if nearest is None else known[nearest]
            return tasks.plan_from, self._plant_in(won, self._free), self._options, start

        for at in range(0, len(waiting), self._workers):
            calls = [(won, call(won)) for won in waiting[at : at + self._workers]]
            for won, result in self._answers(calls):
                self._known.add(won, self._free, result)
                self._on_change(self.outlook())

    def advise(self) -> None:
        if not self._known.wishes(self._free):
            return
        self._try(self._wished(0.5))
        if self._known.score(exactly(self._best)).no_plan > self._known.score(self._free).no_plan:
            self._try(self._wished(1.0))
        if self._free:
            self._try_rules_of_thumb()
        if self._known.proven(self._free):
            self._branch_and_bound()
        if not self._exact:
            self._share_schedules()
            self._step_while_it_pays()
            self._share_schedules()

    def explain(self) -> None:
        limits = exactly(self._best) if self._tried else self._free
        calls = (
            (won, (shortages, self._plant_in(won, self._cause(won, limits)), _SECONDS_TO_EXPLAIN))
            for won, result in self._known.results(limits).items()
            if result.status == "infeasible" and not result.reasons
        )
        self._reasons.update(self._answers(calls))

    def outlook(self) -> Outlook:
        now = self._best if self._tried else None
        limits = self._free if now is None else exactly(now)
        return Outlook(
            futures=tuple(self._future(won, limits) for won in self._weights),
            sampled=self._sampled,
            now=now,
            rules=tuple(self._rule(rule, guess) for rule, guess in self._guesses.items()),
            tried=len(self._tried),
            exact=self._exact,
        )

    # Finding the headcount

    @property
    def _best(self) -> Headcount:
        """Of those that tie, the one tried first."""
        best, *others = self._tried
        scores = {headcount: self._known.score(exactly(headcount)) for headcount in self._tried}
        for other in others:
            best = other if scores[other].beats(scores[best]) else best
        return best

    def _wished(self, share: float) -> Headcount:
        wishes = self._known.wishes(self._free)
        return tuple(
            percentile(((weight, wish[at]) for weight, wish in wishes), share)
            for at in range(len(self._free))
        )

    def _try(self, headcount: Headcount, *, solving: bool = True) -> None:
        if headcount not in self._tried:
            self._plan_within(exactly(headcount), solving=solving)
            self._tried.append(headcount)
            self._on_change(self.outlook())

    def _try_rules_of_thumb(self) -> None:
        plant, own = self._plant, self._known.results(self._free)
        every = tuple(futures.chances_of(plant))
        guessed: dict[Rule, Plant] = {
            "all": futures.in_future(plant, every),
            "none": futures.in_future(plant, ()),
            "weighted": futures.with_weighted_hours(plant),
        }
        found: dict[Rule, Result | None] = {"all": own.get(every), "none": own.get(())}
        start = next(result for result in own.values() if result.plan)
        calls = [
            (rule, (tasks.plan_from, guess, self._options, start))
            for rule, guess in guessed.items()
            if not found.get(rule)
        ]
        found.update(self._answers(calls))
        for rule in guessed:
            headcount = None
            if (result := found[rule]) and result.plan:
                self._try(headcount := futures.headcount_in(plant, result.plan))
            self._guesses[rule] = headcount

    def _branch_and_bound(self) -> None:
        """Limits within which the futures wish for different headcounts are split between them."""
        known, proven = self._known, True
        splits_left = _MOST_SPLITS if self._options.target_gap else inf
        unsettled = [(known.score(self._free), self._free)]
        while unsettled and unsettled[0][0].beats(known.score(exactly(self._best))):
            _, limits = heappop(unsettled)
            wishes = [wish for _, wish in known.wishes(limits)]
            if len(set(wishes)) == 1:
                self._try(wishes[0])
                continue
            if (splits_left := splits_left - 1) < 0 or not proven:
                return
            for half in _halves(limits, wishes):
                self._plan_within(half)
                proven &= known.proven(half)
                heappush(unsettled, (known.score(half), half))
        self._exact = proven and known.proven(exactly(self._best))

    def _step_while_it_pays(self) -> None:
        """Within the range of the futures' wishes."""
        span = list(zip(self._wished(0.0), self._wished(1.0), strict=True))
        for _ in range(_MOST_STEPS):
            best = self._best
            steps = (
                (*best[:at], count, *best[at + 1 :])
                for at, (low, high) in enumerate(span)
                for count in (people(best[at] - 1), people(best[at] + 1))
                if low <= count <= high
            )
            if (step := next((each for each in steps if each not in self._tried), None)) is None:
                return
            self._try(step, solving=len(self._weights) <= _FEW_FUTURES)

    def _share_schedules(self) -> None:
        """A lucky schedule found for one headcount must not pass for that headcount's merit."""
        rivals = {self._best, *(guess for guess in self._guesses.values() if guess is not None)}

        def calls() -> Iterator[tuple[tuple[Won, Limits], Call]]:
            for limits in map(exactly, sorted(rivals)):
                for won, result in self._known.results(limits).items():
                    plans = self._known.plans(won, but=result.plan)[:1]
                    if plans and (not result.plan or plans[0].beats(result.plan)):
                        yield (won, limits), (tasks.restaffed, *self._facts(won, limits), plans)

        for (won, limits), result in list(self._answers(list(calls()))):
            self._known.add(won, limits, result)

    # Planning

    def _plan_within(self, limits: Limits, *, solving: bool = True) -> None:
        task = tasks.replan if solving else tasks.restaffed

        def call(won: Won) -> Call:
            return task, *self._facts(won, limits), self._known.plans(won)

        wanted = (won for won in self._weights if self._known.result(won, limits) is None)
        for won, result in self._answers((won, call(won)) for won in wanted):
            self._known.add(won, limits, result)

    def _facts(self, won: Won, limits: Limits) -> Call:
        return self._plant_in(won, limits), self._options, self._known.result(won, self._free)

    def _plant_in(self, won: Won, limits: Limits) -> Plant:
        return futures.within(futures.in_future(self._plant, won), limits)

    def _answers(self, calls: Iterable[tuple[K, Call]]) -> Iterator[tuple[K, Any]]:
        """As they arrive. Few are queued, so that another planner's solve need not wait for all.

        After Stop, the plans that the running solves bring come first, and then CancelledError.
        """
        calls, pending = iter(calls), Pending[K](self._executor, self._should_stop)

        def hand_out() -> None:
            with suppress(concurrent.CancelledError):
                for key, call in islice(calls, self._workers + 1 - len(pending.keys)):
                    pending.submit(key, *call)

        hand_out()
        for key, answer in pending.arrivals():
            if not self._should_stop() or getattr(answer, "status", "no_plan") != "no_plan":
                yield key, answer
            hand_out()
        if self._should_stop():
            raise concurrent.CancelledError

    # Reporting

    def _cause(self, won: Won, limits: Limits) -> Limits:
        """The advice is not to blame for a future that has no plan with any headcount."""
        own = self._known.result(won, self._free)
        return self._free if own and own.status == "infeasible" else limits

    def _future(self, won: Won, limits: Limits) -> Future:
        own, result = self._known.result(won, self._free), self._known.result(won, limits)
        if own is None or result is None:
            return Future(won=won, weight=self._weights[won])
        alike = (
            own.plan and result.plan and own.plan.overdue_finishes == result.plan.overdue_finishes
        )
        return Future(
            won=won,
            weight=self._weights[won],
            result=replace(result, reasons=self._reasons.get(won) or result.reasons),
            own_bound=own.lower_bound if alike else None,
            hopeless=own.status == "infeasible",
        )

    def _rule(self, rule: Rule, now: Headcount | None) -> RuleOfThumb:
        if now is None:
            return RuleOfThumb(rule=rule)
        results = self._known.results(exactly(now))
        planned = [(self._weights[won], result) for won, result in results.items() if result.plan]
        return RuleOfThumb(
            rule=rule,
            now=now,
            no_plan=self._known.score(exactly(now)).no_plan,
            objective=mean((weight, result.objective) for weight, result in planned),
            lower_bound=mean((weight, result.lower_bound) for weight, result in planned),
        )


def _halves(limits: Limits, wishes: list[Headcount]) -> tuple[Limits, Limits]:
    """Split at the centre where the wishes lie furthest apart."""
    spans = [(min(counts), max(counts)) for counts in zip(*wishes, strict=True)]
    at = max(range(len(spans)), key=lambda at: spans[at][1] - spans[at][0])
    (fewest, most), (low, high) = spans[at], limits[at]
    middle = people(fewest + people(most - fewest - 1) // 2)
    before, after = limits[:at], limits[at + 1 :]
    return (*before, (low, middle), *after), (*before, (people(middle + 1), high), *after)
