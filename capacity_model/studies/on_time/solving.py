"""Planning a late order to a hard deadline: its own, or else the earliest that can be met."""

from dataclasses import dataclass, replace

from capacity_model.optimise.clock import Clock
from capacity_model.plan import Reason, Result, SolveOptions
from capacity_model.plan.in_force import InForce, lined_up
from capacity_model.plant import NEVER, Plant
from capacity_model.plant.demand import parts_of
from capacity_model.plant.edits import with_part
from capacity_model.studies.keep_plan.locks import Locks, locked_orders
from capacity_model.studies.keep_plan.solving import within
from capacity_model.studies.tasks import ShouldStop, shortages

_SHARE_FOR_ONE_TRY = 0.5  # of the time that is left
_PATIENCE = 0.3  # a meeting is waiting, and the search starts from a good plan
_SECONDS_TO_EXPLAIN = 3.0


@dataclass(frozen=True, kw_only=True)
class Cure:
    """`plant` and `result` are those to apply. They are None if the order cannot end sooner."""

    order: str
    finish: int
    plant: Plant | None = None
    result: Result | None = None
    proven: bool = True  # that no earlier finish is possible
    in_the_way: tuple[Reason, ...] = ()  # of the latest finish that is ruled out
    locks: tuple[str, ...] = ()  # the orders that were not free to make way


def put_on_time(
    plant: Plant,
    current: Result,
    order: str,
    options: SolveOptions,
    in_force: InForce | None = None,
    should_stop: ShouldStop = None,
) -> Cure:
    """`order` is late in `current`. Other orders keep their locks in `in_force`."""
    assert current.plan is not None
    late = next(row for row in current.plan.late if row.order == order)
    clock, cure = Clock(options.seconds, should_stop), Cure(order=order, finish=late.finish)
    ruled_out: tuple[Locks, Result] | None = None
    for finish in range(max(late.deadline, 1), late.finish):
        if clock.up:
            cure = replace(cure, proven=False)
            break
        held = held_to(plant, order, finish)
        names = locked_orders(held, in_force) if in_force else ()
        locks = Locks(held, in_force or lined_up(plant, current.plan, plant), names)
        each = within(options, _SHARE_FOR_ONE_TRY * clock.remaining)
        patience = _PATIENCE if options.may_stop_early else None
        found = locks.whole_result(locks.plan_the_rest(each, current, should_stop, None, patience))
        if found.plan:
            cure = replace(cure, finish=finish, plant=held, result=found)
            break
        if found.status == "infeasible":
            ruled_out = locks, found
        else:
            cure = replace(cure, proven=False)
    if ruled_out is None:
        return cure
    locks, proof = ruled_out
    reasons = proof.reasons or shortages(locks.rest, _SECONDS_TO_EXPLAIN, should_stop)
    return replace(cure, in_the_way=reasons, locks=tuple(locks.names))


def held_to(plant: Plant, name: str, finish: int) -> Plant:
    """For a late finish, it keeps its due date and Late cost, and its last parts are held."""
    order = next(row for row in plant.orders if row.name == name)
    if finish == order.deadline:
        return plant.with_order(name, late_cost=NEVER, locked=False)
    parts = [part for part in parts_of(plant) if part.order == name]
    followed = {earlier for part in parts for earlier in part.after}
    for part in parts:
        if part.name not in followed and part.deadline > finish:
            plant = with_part(plant, name, part.name, deadline=finish)
    return plant.with_order(name, locked=False)
