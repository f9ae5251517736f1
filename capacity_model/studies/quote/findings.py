"""What is known about taking one order, and the added cost that follows for each deadline.

The plants of a quote form a chain from strict to loose: the order due in its release period, in
each later period, and last the plant without it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from capacity_model.plan import Plan, Reason, Result
from capacity_model.plan.best_result import handed_over
from capacity_model.plan.check import carried_over
from capacity_model.plant import Order, OrderActivity, Plant, with_window
from capacity_model.plant.demand import late_cost_of
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.evidence import Evidence
from capacity_model.studies.proven_range import ProvenRange

ONE_OFF_PART = "Whole order"


@dataclass(frozen=True, kw_only=True)
class Enquiry:
    """An order that is not in the book: a standard product, or else hours by work centre."""

    name: str
    release: int
    deadline: int
    product: str | None = None
    hours: Mapping[str, float] = field(default_factory=dict)
    price: float | None = None
    quantity: float = 1.0  # of the product


@dataclass(frozen=True, kw_only=True)
class Quote:
    """`chain` is by deadline; the plant without the order is filed just past the horizon."""

    order: Order
    chain: Mapping[int, Alternative]
    planned: frozenset[int] = frozenset()  # the links that have had a solve of their own
    blockers: tuple[Reason, ...] = ()  # why `blocked` has no plan
    finished: bool = False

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
        return max(self.order.deadline, min(self.chain))

    @property
    def earliest_deadline(self) -> int | None:
        return next((at for at in self.deadlines if self.feasible(at)), None)

    @property
    def blocked(self) -> int | None:
        """The loosest link that has no plan."""
        return max((at for at in self.chain if not self.feasible(at)), default=None)

    @property
    def undecided(self) -> list[int]:
        return [at for at in self.chain if self.feasible(at) is None]

    @property
    def links_done(self) -> int:
        return sum(at in self.planned or self.feasible(at) is False for at in self.chain)

    def feasible(self, at: int) -> bool | None:
        """None where there is neither a plan nor a proof that there is none."""
        result = self.chain[at].result
        return None if result is None or result.status == "no_plan" else result.plan is not None


@dataclass(frozen=True, kw_only=True)
class AddedCost(ProvenRange):
    """The objective with the order, less that without it. The truth is from `low` to `high`."""

    amount: float  # the difference of the two plans, so that its breakdown adds up to it
    low: float
    high: float


def with_enquiry(plant: Plant, enquiry: Enquiry) -> Plant:
    """The plant with the enquiry as a proposal. It has not been validated."""
    order = Order(
        name=enquiry.name,
        product=enquiry.product,
        release=enquiry.release,
        deadline=enquiry.deadline,
        price=enquiry.price,
        quantity=enquiry.quantity,
    )
    activities = (
        OrderActivity(order=order.name, part=ONE_OFF_PART, work_centre=centre, hours=hours)
        for centre, hours in enquiry.hours.items()
        if hours
    )
    return replace(
        plant, orders=(*plant.orders, order), activities=(*plant.activities, *activities)
    )


def new_quote(plant: Plant, name: str) -> Quote:
    """A quote of one of the plant's orders, of which nothing is known yet."""
    order = {order.name: order for order in plant.orders}[name]
    past_horizon = plant.settings.periods + 1
    chain = {
        at: Alternative(f"With {name}", _finished_by(plant, order, at))
        for at in range(max(1, order.release), past_horizon)
    }
    chain[past_horizon] = Alternative(f"Without {name}", plant.with_order(name, include="no"))
    return Quote(order=order, chain=chain)


class _Chain(Evidence[int]):
    """A quote's links, which have shared all that they knew before a finding at `latest`."""

    def __init__(self, quote: Quote, latest: int) -> None:
        super().__init__()
        self._quote, self._latest = quote, latest
        for at, link in quote.chain.items():
            if link.result is not None:
                self.add(at, link.result)

    def restricts(self, strict: int, loose: int) -> bool:
        return strict <= loose

    def fitted(self, plan: Plan, key: int) -> Plan | None:
        return _fitted(self._quote.chain[key].plant, self._quote.order.name, plan)

    def worth_fitting(self, plan: Plan, source: int, key: int, best: Plan | None) -> bool:
        # The last link drops the order's work, so a dearer plan may still turn out cheaper there.
        promising = key == self._quote.last or super().worth_fitting(plan, source, key, best)
        return source == self._latest < key and promising


def with_finding(quote: Quote, at: int, found: Result) -> Quote:
    """Add a result for one link, with all that it proves of the others."""
    evidence = _Chain(quote, at)
    if quote.feasible(at) is not False:
        evidence.add(at, found)
    chain = {key: replace(link, result=evidence.best(key)) for key, link in quote.chain.items()}
    return replace(quote, chain=chain)


def with_plan(quote: Quote, at: int, plan: Plan) -> Quote:
    """Offer one link a plan from elsewhere. It counts only if it keeps the link's rules."""
    fitting = _fitted(quote.chain[at].plant, quote.order.name, plan)
    return quote if fitting is None else with_finding(quote, at, handed_over(fitting))


def added_costs(quote: Quote) -> dict[int, AddedCost]:
    """For each deadline that has a plan. A later one costs more only to speed an overdue order."""
    return {at: cost for at in quote.deadlines if (cost := _added(quote.without, quote.chain[at]))}


def _finished_by(plant: Plant, order: Order, deadline: int) -> Plant:
    """A quoted deadline is hard, where a Late cost would let the order overrun."""
    due = replace(order, include="yes", deadline=deadline)
    if late_cost_of(plant, order) is not None:
        due = replace(due, late_cost="never")
    due = with_window(plant.settings, due)
    return replace(plant, orders=tuple(due if o.name == order.name else o for o in plant.orders))


def _added(without: Alternative, taken: Alternative) -> AddedCost | None:
    if without.plan is None or taken.plan is None:
        return None
    by_plans = taken.plan.objective - without.plan.objective
    low = _bound(taken) - without.plan.objective
    if taken.overdue_finishes == without.overdue_finishes:
        low = max(0.0, low)  # more work can save money only by making an overdue order wait
    high = taken.plan.objective - _bound(without)
    return AddedCost(amount=by_plans, low=low, high=high)


def _fitted(plant: Plant, order: str, plan: Plan) -> Plan | None:
    if any(row.name == order and row.include == "no" for row in plant.orders):
        plan = replace(plan, schedule=tuple(work for work in plan.schedule if work.order != order))
    return carried_over(plant, plan)


def _bound(link: Alternative) -> float:
    return (link.result and link.result.lower_bound) or 0.0
