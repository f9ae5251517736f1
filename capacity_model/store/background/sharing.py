"""Plans pass between related scenarios: into the one being planned, and as offers to the rest."""

from capacity_model.plan import Result
from capacity_model.plan.best_result import handed_over
from capacity_model.plant import Plant
from capacity_model.store.offers import best_known, offer
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.evidence import with_others


def save_and_share(store: Store, scenario: Scenario, result: Result) -> None:
    """The offers come first: no page may see the new plan beside a dearer one, unexplained."""
    if result.plan is not None:
        relatives = [
            (plant, handed_over(plan)) for plant, plan in store.planned_relatives(scenario)
        ]
        for plant, theirs in relatives:
            _offer_across(store, scenario.plant, result, plant, theirs)
        if known := best_known(store, scenario):
            relatives.append((scenario.plant, known))
        result = with_others(scenario.plant, result, relatives)
    store.save_result(scenario.plant, result)


def offer_plan(store: Store, giver: Scenario, taker: Scenario) -> None:
    """For two that are shown side by side, however distant. Both must have been planned."""
    given, known = store.result(giver), store.result(taker)
    if giver.fingerprint != taker.fingerprint and given and given.plan and known and known.plan:
        # Plans alone: a viewer, who may be the one looking, cannot save a bound.
        _offer_across(
            store, giver.plant, handed_over(given.plan), taker.plant, handed_over(known.plan)
        )


def _offer_across(store: Store, giver: Plant, given: Result, taker: Plant, known: Result) -> None:
    offer(store, taker, with_others(taker, known, [(giver, given)]))
