"""Plans pass between related scenarios, so that a stricter one never shows the lower cost."""

from capacity_model.check import carried_over
from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.scenarios.store import Scenario, Store


def save_and_share(store: Store, scenario: Scenario, result: Result) -> None:
    """The relatives come first: no page may see the new plan beside their dearer ones."""
    plan = result.plan
    relatives = store.planned_relatives(scenario) if plan else []
    for plant, known in relatives:
        if plan and (offer := _if_better(plant, plan, known)):
            store.save_result(plant, offer)
    best = store.save_result(scenario.plant, result).plan
    for _, theirs in relatives:
        if best and (offer := _if_better(scenario.plant, theirs, best)):
            best = store.save_result(scenario.plant, offer).plan


def offer_plan(store: Store, giver: Scenario, taker: Scenario) -> None:
    """For two that are shown side by side, however distant. Both must have been planned."""
    offered, known = store.result(giver), store.result(taker)
    if giver.fingerprint == taker.fingerprint or not (offered and offered.plan):
        return
    if known and known.plan and (offer := _if_better(taker.plant, offered.plan, known.plan)):
        store.save_result(taker.plant, offer)


def _if_better(plant: Plant, plan: Plan, known: Plan) -> Result | None:
    fitting = carried_over(plant, plan)
    if fitting is None or not fitting.beats(known):
        return None
    return Result(status="stopped", seconds=0, plan=fitting)
