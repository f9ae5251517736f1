"""The plants that the solver is measured on."""

from collections import Counter
from dataclasses import replace
from math import ceil
from pathlib import Path
from random import Random

from capacity_model import Plant, read_workbook
from capacity_model.locations import CASE_STUDY
from capacity_model.plant import CommittedWork, Order, OrderActivity, OrderPart
from capacity_model.plant.demand import parts_of
from capacity_model.plant.edits import with_part, without_chances

DATA = Path(__file__).parent / "data"
TEN_TIMES = DATA / "case-study-x10.xlsx"

_TYPICAL_HOURS = {
    "Cutting": 250,
    "Stamping": 150,
    "Machining": 350,
    "Assembly": 1_800,
    "Welding": 2_000,
}
_PARTS_PER_ORDER = 2


def case_study() -> Plant:
    """In the format that every release reads."""
    return without_chances(read_workbook(CASE_STUDY))


def generated(activities: int, periods: int, *, seed: int = 0) -> Plant:
    """Random orders under the case study's rates and cadence, with staff for the mean load.

    Half of the parts can be bought.
    """
    random, base = Random(f"{activities} {periods} {seed}"), case_study()
    orders: list[Order] = []
    parts, rows = [], []
    for number in range(activities // len(_TYPICAL_HOURS)):
        if number % _PARTS_PER_ORDER == 0:
            length = random.randint(5, 9)
            release = random.randint(1, periods - length + 1)
            orders.append(
                Order(name=f"J{len(orders) + 1}", release=release, deadline=release + length - 1)
            )
        order, part, size = orders[-1].name, f"P{number + 1}", random.lognormvariate(0, 0.8)
        hours = {w: ceil(h * size * random.uniform(0.5, 1.5)) for w, h in _TYPICAL_HOURS.items()}
        rows += [
            OrderActivity(order=order, part=part, work_centre=w, hours=h) for w, h in hours.items()
        ]
        if random.random() < 0.5:
            price = round(sum(hours.values()) * random.uniform(55, 110))
            parts.append(OrderPart(order=order, part=part, subcontract_price=price))

    load: Counter[str] = Counter()
    for row in rows:
        load[row.work_centre] += ceil(row.hours or 0)
    centres, committed = [], []
    for centre in base.work_centres:
        each = centre.regular_hours
        staff = ceil(load[centre.name] / periods / each)
        centres.append(replace(centre, employees=staff, max_employees=None, max_hours=None))
        committed += [
            CommittedWork(work_centre=centre.name, period=period, hours=round(share * staff * each))
            for period, share in enumerate([0.7, 0.4, 0.2], 1)
        ]
    return Plant(
        settings=replace(base.settings, periods=periods),
        work_centres=tuple(centres),
        orders=tuple(orders),
        order_parts=tuple(parts),
        activities=tuple(rows),
        committed_workload=tuple(committed),
        milestones=base.milestones,
    )


def steady(plant: Plant, least: float) -> Plant:
    centres = (replace(centre, min_intensity=least) for centre in plant.work_centres)
    return replace(plant, work_centres=tuple(centres))


def decisions_on(plant: Plant) -> dict[str, Plant]:
    """Single changes of every kind to the case study, on its largest orders and some small ones."""
    changed = {"PJ26 accepted": plant.with_order("PJ26", include="yes")}
    changed |= {f"Gamma {gamma}": plant.with_settings(gamma=gamma) for gamma in (1, 15)}
    for order in [order for order in plant.orders if order.include != "no"][::5]:
        name, later = order.name, min(order.deadline + 1, plant.settings.periods)
        changed[f"{name} later"] = plant.with_order(name, deadline=later)
        changed[f"{name} sooner"] = plant.with_order(name, deadline=order.deadline - 1)
        changed[f"{name} declined"] = plant.with_order(name, include="no")
    for part in [part for part in parts_of(plant) if part.price is not None][::8]:
        for rule in ("never", "always"):
            changed[f"{part.key} {rule}"] = with_part(plant, *part.key, subcontract=rule)
    return changed
