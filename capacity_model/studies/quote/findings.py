"""What is known about taking one order, and the added cost that follows for each deadline.

The plants of a quote form a chain from strict to loose: the order due in its release period, in
each later period, and last the plant without it. A plan for one link is a plan for every later
link; a bound, or a proof that there is no plan, holds for every earlier one. A bound passes only
between plans that finish the overdue orders in the same periods.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from capacity_model.check import carried_over
from capacity_model.demand import late_cost_of, parts_of
from capacity_model.plan import Plan, Reason, Result
from capacity_model.plant import Order, OrderActivity, OrderPart, Plant, with_window
from capacity_model.studies.compare.findings import Alternative
from capacity_model.studies.compare.solving import improved, with_converged_bound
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
    by_bounds: float | None  # the steadier estimate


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


def with_finding(quote: Quote, at: int, found: Result, bound: float | None = None) -> Quote:
    """Add a result and a converged bound for one link, with all that they prove of the others."""
    chain = dict(quote.chain)
    if quote.feasible(at) is not False:
        chain[at] = improved(chain[at], found)
    if bound is not None and found.plan is not None:
        chain[at] = with_converged_bound(chain[at], bound, found.plan)
    _carry_plans(chain, quote.order.name)
    _carry_proofs(chain)
    return replace(quote, chain=chain)


def with_plan(quote: Quote, at: int, plan: Plan) -> Quote:
    """Offer one link a plan from elsewhere. It counts only if it keeps the link's rules."""
    fitting = _fitted(quote.chain[at].plant, quote.order.name, plan)
    return quote if fitting is None else with_finding(quote, at, _offer(fitting))


def added_costs(quote: Quote) -> dict[int, AddedCost]:
    """For each deadline that has a plan. A later one costs more only to speed an overdue order."""
    return {at: cost for at in quote.deadlines if (cost := _added(quote.without, quote.chain[at]))}


def _finished_by(plant: Plant, order: Order, deadline: int) -> Plant:
    """A Late cost would let the order overrun, so its parts get the deadline: theirs are hard."""
    settings, name = plant.settings, order.name
    due = with_window(settings, replace(order, include="yes", deadline=deadline))
    plant = replace(plant, orders=tuple(due if row.name == name else row for row in plant.orders))
    if late_cost_of(plant, order) is None:
        return plant
    rows = {(row.order, row.part): row for row in plant.order_parts}
    for part in parts_of(plant):
        if part.order == name and part.deadline > deadline:
            row = rows.get(part.key) or OrderPart(order=name, part=part.name)
            rows[part.key] = with_window(settings, replace(row, deadline=deadline))
    return replace(plant, order_parts=tuple(rows.values()))


def _added(without: Alternative, taken: Alternative) -> AddedCost | None:
    if without.plan is None or taken.plan is None:
        return None
    by_plans = taken.plan.objective - without.plan.objective
    low = _bound(taken) - without.plan.objective
    if taken.overdue_finishes == without.overdue_finishes:
        low = max(0.0, low)  # more work can save money only by making an overdue order wait
    high = taken.plan.objective - _bound(without)
    by_bounds = None
    if taken.converged_bound is not None and without.converged_bound is not None:
        by_bounds = min(max(taken.converged_bound - without.converged_bound, low), high)
    return AddedCost(amount=by_plans, low=low, high=high, by_bounds=by_bounds)


def _carry_plans(chain: dict[int, Alternative], order: str) -> None:
    best = None
    for at, link in chain.items():
        # The last link drops the order's work, so a dearer plan may still turn out cheaper there.
        promising = best and (not link.plan or best.rank < link.plan.rank)
        worth_trying = promising or at == max(chain)
        if best and worth_trying and (fitting := _fitted(link.plant, order, best)):
            chain[at] = improved(link, _offer(fitting))
        best = chain[at].plan or best


def _carry_proofs(chain: dict[int, Alternative]) -> None:
    bounds: dict[tuple[int, ...], float] = {}  # by the overdue orders' finishes
    impossible = False
    for at, link in reversed(chain.items()):
        finishes = link.overdue_finishes
        bound = max(bounds.get(finishes, 0.0), _bound(link), link.converged_bound or 0.0)
        bounds[finishes] = bound
        proven_here = link.result is not None and link.result.status == "infeasible"
        if link.plan is not None:
            chain[at] = improved(link, replace(_offer(link.plan), lower_bound=bound))
        elif impossible and not proven_here:
            chain[at] = replace(link, result=Result(status="infeasible", seconds=0))
        impossible = impossible or proven_here


def _fitted(plant: Plant, order: str, plan: Plan) -> Plan | None:
    if any(row.name == order and row.include == "no" for row in plant.orders):
        plan = replace(plan, schedule=tuple(work for work in plan.schedule if work.order != order))
    return carried_over(plant, plan)


def _offer(plan: Plan) -> Result:
    return Result(status="stopped", seconds=0, plan=plan)


def _bound(link: Alternative) -> float:
    return (link.result and link.result.lower_bound) or 0.0
