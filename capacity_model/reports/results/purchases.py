"""The parts that a plan buys: when each arrives, and how long it could wait."""

from collections import defaultdict
from dataclasses import dataclass

from capacity_model.plan import Plan
from capacity_model.plan.finishes import PartKey, finishes_of, planned_spans
from capacity_model.plant import Plant
from capacity_model.plant.demand import Part, parts_of


@dataclass(frozen=True)
class Purchase:
    """The part is to be back in `period`. Up to `needed_by` it would hold nothing up."""

    part: Part
    period: int
    needed_by: int

    @property
    def sent(self) -> int:
        return self.period - self.part.lead_time


def purchases(plant: Plant, plan: Plan) -> list[Purchase]:
    bought = plan.bought
    if not bought:
        return []
    spans = planned_spans(plant, plan)
    finishes = finishes_of(spans)
    ends = {order.name: max(order.deadline, finishes.get(order.name, 0)) for order in plant.orders}
    awaited: dict[PartKey, list[int]] = defaultdict(list)
    for part in parts_of(plant):
        for earlier in part.after if part.key in spans else ():
            awaited[part.order, earlier].append(spans[part.key][0] - part.wait)
    return [
        Purchase(
            part, spans[part.key][-1], min(part.deadline, ends[part.order], *awaited[part.key])
        )
        for part in parts_of(plant)
        if part.key in bought
    ]
