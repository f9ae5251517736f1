"""Better plans found on the side. Each is offered to its scenario, which keeps its own until asked.

An offer is filed by plant, so an edit leaves none stale.
"""

from dataclasses import dataclass, replace

from capacity_model.plan import Plan, Result
from capacity_model.plan.best_result import best_of, with_bound_of
from capacity_model.plant import Plant
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.keeping import choose, is_valid, keeping_of
from capacity_model.store.scenarios import Scenario, Store

_OFFER = "offered_plan"
_LEAST_SAVING = 0.5  # less would be shown as 0


@dataclass(frozen=True)
class Offer:
    result: Result
    saving: float  # on the plan that is shown; may be negative if `sooner`
    sooner: bool  # it finishes an overdue order sooner, which comes before money


def offer(store: Store, plant: Plant, found: Result | None) -> None:
    """File what a study found for a plant that has a plan. A higher bound counts at once."""
    key = fingerprint(plant)
    filed = store.filed_result(key)
    if not (found and found.plan and filed and filed.plan):
        return
    if (bounded := with_bound_of(filed, found)).lower_bound != filed.lower_bound:
        store.save_result(plant, bounded)
    if found.plan.beats(filed.plan):
        earlier = _offered(store, plant, key)
        if (best := best_of(earlier, replace(found, seconds=0))) != earlier:
            store.save_study(_OFFER, key, best)


def best_known(store: Store, scenario: Scenario) -> Result | None:
    """For the scenario's plant, whether or not the scenario has taken it."""
    filed = store.filed_result(scenario.fingerprint)
    offered = _offered(store, scenario.plant, scenario.fingerprint)
    return best_of(filed, offered) if filed and offered else filed


def offer_for(store: Store, scenario: Scenario) -> Offer | None:
    best, own = best_known(store, scenario), store.result(scenario)
    if not (best and best.plan and own and own.plan and _is_better(best.plan, own.plan)):
        return None
    if (keeping := keeping_of(store, scenario)).locks:  # which that plan need not keep
        return None
    shown = (keeping.shown or own).plan or own.plan
    sooner = best.plan.overdue_finishes != shown.overdue_finishes
    return Offer(best, shown.objective - best.plan.objective, sooner)


def take(store: Store, scenario: Scenario, taken: Offer) -> None:
    store.save_result(scenario.plant, taken.result)
    store.release_plan(scenario)
    if record := keeping_of(store, scenario).record:
        choose(store, scenario, record, keep=False)


def _is_better(plan: Plan, other: Plan) -> bool:
    return plan.rank < (other.overdue_finishes, other.objective - _LEAST_SAVING)


def _offered(store: Store, plant: Plant, key: str) -> Result | None:
    result = store.study(_OFFER, key, Result)
    return result if result and result.plan and is_valid(plant, key, result.plan) else None
