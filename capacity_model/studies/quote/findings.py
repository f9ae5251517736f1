"""What is known about taking one order: its two dates, and what it adds by each deadline.

The plants of a quote form a chain from strict to loose: the order due in its release period, in
each later period, and last the plant without it. Where other orders can be late, each link has a
*safe* twin, in which none of them ends later than it was promised.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from capacity_model.plan import Plan, Reason, Result
from capacity_model.plan.best_result import handed_over
from capacity_model.plan.check import carried_over
from capacity_model.plan.finishes import finishes_of, planned_spans
from capacity_model.plant import Order, People, Plant
from capacity_model.plant.demand import late_cost_of
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.evidence import Evidence
from capacity_model.studies.proven_range import AddedCost, added_cost
from capacity_model.studies.quote import plants


class Link(NamedTuple):
    deadline: int
    safe: bool = False


@dataclass(frozen=True, kw_only=True)
class Quote:
    """`chain` is by deadline; the plant without the order is filed just past the last."""

    order: Order
    chain: Mapping[int, Alternative]
    planned: frozenset[int] = frozenset()  # the links that have had a solve of their own
    blockers: tuple[Reason, ...] = ()  # why `blocked` has no plan
    finished: bool = False
    # By when each order that can be late must end, so as not to be delayed. None: not known yet.
    promised: Mapping[str, int] | None = None
    safe: Mapping[int, Result | None] = field(default_factory=dict)
    planned_safely: frozenset[int] = frozenset()
    crew: Mapping[str, People] | None = None  # to return to, where the plants have a run-off

    @property
    def last(self) -> int:
        return max(self.chain)

    @property
    def without(self) -> Alternative:
        return self.chain[self.last]

    @property
    def deadlines(self) -> range:
        return range(min(self.chain), self.last)

    @property
    def asked(self) -> int:
        """The order's own deadline or, if that comes before its release, the first."""
        return min(max(self.order.deadline, min(self.chain)), self.last - 1)

    @property
    def earliest_deadline(self) -> int | None:
        return next((at for at in self.deadlines if self.feasible(at)), None)

    @property
    def safe_deadline(self) -> int | None:
        """The earliest that delays nobody."""
        return next((at for at in self.deadlines if self.feasible(at, safe=True)), None)

    @property
    def blocked(self) -> int | None:
        """The loosest link that has no plan."""
        return max((at for at in self.chain if not self.feasible(at)), default=None)

    @property
    def undecided(self) -> list[int]:
        return [at for at in self.chain if self.feasible(at) is None]

    @property
    def links_done(self) -> int:
        return sum(self.is_settled(self.offered(at)) for at in self.chain)

    def result(self, at: int, safe: bool = False) -> Result | None:
        return self.safe.get(at) if safe and self.promised != {} else self.chain[at].result

    def plan(self, at: int, safe: bool = False) -> Plan | None:
        result = self.result(at, safe)
        return result.plan if result else None

    def feasible(self, at: int, safe: bool = False) -> bool | None:
        """None where there is neither a plan nor a proof that there is none."""
        result = self.result(at, safe)
        return None if result is None or result.status == "no_plan" else result.plan is not None

    def offered(self, at: int) -> Link:
        """The link that stands for a deadline: the one that delays nobody, if it has a plan."""
        return Link(at, bool(self.promised and at != self.last and self.plan(at, safe=True)))

    def plans_behind(self, at: int) -> tuple[Plan, Plan]:
        """Without the order and with it, for a deadline that has a cost."""
        link = self.offered(at)
        without, taken = self.plan(self.last, link.safe), self.plan(*link)
        assert without is not None and taken is not None
        return without, taken

    def was_planned(self, link: Link) -> bool:
        return link.deadline in (self.planned_safely if link.safe else self.planned)

    def is_settled(self, link: Link) -> bool:
        """It is planned or ruled out, or the solve of a looser link found nothing better."""
        if self.was_planned(link) or self.feasible(*link) is False:
            return True
        looser = [Link(at) for at in self.planned]
        looser += [Link(at, True) for at in self.planned_safely if link.safe]
        rivals = (self.plan(*each) for each in looser if each.deadline >= link.deadline)
        plan = self.plan(*link)
        return plan is not None and any(rival and not rival.beats(plan) for rival in rivals)

    def to_try(self, safe: bool) -> Link | None:
        """The next step of the search for one of the two dates. None once it has ended."""
        left: list[int] = []
        for at in self.deadlines:
            if self.feasible(at, safe):
                return Link(left[len(left) // 2], safe) if left else None
            tried = self.was_planned(Link(at, safe)) or self.feasible(at, safe) is False
            left = [] if tried else [*left, at]
        return Link(self.asked if self.asked in left else left[-1], safe) if left else None

    @property
    def has_its_dates(self) -> bool:
        ended = not any(map(self.to_try, {False, bool(self.promised)}))
        return ended and self.safe_deadline is not None


@dataclass(frozen=True)
class Delay:
    order: str
    customer: str | None
    periods: int
    cost: float


def new_quote(
    plant: Plant, name: str, periods: int = 0, crew: Mapping[str, People] | None = None
) -> Quote:
    """A quote of one of the plant's orders, of which nothing is known yet."""
    order = {order.name: order for order in plant.orders}[name]
    if plant.settings.usual_load:  # a new order takes the place of the work that is expected
        plant = plant.with_settings(usual_load=None, no_layoffs=True)
    plant = plants.with_periods(plant, periods := max(periods, plant.settings.periods))
    plant = plants.with_run_off(plant, crew) if crew else plant
    chain = {
        at: Alternative(f"With {name}", plants.finished_by(plant, order, at))
        for at in range(max(1, order.release), periods + 1)
    }
    chain[periods + 1] = Alternative(f"Without {name}", plant.with_order(name, include="no"))
    promised = None if _may_be_late(chain[periods + 1].plant) else dict[str, int]()
    return Quote(order=order, chain=chain, promised=promised, crew=crew)


class _Chain(Evidence[Link]):
    """A quote's links, which have shared all that they knew before the `latest` plan was found."""

    def __init__(self, quote: Quote, source: Link, latest: Plan | None) -> None:
        super().__init__()
        self._quote, self._latest = quote, latest
        self.links = [
            Link(at, safe) for at in quote.chain for safe in {False, bool(quote.promised)}
        ]
        for link in self.links:
            if result := quote.result(*link):
                self.add(link, result)
        if latest is not None:
            name, spans = (
                quote.order.name,
                planned_spans(quote.chain[source.deadline].plant, latest),
            )
            taken = source.deadline != quote.last
            self._finish = finishes_of(spans).get(name, source.deadline) if taken else quote.last
            self._without = _fitted(quote.without.plant, name, latest)
            self._safe = not _delays(quote, latest)

    def restricts(self, strict: Link, loose: Link) -> bool:
        return strict.deadline <= loose.deadline and strict.safe >= loose.safe

    def fitted(self, plan: Plan, key: Link) -> Plan | None:
        """The links differ only in when orders must end, so a checked plan needs no more."""
        if key.deadline < self._finish or (key.safe and not self._safe):
            return None
        return self._without if key.deadline == self._quote.last else plan

    def worth_fitting(self, plan: Plan, source: Link, key: Link, best: Plan | None) -> bool:
        return plan is self._latest


def with_finding(quote: Quote, link: Link, found: Result) -> Quote:
    """Add a result for one link, with all that it proves of the others."""
    if quote.feasible(*link) is False:
        return quote
    evidence = _Chain(quote, link, found.plan)
    evidence.add(link, found)
    best = {link: evidence.best(link) for link in evidence.links}
    return replace(
        quote,
        chain={at: replace(each, result=best[Link(at)]) for at, each in quote.chain.items()},
        safe={at: result for (at, safe), result in best.items() if safe},
    )


def with_plan(quote: Quote, at: int, plan: Plan) -> Quote:
    """Offer one link a plan from elsewhere. It counts only if it keeps the link's rules."""
    fitting = _fitted(quote.chain[at].plant, quote.order.name, plan)
    return quote if fitting is None else with_finding(quote, Link(at), handed_over(fitting))


def with_promises(quote: Quote, plan: Plan) -> Quote:
    """`plan` is one without the order. The first such plan says what it is to delay nobody."""
    if quote.promised is not None:
        return quote
    finishes = {row.order: row.finish for row in plan.late}
    due = {o.name: finishes.get(o.name, o.deadline) for o in _may_be_late(quote.without.plant)}
    quote = replace(quote, promised={name: last for name, last in due.items() if last >= 1})
    known = {id(each.plan): (at, each.plan) for at, each in reversed(list(quote.chain.items()))}
    for at, each in [(quote.last, plan), *known.values()]:
        quote = with_plan(quote, at, each) if each else quote
    return quote


def lengthened(quote: Quote, periods: int) -> Quote:
    """With deadlines up to `periods`. Only its plans without the order still count."""
    longer = replace(
        new_quote(_asked_of(quote), quote.order.name, periods), promised=quote.promised
    )
    for safe in (True, False):
        if (plan := quote.plan(quote.last, safe)) and (
            plan := plants.on_horizon(longer.without.plant, plan)
        ):
            longer = with_plan(longer, longer.last, plan)
    return longer


def ends_with_more_people(quote: Quote) -> bool:
    """Whether some deadline looks cheap, because the horizon ends before its people are let go."""
    plant, without = quote.without.plant, quote.without.plan
    if quote.crew or plant.settings.no_layoffs or without is None:
        return False
    crew, stay = plants.crew_at_the_end(without), plant.settings.minimum_employment_periods > 1
    dear = [c.name for c in plant.work_centres if c.firing_cost or (stay and c.salary)]
    plans = filter(None, (quote.plan(*quote.offered(at)) for at in quote.deadlines))
    return any(end[at] > crew[at] for end in map(plants.crew_at_the_end, plans) for at in dear)


def run_off(quote: Quote) -> Quote:
    """On plants that return to the crew with which the plan without the order ends.

    Every plan pays at least that crew's wages more, so each bound carries over. A link is open
    again only if its plan pays more than that.
    """
    assert quote.without.plan is not None
    crew, blank = plants.crew_at_the_end(quote.without.plan), _asked_of(quote)
    longer = replace(new_quote(blank, quote.order.name, crew=crew), promised=quote.promised)
    closed = longer.without.plant.settings.periods - blank.settings.periods
    wages = closed * sum(centre.salary * crew[centre.name] for centre in blank.work_centres)
    for link in (Link(at, safe) for at in quote.chain for safe in {False, bool(quote.promised)}):
        if (result := quote.result(*link)) is None:
            continue
        plan = result.plan and plants.on_horizon(
            longer.chain[link.deadline].plant, result.plan, crew
        )
        if result.plan and not plan:
            continue
        bound = None if result.lower_bound is None else result.lower_bound + wages
        longer = with_finding(longer, link, replace(result, plan=plan, lower_bound=bound))
        same = not result.plan or plants.crew_at_the_end(result.plan) == crew
        longer = with_planned(longer, link) if same and quote.was_planned(link) else longer
    return longer


def with_planned(quote: Quote, link: Link) -> Quote:
    if link.safe:
        return replace(quote, planned_safely=quote.planned_safely | {link.deadline})
    return replace(quote, planned=quote.planned | {link.deadline})


def added_costs(quote: Quote) -> dict[int, AddedCost]:
    """For each deadline that has a plan. From the safe date on, it is one that delays nobody."""
    links = map(quote.offered, quote.deadlines)
    pairs = ((at, quote.result(quote.last, safe), quote.result(at, safe)) for at, safe in links)
    return {at: cost for at, without, taken in pairs if (cost := added_cost(without, taken))}


def delays_at(quote: Quote, deadline: int) -> list[Delay]:
    """The other orders that end later than promised, the longest delay first."""
    plan = quote.plan(*quote.offered(deadline))
    return sorted(_delays(quote, plan), key=lambda delay: -delay.periods) if plan else []


def _delays(quote: Quote, plan: Plan) -> list[Delay]:
    plant, promised = quote.without.plant, quote.promised or {}
    lost = {row.order: row.finish - promised.get(row.order, row.finish) for row in plan.late}
    return [
        Delay(order.name, order.customer, periods, periods * (late_cost_of(plant, order) or 0.0))
        for order in plant.orders
        if (periods := lost.get(order.name, 0)) > 0
    ]


def _may_be_late(plant: Plant) -> list[Order]:
    planned = (order for order in plant.orders if order.include != "no")
    return [o for o in planned if o.deadline < 1 or late_cost_of(plant, o) is not None]


def _asked_of(quote: Quote) -> Plant:
    return quote.without.plant.with_order(quote.order.name, include=quote.order.include)


def _fitted(plant: Plant, order: str, plan: Plan) -> Plan | None:
    if any(row.name == order and row.include == "no" for row in plant.orders):
        plan = replace(plan, schedule=tuple(work for work in plan.schedule if work.order != order))
    return carried_over(plant, plan)
