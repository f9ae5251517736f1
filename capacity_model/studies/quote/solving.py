"""The solving behind a quote: the plant without the order, and with it at every deadline."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import suppress
from dataclasses import replace

from capacity_model.plan import Plan, Reason, Result, SolveOptions
from capacity_model.plant import Plant
from capacity_model.plant.demand import parts_of
from capacity_model.studies.quote.findings import Quote, with_finding, with_plan
from capacity_model.studies.tasks import ShouldStop, find_plan

_SMALL_PLANT = 300  # periods in all its activities' windows; the case study has 1,900
_PATIENCE_IF_ASKED, _PATIENCE = 0.25, 0.15  # the other deadlines start from each other's plans
_SECONDS_FOR_A_PROOF = 1.0
_SECONDS_FOR_BLOCKERS = 10.0


class Quoter:
    """Works on `quote`, which stays sound whenever it is stopped. `on_change` hears of each step.

    `at_once` is the executor's number of workers. No more solves are handed out than that, so that
    each starts from the best plan known by then.
    """

    def __init__(
        self,
        executor: Executor,
        quote: Quote,
        *,
        at_once: int = 1,
        on_change: Callable[[Quote], None] = lambda _: None,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        self.quote = quote
        self._executor = executor
        self._at_once = at_once
        self._on_change = on_change
        self._should_stop = should_stop
        self._pending: dict[Future[Result], int] = {}

    def complete(self, options: SolveOptions, start: Plan | None = None) -> Quote:
        """Plan every link that is still open. `start` is a plan of the plant as it stands."""
        planned = self.quote.planned.difference(self.quote.undecided)
        self.quote = replace(self.quote, planned=planned, finished=False)
        if start is not None:
            for link in (self.quote.asked, self.quote.last):
                self.quote = with_plan(self.quote, link, start)
        with suppress(CancelledError):
            while True:
                while len(self._pending) < self._at_once and (at := self._next_link()):
                    self._submit(at, options, self._nearest_plan(at) or start)
                if not self._pending:
                    break
                self._collect_one()
            self._improve_from_each_other(self.quote.asked, options)
            self._explain(options)
            self._change(replace(self.quote, finished=not self._should_stop()))
        self._collect_all()
        return self.quote

    def refine(self, deadline: int, options: SolveOptions) -> Quote:
        """Give the whole time limit to one deadline, and to the plant without the order."""
        options = replace(options, gap=0, seed=(options.seed + 1) % 2**31)
        with suppress(CancelledError):
            for at in filter(self._has_slack, (self.quote.last, deadline)):
                self._submit(at, options, self._nearest_plan(at))
        self._collect_all()
        return self.quote

    def _next_link(self) -> int | None:
        """What was asked for first; then halve towards the earliest deadline; then the rest."""
        quote = self.quote
        taken = {*quote.planned, *self._pending.values()}
        left = [at for at in quote.chain if at not in taken and quote.feasible(at) is not False]
        undecided = [at for at in quote.undecided if at in left]
        asked = [at for at in (quote.last, quote.asked) if at in left]
        choices = [*asked, *undecided[len(undecided) // 2 :], *left]
        return choices[0] if choices and not self._should_stop() else None

    def _nearest_plan(self, at: int) -> Plan | None:
        """A link's own plan, which may be an earlier deadline's; or else a later deadline's."""
        plans = (link.plan for later, link in self.quote.chain.items() if later >= at)
        return next(filter(None, plans), None)

    def _improve_from_each_other(self, deadline: int, options: SolveOptions) -> None:
        """So that less of the figure that was asked for is one plan's luck."""
        quote = self.quote
        taken = self._nearest_plan(deadline) if quote.earliest_deadline else None
        if taken is not None and self._has_slack(quote.last):
            self._submit(quote.last, options, taken)
        if quote.feasible(deadline) and self._has_slack(deadline):
            self._submit(deadline, options, quote.without.plan)
        self._collect_all()

    def _explain(self, options: SolveOptions) -> None:
        reasons: tuple[Reason, ...] = ()
        if (at := self.quote.blocked) is not None and not self._should_stop():
            link, limit = self.quote.chain[at], min(options.seconds, _SECONDS_FOR_BLOCKERS)
            known = link.result.reasons if link.result else ()
            reasons = known or self._executor.submit(_shortages, link.plant, limit).result()
        self._change(replace(self.quote, blockers=reasons))

    def _has_slack(self, at: int) -> bool:
        result = self.quote.chain[at].result
        return result is not None and result.plan is not None and result.gap != 0

    def _submit(self, at: int, options: SolveOptions, start: Plan | None) -> None:
        link = self.quote.chain[at]
        asked = at in (self.quote.asked, self.quote.last)
        patience = _PATIENCE_IF_ASKED if asked else _PATIENCE
        self._pending[self._executor.submit(_plan, link.plant, options, start, patience)] = at

    def _collect_one(self) -> None:
        future = wait(self._pending, return_when=FIRST_COMPLETED).done.pop()
        at = self._pending.pop(future)
        if future.cancelled():
            return
        quote = with_finding(self.quote, at, future.result())
        if quote.blocked != self.quote.blocked:
            quote = replace(quote, blockers=())
        # A solve that Stop cut short brings its best plan, but is still to be done.
        self._change(quote if self._should_stop() else replace(quote, planned=quote.planned | {at}))

    def _collect_all(self) -> None:
        while self._pending:
            self._collect_one()

    def _change(self, quote: Quote) -> None:
        self.quote = quote
        self._on_change(quote)


# These run in worker processes.


def _plan(
    plant: Plant,
    options: SolveOptions,
    start: Plan | None,
    patience: float,
    should_stop: ShouldStop = None,
) -> Result:
    result = find_plan(plant, options, start, should_stop, patience)
    if (plan := result.plan) is None:
        return result
    if options.target_gap and result.gap and _is_small(plant):
        # Whole people blunt the relaxation of a small plant, but its optimum is within reach.
        briefly = replace(options, gap=0, time_limit=min(options.seconds, _SECONDS_FOR_A_PROOF))
        closer = find_plan(plant, briefly, plan, should_stop)
        result = closer if closer.gap is not None and closer.gap < result.gap else result
    return result


def _shortages(plant: Plant, limit: float, should_stop: ShouldStop = None) -> tuple[Reason, ...]:
    from capacity_model.optimise.repair.explain import shortages

    return shortages(plant, limit, should_stop=should_stop)


def _is_small(plant: Plant) -> bool:
    return sum(len(part.window) * len(part.activities) for part in parts_of(plant)) <= _SMALL_PLANT
