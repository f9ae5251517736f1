"""The plants that the solver is measured on."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import ceil
from pathlib import Path
from random import Random

from capacity_model import Plant, read_workbook
from capacity_model.locations import CASE_STUDY
from capacity_model.plant import CommittedWork, Order, OrderActivity, OrderPart

TEN_TIMES = Path(__file__).parent / "data" / "case-study-x10.xlsx"

_TYPICAL_HOURS = {
    "Cutting": 250,
    "Stamping": 150,
    "Machining": 350,
    "Assembly": 1_800,
    "Welding": 2_000,
}
_PARTS_PER_ORDER = 2


def case_study() -> Plant:
    return read_workbook(CASE_STUDY)


def generated(activities: int, periods: int, *, seed: int = 0, tight: bool = False) -> Plant:
    """Random orders under the case study's rates and cadence, with staff for the mean load.

    Half of the parts can be bought. In a tight plant all can, and nobody can be hired, although
    today's people can do only 85% of the work.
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
        if tight or random.random() < 0.5:
            price = round(sum(hours.values()) * random.uniform(55, 110))
            parts.append(OrderPart(order=order, part=part, subcontract_price=price))

    load: Counter[str] = Counter()
    for row in rows:
        load[row.work_centre] += ceil(row.hours or 0)
    centres, committed = [], []
    for centre in base.work_centres:
        each = centre.regular_hours + centre.overtime_hours * tight
        staff = ceil(load[centre.name] / periods / each * (0.85 if tight else 1))
        limit = staff if tight else None
        centres.append(replace(centre, employees=staff, max_employees=limit, max_hours=None))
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


def weekly(plant: Plant, weeks: int = 4) -> Plant:
    """The same plant with each period cut into weeks."""
    settings = plant.settings
    return replace(
        plant.with_settings(
            period_length="week",
            periods=settings.periods * weeks,
            fixed_capacity_periods=settings.fixed_capacity_periods * weeks,
            minimum_employment_periods=settings.minimum_employment_periods * weeks,
        ),
        work_centres=tuple(
            replace(
                centre,
                regular_hours=centre.regular_hours / weeks,
                overtime_hours=centre.overtime_hours / weeks,
                max_hours=centre.max_hours and centre.max_hours / weeks,
                salary=centre.salary / weeks,
                min_intensity=centre.min_intensity / weeks,
                max_intensity=centre.max_intensity / weeks,
            )
            for centre in plant.work_centres
        ),
        orders=tuple(
            replace(order, release=(order.release - 1) * weeks + 1, deadline=order.deadline * weeks)
            for order in plant.orders
        ),
        committed_workload=tuple(
            replace(work, period=work.period * weeks - earlier, hours=work.hours / weeks)
            for work in plant.committed_workload
            for earlier in range(weeks)
        ),
    )


def all_proposals_optional() -> Plant:
    plant = case_study()
    orders = (replace(o, include="auto") if o.status == "Proposal" else o for o in plant.orders)
    return replace(plant, orders=tuple(orders))


PLANTS: dict[str, Callable[[], Plant]] = {
    "case study": case_study,
    "Gamma 15": lambda: case_study().with_settings(gamma=15),
    "PJ26 included": lambda: case_study().with_order("PJ26", include="yes"),
    "proposals optional": all_proposals_optional,
    "30 activities": partial(generated, 30, 12),
    "100 activities": partial(generated, 100, 15),
    "250 activities": partial(generated, 250, 18),
    "tight, 100 activities": partial(generated, 100, 15, tight=True),
    "tight, 250 activities": partial(generated, 250, 18, tight=True),
    "tight case study": lambda: case_study().with_work_centre("Assembly", max_employees=88),
    "weekly": lambda: weekly(case_study()),
    "ten times": partial(read_workbook, TEN_TIMES),
}
