"""Letting the plan choose among the proposals that have a Price."""

from collections.abc import Collection
from dataclasses import replace

from capacity_model.plan import DeclinedOrder, Plan
from capacity_model.plan.check import carried_over
from capacity_model.plant import Include, Order, Plant


def proposals_of(plant: Plant) -> list[Order]:
    return [o for o in plant.orders if o.status == "Proposal" or o.include == "auto"]


def with_open_choice(
    plant: Plant, forced_in: Collection[str] = (), forced_out: Collection[str] = ()
) -> Plant:
    """Every priced proposal is optional, unless it is forced. One with no Price stays as it is."""

    def include(order: Order) -> Include:
        if order.name in forced_in or order.name in forced_out:
            return "yes" if order.name in forced_in else "no"
        return order.include if order.price is None else "auto"

    chosen = {order.name: replace(order, include=include(order)) for order in proposals_of(plant)}
    return replace(plant, orders=tuple(chosen.get(order.name, order) for order in plant.orders))


def same_choice(plant: Plant, plan: Plan, opened: Plant) -> Plan | None:
    """The plant's plan as a plan of `opened`, where it is one: the choice to beat."""
    excluded = (DeclinedOrder(order.name, 0.0) for order in plant.orders if order.include == "no")
    return carried_over(opened, replace(plan, declined=(*plan.declined, *excluded)))
