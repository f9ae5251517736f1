"""What a plan does otherwise than an earlier one, lined up by date."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from capacity_model.plan import Plan
from capacity_model.plan.finishes import PartKey, finishes_of, planned_spans
from capacity_model.plan.in_force import hours_moved, lined_up, moves_changed
from capacity_model.plan.run_out import advised_workforce
from capacity_model.plant import People, Plant, Settings
from capacity_model.plant.capacity import Slot
from capacity_model.plant.demand import parts_of
from capacity_model.reports.results.costs import costs_by_period


@dataclass(frozen=True, kw_only=True)
class Changes:
    """Periods are the later plant's, and each pair is then and now."""

    settings: Settings
    finishes: Mapping[str, tuple[int, int]]  # of the orders that finish later or sooner
    added: tuple[str, ...]
    dropped: tuple[str, ...]  # had work ahead, and now have none
    moves: Mapping[Slot, tuple[People, People]]  # hired less let go
    now_bought: tuple[PartKey, ...]
    now_made: tuple[PartKey, ...]
    hours_moved: float
    hours_shared: float
    periods: range  # that both plans cover
    costs: tuple[float, float]  # in those periods
    cost_beyond: float  # in the periods that only the later plan covers


def changes_since(earlier: Plant, old: Plan, plant: Plant, plan: Plan) -> Changes:
    """Raises AnotherPlantError."""
    in_force = lined_up(earlier, _as_advised(earlier, old), plant)
    elapsed = in_force.elapsed
    old_spans, spans = planned_spans(earlier, old), planned_spans(plant, plan)
    then = {order: finish - elapsed for order, finish in finishes_of(old_spans).items()}
    now = finishes_of(spans)
    bought = plan.bought
    outside = {part.key for part in parts_of(plant) if part.outside}  # nobody chose to buy these
    shared = min(earlier.settings.periods - elapsed, plant.settings.periods)
    old_costs = costs_by_period(earlier, old)["Total"].iloc[elapsed:]
    costs = costs_by_period(plant, plan)["Total"]
    moved, hours = hours_moved(in_force, plan)
    return Changes(
        settings=plant.settings,
        finishes={
            o: (then[o], finish) for o, finish in now.items() if then.get(o, finish) != finish
        },
        added=tuple(order for order in now if order not in then),
        dropped=tuple(order for order, finish in then.items() if finish > 0 and order not in now),
        moves=moves_changed(in_force, _as_advised(plant, plan)),
        now_bought=tuple(sorted(bought - in_force.bought - outside)),
        now_made=tuple(sorted((in_force.bought & spans.keys()) - bought)),
        hours_moved=moved,
        hours_shared=hours,
        periods=range(1, shared + 1),
        costs=(float(old_costs.iloc[:shared].sum()), float(costs.iloc[:shared].sum())),
        cost_beyond=float(costs.iloc[shared:].sum()),
    )


def _as_advised(plant: Plant, plan: Plan) -> Plan:
    return replace(plan, workforce=tuple(advised_workforce(plant, plan)))
