"""The solving behind a quote: the plant without the order, the two dates, and every deadline."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import suppress
from dataclasses import replace

from capacity_model.plan import Plan, Reason, Result, SolveOptions
from capacity_model.plan.best_result import has_slack
from capacity_model.plant import Plant
from capacity_model.plant.demand import parts_of
from capacity_model.studies.quote import findings
from capacity_model.studies.quote.findings import Link, Quote
from capacity_model.studies.quote.plants import held_to, on_horizon, periods_alone
from capacity_model.studies.quote.spare_hours import in_spare_hours
from capacity_model.studies.tasks import Pending, ShouldStop, find_plan, shortages
from capacity_model.tables.limits import MOST_PERIODS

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
        self._pending = Pending[Link](executor, should_stop)
        self._planned_twice: set[Link] = set()

    def complete(self, options: SolveOptions, start: Plan | None = None) -> Quote:
        """Plan every link that is still open. `start` is the plan of the plant as it stands."""
        quote = self.quote
        self.quote = replace(
            quote,
            planned=frozenset(filter(quote.feasible, quote.planned)),
            planned_safely=frozenset(at for at in quote.planned_safely if quote.plan(at, True)),
            finished=False,
        )
        if start is not None:
            self._start_from(start)
        with suppress(CancelledError):
            self._plan_links(options, start)
            for periods in self._longer_horizons():
                self._change(findings.lengthened(self.quote, periods))
                self._plan_links(options)
            if findings.ends_with_more_people(self.quote) and not self._should_stop():
                self._change(findings.run_off(self.quote))
                self._plan_links(options)
            self._explain(options)
            self._change(replace(self.quote, finished=not self._should_stop()))
        self._collect_all()
        return self.quote

    def refine(self, deadline: int, options: SolveOptions) -> Quote:
        """Give the whole time limit to each plan that a deadline's figure or its date rests on."""
        options = replace(options, gap=0, seed=(options.seed + 1) % 2**31)
        with suppress(CancelledError):
            for link in links_to_refine(self.quote, deadline):
                self._submit(link, options, self._nearest_plan(link))
        self._collect_all()
        return self.quote

    def _start_from(self, start: Plan) -> None:
        """What the scenario's own plan tells its customers is what they were promised."""
        name, plant = self.quote.order.name, self.quote.without.plant
        has_it = any(work.order == name for work in start.schedule)
        if not has_it and (plan := on_horizon(plant, start, self.quote.crew)):
            self.quote = findings.with_promises(self.quote, plan)
        for at in (self.quote.asked, self.quote.last):
            self.quote = findings.with_plan(self.quote, at, start)

    def _plan_links(self, options: SolveOptions, start: Plan | None = None) -> None:
        self.quote = _with_spare_hours(self.quote)
        while True:
            while len(self._pending.keys) < self._at_once and (link := self._next_link()):
                begun = self._nearest_plan(link) or start
                if self.quote.is_settled(link):  # so this is its second try
                    self._planned_twice.add(link)
                    begun = self._nearest_plan(self._pair()[link])
                self._submit(link, options, begun)
            if not (arrival := next(self._pending.arrivals(), None)):
                return
            self._take(*arrival)

    def _next_link(self) -> Link | None:
        """The plant without the order; then a step towards each date; then the deadlines' costs."""
        quote, busy = self.quote, set(self._pending.keys)
        searching = {at.safe for at in busy if at.deadline != quote.last and not quote.plan(*at)}
        searches = (True, False) if quote.promised else (False,)
        links = [] if quote.last in quote.planned else [Link(quote.last)]
        if quote.promised is None and links:  # every other link starts from its plan
            return None if busy or self._should_stop() else links[0]
        if quote.plan(*(asked := quote.offered(quote.asked))) and not quote.is_settled(asked):
            links.append(asked)
        links += filter(None, (quote.to_try(safe) for safe in searches if safe not in searching))
        if quote.safe_deadline is not None or not quote.promised:
            links += self._second_tries(busy)
            first = quote.safe_deadline, quote.earliest_deadline, quote.last - 1
            costed = map(quote.offered, filter(None, (*first, *quote.deadlines)))
            if not findings.ends_with_more_people(quote):  # or else the run-off plans them anew
                links += (at for at in costed if quote.plan(*at) and not quote.is_settled(at))
        left = (link for link in links if link not in busy and quote.feasible(*link) is not False)
        return None if self._should_stop() else next(left, None)

    def _longer_horizons(self) -> Iterator[int]:
        """While there is no safe date, up to twice what the order would need in an empty plant."""
        quote = self.quote
        alone = max(2, periods_alone(quote.without.plant, quote.order.name))
        for more in (alone // 2, alone, 2 * alone):
            periods = min(quote.last - 1 + more, MOST_PERIODS)
            dateless = self.quote.safe_deadline is None and self.quote.without.plan
            if dateless and periods >= self.quote.last and not self._should_stop():
                yield periods

    def _nearest_plan(self, link: Link) -> Plan | None:
        """A link's own plan, which may be an earlier deadline's; or else a later deadline's."""
        later = range(link.deadline, self.quote.last + 1)
        return next(filter(None, (self.quote.plan(at, link.safe) for at in later)), None)

    def _pair(self) -> dict[Link, Link]:
        """The two links behind the figure that was asked for, each with the other."""
        asked = self.quote.offered(self.quote.asked)
        without = Link(self.quote.last, asked.safe)
        return {without: asked, asked: without}

    def _second_tries(self, busy: set[Link]) -> Iterator[Link]:
        """Each of the pair starts from the other's plan, so that less of the figure is luck."""
        quote = self.quote
        for link, other in self._pair().items():
            is_due = link not in self._planned_twice and other not in busy - self._planned_twice
            if is_due and quote.earliest_deadline and has_slack(quote.result(*link)):
                yield link

    def _explain(self, options: SolveOptions) -> None:
        reasons: tuple[Reason, ...] = ()
        if (at := self.quote.blocked) is not None and not self._should_stop():
            link, limit = self.quote.chain[at], min(options.seconds, _SECONDS_FOR_BLOCKERS)
            known = link.result.reasons if link.result else ()
            reasons = known or self._executor.submit(shortages, link.plant, limit).result()
        self._change(replace(self.quote, blockers=reasons))

    def _submit(self, link: Link, options: SolveOptions, start: Plan | None) -> None:
        plant = self.quote.chain[link.deadline].plant
        plant = held_to(plant, self.quote.promised or {}) if link.safe else plant
        asked = link.deadline in (self.quote.asked, self.quote.last)
        patience = _PATIENCE_IF_ASKED if asked else _PATIENCE
        patience = 1.0 if self.quote.promised is None else patience  # both dates rest on that plan
        self._pending.submit(link, _plan, plant, options, start, patience)

    def _take(self, link: Link, found: Result) -> None:
        quote = findings.with_finding(self.quote, link, found)
        if quote.blocked != self.quote.blocked:
            quote = replace(quote, blockers=())
        if not self._should_stop():  # a solve that Stop cut short is still to be done
            quote = findings.with_planned(quote, link)
        if link.deadline == quote.last and quote.last in quote.planned and quote.without.plan:
            quote = _with_spare_hours(findings.with_promises(quote, quote.without.plan))
        self._change(quote)

    def _collect_all(self) -> None:
        for arrival in self._pending.arrivals():
            self._take(*arrival)

    def _change(self, quote: Quote) -> None:
        self.quote = quote
        self._on_change(quote)


def links_to_refine(quote: Quote, deadline: int) -> list[Link]:
    """The two plans behind its figure, and the deadline before, as far as each is in doubt."""
    link = quote.offered(deadline)
    links = [at for at in (Link(quote.last, link.safe), link) if has_slack(quote.result(*at))]
    if deadline - 1 in quote.chain and quote.feasible(deadline - 1, link.safe) is None:
        links.append(Link(deadline - 1, link.safe))
    return links


def _with_spare_hours(quote: Quote) -> Quote:
    """These plans take no solve, and give the searches a safe date to work down from."""
    latest, without = quote.last - 1, quote.plan(quote.last, safe=True)
    if without is None:
        return quote
    for overtime in (False, True):
        plan = in_spare_hours(
            quote.chain[latest].plant, without, quote.order.name, overtime=overtime
        )
        quote = findings.with_plan(quote, latest, plan)
    return quote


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


def _is_small(plant: Plant) -> bool:
    return sum(len(part.window) * len(part.activities) for part in parts_of(plant)) <= _SMALL_PLANT
