"""What comes out: a plan, and what the solver proved about it.

Field names are those of the command line's JSON, and are stored in the scenario database.
"""

from dataclasses import astuple, dataclass
from math import inf
from typing import Literal

from capacity_model.plan.unavoidable import at_stake, unavoidable_cost
from capacity_model.plant import People, Plant

Status = Literal["solved", "stopped", "infeasible", "no_plan"]


TIE = 1e-9  # costs that differ by a smaller share are the same
_ROUGH_GAP = 0.05


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """Stop at a proven `gap` (0.005 is 0.5%) or after `time_limit` seconds.

    The usual figure stands in for one that is not stated. With neither stated, planning also
    ends once it stops paying.
    """

    gap: float | None = None
    time_limit: float | None = None
    seed: int = 0
    usual_gap: float = 0.005
    usual_time_limit: float = 60

    def __post_init__(self) -> None:
        if not 0 <= self.target_gap < 1:
            raise ValueError("The gap is a share from 0 to below 1: write 0.005 for 0.5%.")
        if not 0 < self.seconds < inf:
            raise ValueError("The time limit is a number of seconds above 0.")
        if not 0 <= self.seed < 2**31:
            raise ValueError("The seed is a whole number from 0 to 2147483647.")

    @property
    def target_gap(self) -> float:
        return self.usual_gap if self.gap is None else self.gap

    @property
    def seconds(self) -> float:
        return self.usual_time_limit if self.time_limit is None else self.time_limit

    @property
    def may_stop_early(self) -> bool:
        return self.gap is None and self.time_limit is None


@dataclass(frozen=True)
class ScheduledWork:
    order: str
    part: str
    work_centre: str
    period: int
    hours: float


@dataclass(frozen=True)
class Staffing:
    work_centre: str
    period: int
    employees: People
    hired: People
    fired: People
    overtime_hours: float
    agency_hours: float = 0.0


@dataclass(frozen=True)
class Loan:
    from_centre: str
    to_centre: str
    period: int
    hours: float  # as the lender counts them


@dataclass(frozen=True)
class BoughtPart:
    order: str
    part: str
    price: float


@dataclass(frozen=True)
class DeclinedOrder:
    order: str
    price: float


@dataclass(frozen=True)
class LateOrder:
    order: str
    deadline: int
    finish: int
    periods_late: int
    cost: float


@dataclass(frozen=True, kw_only=True)
class Costs:
    processing: float
    overtime: float
    payroll: float
    hiring: float
    firing: float
    subcontracting: float
    lateness: float = 0.0
    agency: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Plan:
    costs: Costs
    workforce: tuple[Staffing, ...]
    schedule: tuple[ScheduledWork, ...]  # in-house work only
    subcontracted: tuple[BoughtPart, ...] = ()
    declined: tuple[DeclinedOrder, ...] = ()
    late: tuple[LateOrder, ...] = ()
    overdue_finishes: tuple[int, ...] = ()  # of those that have no Late cost, the oldest first
    lent: tuple[Loan, ...] = ()

    @property
    def total_cost(self) -> float:
        return sum(astuple(self.costs))

    @property
    def objective(self) -> float:
        """What the solver minimises: total cost plus the prices of the declined orders."""
        return self.total_cost + sum(order.price for order in self.declined)

    @property
    def rank(self) -> tuple[tuple[int, ...], float]:
        """Of two plans of one plant, the lower is the better: overdue orders come before money."""
        return self.overdue_finishes, self.objective

    @property
    def bought(self) -> set[tuple[str, str]]:
        return {(part.order, part.part) for part in self.subcontracted}

    @property
    def declined_orders(self) -> set[str]:
        return {order.order for order in self.declined}

    @property
    def employees(self) -> dict[tuple[str, int], People]:
        return {(row.work_centre, row.period): row.employees for row in self.workforce}

    def beats(self, other: "Plan") -> bool:
        """A tie never replaces a plan."""
        return self.rank < (other.overdue_finishes, other.objective * (1 - TIE) - TIE)


@dataclass(frozen=True)
class HourValue:
    """An estimate, from the duals, of what one more free hour of capacity would save."""

    work_centre: str
    period: int
    value: float


@dataclass(frozen=True, kw_only=True)
class Reason:
    """One cause of a plant having no plan."""

    message: str
    work_centre: str | None = None
    periods: tuple[int, ...] | None = None
    hours_short: float | None = None
    orders: tuple[str, ...] = ()  # those that compete for the hours, or that cannot be made


@dataclass(frozen=True, kw_only=True)
class Repair:
    """A change that lets an impossible plant be planned: the changed plant, and its plan."""

    message: str
    lever: str
    plant: Plant
    result: "Result"

    @property
    def rough(self) -> bool:
        """Whether a far cheaper plan may exist, so that the price says little."""
        gap = self.result.gap_at_stake(self.plant)
        return gap is None or gap > _ROUGH_GAP


@dataclass(frozen=True, kw_only=True)
class Result:
    """`plan` has passed the checker, and is there when the status is solved or stopped.

    `lower_bound` holds for every plan that finishes the overdue orders as soon as this one.
    """

    status: Status
    seconds: float
    plan: Plan | None = None
    lower_bound: float | None = None
    hour_values: tuple[HourValue, ...] = ()
    reasons: tuple[Reason, ...] = ()
    repairs: tuple[Repair, ...] = ()
    draft: bool = False  # the time limit or Stop ended it, so another run may give another plan
    locked: bool = False  # orders were locked, and the bound holds only for plans that keep them so

    @property
    def total_cost(self) -> float | None:
        return None if self.plan is None else self.plan.total_cost

    @property
    def objective(self) -> float | None:
        return None if self.plan is None else self.plan.objective

    @property
    def gap(self) -> float | None:
        return proven_gap(self.objective, self.lower_bound)

    def gap_at_stake(self, plant: Plant, options: SolveOptions | None = None) -> float | None:
        """The gap to judge a plan by: a share of what is at stake, unless `options` state a gap."""
        if not self.gap or self.objective is None or (options and options.gap is not None):
            return self.gap
        unavoidable = unavoidable_cost(plant)
        slack = self.objective - max(self.lower_bound or 0.0, unavoidable)
        if slack <= TIE * self.objective:
            return 0.0
        return slack / at_stake(self.objective, unavoidable)


@dataclass(frozen=True, kw_only=True)
class Progress:
    """Where a solve stands. `objective` is that of the best checked plan so far."""

    stage: str
    seconds: float
    objective: float | None = None
    lower_bound: float | None = None

    @property
    def gap(self) -> float | None:
        return proven_gap(self.objective, self.lower_bound)


def plan_in(start: Plan | Result | None) -> Plan | None:
    return start.plan if isinstance(start, Result) else start


def proven_gap(objective: float | None, lower_bound: float | None) -> float | None:
    if objective is None or lower_bound is None:
        return None
    return max(0.0, (objective - lower_bound) / objective) if objective else 0.0
