"""A plan's hours, people and capacity at each work centre in each period."""

from collections import defaultdict
from collections.abc import Iterable
from math import inf, nan

import pandas as pd

from capacity_model.plan import HourValue, Plan
from capacity_model.plan.costing import buffers_of
from capacity_model.plan.loans import hours_gained
from capacity_model.plant import Plant
from capacity_model.plant.capacity import Slot, capacities_of, sources_of
from capacity_model.plant.demand import committed_by_centre, hours_by_centre
from capacity_model.plant.sources import PAID_SOURCES, REGULAR
from capacity_model.reports.results.purchases import purchases

WORKLOAD_CATEGORIES = ("Committed workload", "Committed orders", "Proposals", "Expected work")
HOUR_SOURCES = (REGULAR.label, "Borrowed", *(source.label for source in PAID_SOURCES))
HOUR_VALUE = "Value of one more hour (estimate)"
_CATEGORY_OF_STATUS = {"Committed": "Committed orders", "Proposal": "Proposals"}


def load_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """One row per work centre and period. A blank Max hours is no limit.

    The workload categories add up to Load, and so do the sources of hours. Bought hours are no
    part of it. Both capacities count the plan's loans. Utilisation is Load over Regular capacity,
    and blank where that is 0. A plant has only the columns of what it uses.
    """
    scheduled, buffers = _scheduled(plant, plan), buffers_of(plant, plan.schedule)
    bought = _bought_hours(plant, plan)
    staffing = {(row.work_centre, row.period): row for row in plan.workforce}
    gained, rows = hours_gained(plant, plan.lent), []
    for slot, capacity in capacities_of(plant).items():
        staff = staffing[slot]
        orders = {name: scheduled[slot, name] for name in _CATEGORY_OF_STATUS.values()}
        load = capacity.committed_hours + sum(orders.values())
        available = capacity.hours_with(staff.employees, gained[slot])
        regular = min(available, staff.employees * capacity.regular_hours + gained[slot])
        paid = {source.label: source.hours(staff) for source in PAID_SOURCES}
        borrowed = min(max(0.0, gained[slot]), max(0.0, load - sum(paid.values())))
        rows.append(
            {
                "Work centre": staff.work_centre,
                "Period": staff.period,
                "Committed workload": capacity.committed_hours - capacity.expected_hours,
                **orders,
                "Expected work": capacity.expected_hours,
                "Load": load,
                "Regular": load - sum(paid.values()) - borrowed,
                **paid,
                "Borrowed": borrowed,
                "Lent": max(0.0, -gained[slot]),
                "Bought": bought[slot],
                "Buffer": buffers[slot],
                "Regular capacity": regular,
                "Capacity with overtime": available,
                "Max hours": nan if capacity.max_hours == inf else capacity.max_hours,
                "Utilisation": load / regular if regular else nan,
                "Closed": capacity.closed,
                "Employees": staff.employees,
                "Hired": staff.hired,
                "Let go": staff.fired,
            }
        )
    unused = [source.label for source in PAID_SOURCES if source not in sources_of(plant)]
    unused += ["Borrowed", "Lent"] * (not plant.shared_people)
    unused += ["Expected work"] * (not plant.settings.usual_load)
    return pd.DataFrame(rows).drop(columns=unused)


def filling_table(
    plant: Plant, plan: Plan, period: int, work_centre: str | None = None
) -> pd.DataFrame:
    """The orders that make up one period's load, largest first, and the committed workload."""
    category = {order.name: _CATEGORY_OF_STATUS[order.status] for order in plant.orders}
    hours: dict[tuple[str, str], float] = defaultdict(float)
    for work in plan.schedule:
        if work.period == period and work_centre in (None, work.work_centre):
            hours[work.order, category[work.order]] += work.hours
    for row in plant.committed_workload:
        if row.period == period and work_centre in (None, row.work_centre):
            hours["Committed workload", "Committed workload"] += row.hours
    for (centre, at), capacity in capacities_of(plant).items():
        if at == period and work_centre in (None, centre):
            hours["Expected work", "Expected work"] += capacity.expected_hours
    rows = sorted(((*key, h) for key, h in hours.items() if round(h, 2)), key=lambda row: -row[2])
    return pd.DataFrame(rows, columns=["Order", "Category", "Hours"])


def with_hour_values(loads: pd.DataFrame, values: Iterable[HourValue]) -> pd.DataFrame:
    """A load table with what one more hour is worth, where the solver estimated that."""
    worth = {(row.work_centre, row.period): row.value for row in values}
    if not worth:
        return loads
    slots = zip(loads["Work centre"], loads["Period"], strict=True)
    column = pd.Series([worth.get(slot, 0.0) for slot in slots], index=loads.index)
    return loads.assign(**{HOUR_VALUE: column.mask(loads["Closed"])})


def by_period(loads: pd.DataFrame, work_centre: str | None = None) -> pd.DataFrame:
    """One centre's rows of a load table, or the whole plant's sums, indexed by period."""
    if work_centre is not None:
        loads = loads[loads["Work centre"] == work_centre]
    periods = loads.drop(columns="Work centre").groupby("Period")
    sums = periods.sum(skipna=False)  # one centre with no limit leaves the plant with none
    regular = sums["Regular capacity"]
    sums["Utilisation"] = sums["Load"] / regular.where(regular > 0)
    sums["Closed"] = periods["Closed"].all()
    return sums


def by_centre_and_period(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """One column as a grid: work centres down, in the plant's order, and periods across."""
    grid = table.pivot(index="Work centre", columns="Period", values=column)
    return grid.loc[table["Work centre"].unique()]


def capacity_table(loads: pd.DataFrame, values: Iterable[HourValue] = ()) -> pd.DataFrame:
    """The hours of a load table, for reading: closed periods say so."""
    table = with_hour_values(loads, values).drop(columns=["Employees", "Hired", "Let go"])
    return table.assign(Closed=table["Closed"].map({True: "closed", False: ""}))


def workforce_table(loads: pd.DataFrame) -> pd.DataFrame:
    paid = {s.label: f"{s.label} hours" for s in PAID_SOURCES if s.label in loads}
    paid |= {way: f"{way} hours" for way in ("Borrowed", "Lent") if way in loads}
    table = loads[["Work centre", "Period", "Employees", "Hired", "Let go", *paid]]
    return table.rename(columns=paid)


def _scheduled(plant: Plant, plan: Plan) -> dict[tuple[Slot, str], float]:
    """By category."""
    category = {order.name: _CATEGORY_OF_STATUS[order.status] for order in plant.orders}
    hours: dict[tuple[Slot, str], float] = defaultdict(float)
    for work in plan.schedule:
        hours[(work.work_centre, work.period), category[work.order]] += work.hours
    return hours


def _bought_hours(plant: Plant, plan: Plan) -> dict[Slot, float]:
    hours: dict[Slot, float] = defaultdict(float)
    for bought in purchases(plant, plan):
        for activity in bought.part.activities:
            hours[activity.work_centre, bought.period] += activity.hours
    return hours


def hours_to_plan(plant: Plant) -> dict[str, dict[str, float]]:
    """By category of demand, then by work centre. It needs no plan."""
    taken = [order for order in plant.orders if order.include != "no"]
    return {"Committed workload": committed_by_centre(plant)} | {
        category: hours_by_centre(plant, {order.name for order in taken if order.status == status})
        for status, category in _CATEGORY_OF_STATUS.items()
    }
