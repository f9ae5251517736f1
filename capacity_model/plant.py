"""What goes in: a plant as its workbook describes it, one class for each table's rows.

`None` is a blank cell: no limit, or no override. `demand.py` and `capacity.py` apply the overrides.
Field names are stored in the scenario database, so renaming one needs a migration.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal

PeriodLength = Literal["week", "month", "quarter"]
OrderStatus = Literal["Committed", "Proposal"]
Include = Literal["yes", "no", "auto"]
Subcontract = Literal["allowed", "never", "always"]

STANDARD_CADENCE = "Standard"
NO_CADENCE = "none"


@dataclass(frozen=True, kw_only=True)
class Settings:
    periods: int
    first_period: date | None = None
    period_length: PeriodLength = "month"
    fixed_capacity_periods: int = 0
    minimum_employment_periods: int = 0
    protect_current_staff: bool = True
    gamma: float = 0.0
    currency: str | None = None


@dataclass(frozen=True, kw_only=True)
class WorkCentre:
    name: str
    employees: int
    regular_hours: float
    overtime_hours: float = 0.0
    max_hours: float | None = None
    salary: float = 0.0
    overtime_cost: float = 0.0
    processing_cost: float = 0.0
    hiring_cost: float = 0.0
    firing_cost: float = 0.0
    min_intensity: float = 0.0
    max_intensity: float = 1.0
    deviation: float = 0.0
    overtime_allowed: bool = True
    min_employees: int = 0
    max_employees: int | None = None


@dataclass(frozen=True, kw_only=True)
class ProductPart:
    """A standard part of a product, with its hours by work centre."""

    product: str
    part: str
    subcontract_price: float | None = None
    cadence: str | None = None
    hours: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Order:
    name: str
    release: int
    deadline: int
    product: str | None = None
    status: OrderStatus = "Proposal"
    include: Include = "yes"
    price: float | None = None
    uncertainty_factor: float = 1.0


@dataclass(frozen=True, kw_only=True)
class OrderPart:
    """What differs from the standard for one part of one order."""

    order: str
    part: str
    release: int | None = None
    deadline: int | None = None
    subcontract: Subcontract = "allowed"
    subcontract_price: float | None = None
    cadence: str | None = None


@dataclass(frozen=True, kw_only=True)
class OrderActivity:
    """Overrides a product's activity for one order, or defines a one-off activity."""

    order: str
    part: str
    work_centre: str
    hours: float | None = None
    min_intensity: float | None = None
    max_intensity: float | None = None
    deviation: float | None = None


@dataclass(frozen=True, kw_only=True)
class CommittedWork:
    work_centre: str
    period: int
    hours: float


@dataclass(frozen=True, kw_only=True)
class Milestone:
    """One row of a cadence: the accumulated share of each work centre that it lists."""

    name: str
    shares: Mapping[str, float]
    cadence: str = STANDARD_CADENCE


@dataclass(frozen=True, kw_only=True)
class CalendarEntry:
    """What differs from the usual at one work centre in one period."""

    work_centre: str
    period: int
    regular_hours: float | None = None
    overtime_hours: float | None = None
    max_hours: float | None = None
    min_employees: int | None = None
    max_employees: int | None = None
    gamma: float | None = None
    employees: int | None = None  # an agreed headcount; counts in fixed periods only


@dataclass(frozen=True, kw_only=True)
class Plant:
    settings: Settings
    work_centres: tuple[WorkCentre, ...]
    products: tuple[ProductPart, ...] = ()
    orders: tuple[Order, ...] = ()
    order_parts: tuple[OrderPart, ...] = ()
    activities: tuple[OrderActivity, ...] = ()
    committed_workload: tuple[CommittedWork, ...] = ()
    milestones: tuple[Milestone, ...] = ()
    calendar: tuple[CalendarEntry, ...] = ()

    @property
    def periods(self) -> range:
        return range(1, self.settings.periods + 1)

    def with_settings(self, **changes: Any) -> "Plant":
        """A copy with some settings changed, such as `gamma=5`."""
        return replace(self, settings=replace(self.settings, **changes))

    def with_order(self, name: str, /, **changes: Any) -> "Plant":
        """A copy with one order changed, such as `deadline=14`."""
        return replace(self, orders=_changed(self.orders, name, changes))

    def with_work_centre(self, name: str, /, **changes: Any) -> "Plant":
        """A copy with one work centre changed, such as `max_hours=9000`."""
        return replace(self, work_centres=_changed(self.work_centres, name, changes))


def _changed(rows: tuple[Any, ...], name: str, changes: Mapping[str, Any]) -> tuple[Any, ...]:
    if all(row.name != name for row in rows):
        raise KeyError(name)
    return tuple(replace(row, **changes) if row.name == name else row for row in rows)
