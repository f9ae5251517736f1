"""The repair that an overloaded plant always has: let orders run late, over a longer horizon."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil, floor, log10

from capacity_model.optimise.repair.explain import Diagnosis
from capacity_model.optimise.repair.levers import (
    Change,
    Ladder,
    move_committed_work,
    orders_at_fault,
)
from capacity_model.plant import NEVER, Order, Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import late_cost_of, parts_of
from capacity_model.tables.limits import MOST_PERIODS
from capacity_model.wording import counted, listed, money

_NAMED = 4
_SHARE_OF_PAYROLL = 0.1  # as a Late cost: more than some overtime costs, so lateness comes last


def lateness_ladders(plant: Plant, diagnosis: Diagnosis) -> Iterator[Ladder]:
    """Each is worth trying only if the one before has no plan."""
    hard = [o for o in plant.orders if o.include != "no" and _has_a_hard_deadline(plant, o)]
    pliable = [order for order in hard if order.late_cost != NEVER]
    yield from _ladders(plant, diagnosis, pliable)
    if pliable != hard:  # an order that must never be late gives way only when nothing else helps
        yield from _ladders(plant, diagnosis, hard)


def _ladders(plant: Plant, diagnosis: Diagnosis, hard: list[Order]) -> Iterator[Ladder]:
    blamed = [order for order in orders_at_fault(plant, diagnosis) if order in hard]
    first = ""
    if any(each.committed_hours > each.most_hours for each in capacities_of(plant).values()):
        for change in move_committed_work(plant, diagnosis):  # no lateness makes room for it
            plant, first = change.plant, f"{change.message} "
    counts = sorted({min(2**n, len(blamed)) for n in range(len(blamed).bit_length() + 1)} - {0})
    steps = [blamed[:count] for count in counts] + [hard] * (len(hard) > len(blamed))
    yield [_run_late(plant, orders, first) for orders in steps]

    now, enough = plant.settings.periods, min(_periods_for_everything(plant), MOST_PERIODS)
    for periods in sorted({min(enough, ceil(now * share)) for share in (1.25, 2, 4)} | {enough}):
        if periods > now:
            longer = f"{first}Lengthen the horizon to {counted(periods, 'period')}. "
            yield [_run_late(plant.with_settings(periods=periods), hard, longer)]


def _has_a_hard_deadline(plant: Plant, order: Order) -> bool:
    own = any((row.deadline or 0) > 0 for row in plant.order_parts if row.order == order.name)
    return own or (order.deadline > 0 and late_cost_of(plant, order) is None)


def _run_late(plant: Plant, orders: Sequence[Order], first: str) -> Change:
    names, cost = {order.name for order in orders}, _placeholder_cost(plant)
    unpriced = {o.name for o in orders if o.deadline > 0 and late_cost_of(plant, o) is None}
    changed = replace(
        plant,
        orders=tuple(replace(o, late_cost=cost) if o.name in unpriced else o for o in plant.orders),
        order_parts=tuple(
            replace(row, deadline=None, deadline_date=None) if row.order in names else row
            for row in plant.order_parts
        ),
    )
    message = f"Let {listed((order.name for order in orders), _NAMED)} run late"
    if changed.order_parts != plant.order_parts:
        message += ", past the parts’ own deadlines too"
    if unpriced:
        amount = money(cost, plant.settings.currency)
        message += f", at a Late cost of {amount} a period until you set your own"
    if firm := [order.name for order in orders if order.late_cost == NEVER]:
        message += f", although the Late cost of {listed(firm, _NAMED)} is never"
    return Change("lateness", f"{first}{message}." if orders else first.strip(), changed)


def _placeholder_cost(plant: Plant) -> float:
    payroll = sum(centre.salary * centre.employees for centre in plant.work_centres)
    cost = max(1.0, _SHARE_OF_PAYROLL * payroll)
    return float(round(cost, -floor(log10(cost))))


def _periods_for_everything(plant: Plant) -> int:
    """Enough to do one activity after another, from the end of the horizon, with today's people."""
    each = {
        centre.name: min(
            centre.efficiency * centre.regular_hours * max(centre.employees, 1),
            centre.max_hours or float("inf"),
        )
        for centre in plant.work_centres
    }
    away = sum(part.wait + part.lead_time for part in parts_of(plant) if part.must_buy)
    return (
        plant.settings.periods
        + away
        + sum(
            part.wait
            + ceil(max(a.hours / (each[a.work_centre] or a.hours), 1 / (a.max_intensity or 1)))
            for part in parts_of(plant)
            for a in part.activities
        )
    )
