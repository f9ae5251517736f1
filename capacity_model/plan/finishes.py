"""When a plan starts and finishes each part and order, and which orders it lets run late."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from graphlib import TopologicalSorter

from capacity_model.plan import LateOrder, Plan, ScheduledWork
from capacity_model.plant import Plant
from capacity_model.plant.demand import Part, late_cost_of, parts_of

PartKey = tuple[str, str]  # an order's name and a part's

_WORKED = 2e-6  # a smaller share of an activity's hours is the solver's rounding error


def in_sequence(parts: Sequence[Part]) -> list[Part]:
    """Each after those that hold it back. A loop raises graphlib's CycleError."""
    by_key = {part.key: part for part in parts}
    links = {part.key: [(part.order, name) for name in part.after] for part in parts}
    return [by_key[key] for key in TopologicalSorter(links).static_order() if key in by_key]


def spans_of(
    plant: Plant, schedule: Iterable[ScheduledWork], bought: Collection[PartKey]
) -> dict[PartKey, range]:
    """From each part's first period to its last. A bought part is sent as early as it may."""
    parts = parts_of(plant)
    sizes = {(*part.key, a.work_centre): a.hours for part in parts for a in part.activities}
    worked = defaultdict(list)
    for work in schedule:
        if work.hours > _WORKED * sizes.get((work.order, work.part, work.work_centre), 0):
            worked[work.order, work.part].append(work.period)
    spans = {key: range(min(periods), max(periods) + 1) for key, periods in worked.items()}
    for part in in_sequence([part for part in parts if part.key in bought]):
        before = filter(None, (spans.get((part.order, name)) for name in part.after))
        period = max([part.release, *(span[-1] + part.wait for span in before)])
        spans[part.key] = range(period, period + part.lead_time + 1)
    return spans


def planned_spans(plant: Plant, plan: Plan) -> dict[PartKey, range]:
    return spans_of(plant, plan.schedule, plan.bought)


def finishes_of(spans: Mapping[PartKey, range]) -> dict[str, int]:
    """By order, for those that have work left: the last period of any of its parts."""
    finishes: dict[str, int] = {}
    for (order, _), span in spans.items():
        finishes[order] = max(span[-1], finishes.get(order, 0))
    return finishes


def may_run_late(plant: Plant) -> bool:
    return any(o.deadline < 1 or late_cost_of(plant, o) is not None for o in plant.orders)


def late_orders(plant: Plant, finishes: Mapping[str, int]) -> tuple[LateOrder, ...]:
    """Only the periods from now on are paid for: those that have passed are no plan's doing."""
    return tuple(
        LateOrder(
            order=order.name,
            deadline=order.deadline,
            finish=finish,
            periods_late=finish - order.deadline,
            cost=(late_cost_of(plant, order) or 0.0) * (finish - max(order.deadline, 0)),
        )
        for order in plant.orders
        if (finish := finishes.get(order.name, order.deadline)) > order.deadline
    )
