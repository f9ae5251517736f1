"""What goes in: a plant as its workbook describes it, one class for each table's rows.

`None` is a blank cell: no limit, or no override. `demand.py` and `capacity.py` apply the overrides.
Field names are stored in the scenario database, so renaming one needs a migration. A new field goes
at the end of its class, with a default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, TypeVar

from capacity_model.plant.periods import MONDAY_TO_FRIDAY, DateRule, PeriodLength, period_of_dates

People = int | float  # whole, unless somebody works part-time
OrderStatus = Literal["Committed", "Proposal"]
Include = Literal["yes", "no", "auto"]
Subcontract = Literal["allowed", "never", "always"]

STANDARD_CADENCE = "Standard"
NO_CADENCE = "none"
NEVER = "never"  # as an order's Late cost: its deadline is hard, whatever Settings says
ALL_CENTRES = "All"  # in Calendar and Holidays, unless a work centre has this name
STARTING_USUAL_LOAD = 0.9  # of a new plant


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
    late_cost: float | None = None
    dates_inside_a_period: DateRule = "containing"  # as in stored plants that lack the field
    no_layoffs: bool = False
    hiring_freeze: bool = False
    working_days: str = MONDAY_TO_FRIDAY
    usual_load: float | None = None
    start_day: int | None = None  # of the month, if that of First period is too short for it


@dataclass(frozen=True, kw_only=True)
class WorkCentre:
    name: str
    employees: People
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
    min_employees: People = 0
    max_employees: People | None = None
    efficiency: float = 1.0
    max_crew: float | None = None
    agency_hours: float = 0.0
    agency_cost: float = 0.0


@dataclass(frozen=True, kw_only=True)
class ProductPart:
    """A standard part of a product, with its hours by work centre."""

    product: str
    part: str
    subcontract_price: float | None = None
    cadence: str | None = None
    hours: Mapping[str, float] = field(default_factory=dict)
    after: tuple[str, ...] = ()  # parts of the same order
    wait: int = 0
    lead_time: int | None = None
    supplier: str | None = None


@dataclass(frozen=True, kw_only=True)
class Order:
    """A deadline below 1 has passed. Read the typed dates through `as_typed`."""

    name: str
    release: int
    deadline: int
    product: str | None = None
    status: OrderStatus = "Proposal"
    include: Include = "yes"
    price: float | None = None
    uncertainty_factor: float = 1.0
    quantity: float = 1.0
    late_cost: float | Literal["never"] | None = None
    done: float | None = None
    release_date: date | None = None
    deadline_date: date | None = None
    win_chance: float | None = None  # None: certain. It changes no plan.
    customer: str | None = None
    locked: bool = False  # no rule of the plant: it takes a plan in force to mean anything
    imported: str | None = None  # what the last export said. It changes no plan.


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
    done: float | None = None
    after: tuple[str, ...] | None = None  # empty: after no part, whatever the product says
    wait: int | None = None
    release_date: date | None = None
    deadline_date: date | None = None
    lead_time: int | None = None
    supplier: str | None = None
    imported: str | None = None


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
    done: float | None = None
    remaining_hours: float | None = None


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
    """What differs from the usual at one work centre, or at all, from `period` to `until`."""

    work_centre: str
    period: int
    regular_hours: float | None = None
    overtime_hours: float | None = None
    max_hours: float | None = None
    min_employees: People | None = None
    max_employees: People | None = None
    gamma: float | None = None
    employees: People | None = None  # an agreed headcount; counts in fixed periods only
    until: int | None = None
    # Unlike the figures above, these three follow today's headcount when that is corrected.
    agreed_hires: People | None = None
    agreed_layoffs: People | None = None
    must_stay: People | None = None
    agency_hours: float | None = None

    @property
    def periods(self) -> range:
        return range(self.period, (self.until or self.period) + 1)


@dataclass(frozen=True, kw_only=True)
class Holiday:
    first_day: date
    last_day: date | None = None
    work_centre: str | None = None  # None: all


@dataclass(frozen=True, kw_only=True)
class SharedPeople:
    """People of one work centre who can help out at another."""

    from_centre: str
    to_centre: str
    people: People | None = None  # None: all
    efficiency: float = 1.0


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
    holidays: tuple[Holiday, ...] = ()
    shared_people: tuple[SharedPeople, ...] = ()

    @property
    def periods(self) -> range:
        return range(1, self.settings.periods + 1)

    def with_settings(self, **changes: Any) -> "Plant":
        """A copy with some settings changed, such as `gamma=5`."""
        changed = replace(self, settings=replace(self.settings, **changes))
        rules = {
            (s.dates_inside_a_period, s.working_days) for s in (self.settings, changed.settings)
        }
        return changed if len(rules) == 1 else redated(self, changed.settings)

    def with_order(self, name: str, /, **changes: Any) -> "Plant":
        """A copy with one order changed, such as `deadline=14` or `deadline=date(2027, 6, 30)`."""
        dated = {key: changes.pop(key) for key in WINDOW if isinstance(changes.get(key), date)}
        orders = _changed(self.orders, name, changes)
        if dated:
            orders = tuple(
                with_window(self.settings, row, **dated) if row.name == name else row
                for row in orders
            )
        return replace(self, orders=orders)

    def with_work_centre(self, name: str, /, **changes: Any) -> "Plant":
        """A copy with one work centre changed, such as `max_hours=9000`."""
        return replace(self, work_centres=_changed(self.work_centres, name, changes))


WINDOW = ("release", "deadline")
Dated = TypeVar("Dated", Order, OrderPart)
When = int | date | None


def as_typed(settings: Settings, row: Order | OrderPart) -> tuple[When, When]:
    """The release and the deadline: each its typed date while that still means its period."""
    if settings.first_period is not None:
        for release in (row.release_date or row.release, row.release):
            for deadline in (row.deadline_date or row.deadline, row.deadline):
                if period_of_dates(settings, release, deadline) == (row.release, row.deadline):
                    return release, deadline
    return row.release, row.deadline


def with_window(settings: Settings, row: Dated, **changes: When) -> Dated:
    """With another `release` or `deadline`, as a period or as a date that is then kept."""
    typed = dict(zip(WINDOW, as_typed(settings, row), strict=True)) | changes
    periods = period_of_dates(settings, typed["release"], typed["deadline"])
    cells: dict[str, Any] = dict(zip(WINDOW, periods, strict=True))
    cells |= {f"{key}_date": day if isinstance(day, date) else None for key, day in typed.items()}
    return replace(row, **cells)


def redated(plant: Plant, settings: Settings) -> Plant:
    """Under these settings, with what was typed as a date still on its day."""

    def moved(row: Dated) -> Dated:
        release, deadline = as_typed(plant.settings, row)
        if settings.first_period is None:
            release, deadline = row.release, row.deadline
        return with_window(settings, row, release=release, deadline=deadline)

    return replace(
        plant,
        settings=settings,
        orders=tuple(moved(row) for row in plant.orders),
        order_parts=tuple(moved(row) for row in plant.order_parts),
    )


def _changed(rows: tuple[Any, ...], name: str, changes: Mapping[str, Any]) -> tuple[Any, ...]:
    if all(row.name != name for row in rows):
        raise KeyError(name)
    return tuple(replace(row, **changes) if row.name == name else row for row in rows)
