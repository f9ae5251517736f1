import pytest

from capacity_model.plan import Reason, Result
from capacity_model.ui.shell.session import services
from tests.planned import AWKWARD_NAMES, rush_and_relaxed, workshop
from tests.waiting import wait_until


def open_pair(dashboard, store, *, slacks=(0, 0), planned=True):
    """Compare, in Relaxed, which is a copy of Rush."""
    rush, relaxed = rush_and_relaxed(slacks)
    origin = store.create("Rush", rush.plant, result=rush.result)
    result = relaxed.result if planned else None
    copy = store.create("Relaxed", relaxed.plant, copied_from=origin.id, result=result)
    store.save_preference("last_scenario", copy.id)
    return dashboard("Compare")


def settled(tab):
    wait_until(lambda: "Stop" not in [button.label for button in tab.run().app.main.button])
    return tab


def test_one_scenario_is_told_what_to_do(dashboard):
    assert "only one scenario" in dashboard("Compare", *workshop()).text


def test_a_copy_is_set_against_its_origin(dashboard, store):
    tab = settled(open_pair(dashboard, store))

    assert "Relaxed costs 200 less than Rush." in tab.text
    assert "Tank: deadline 1 → 2" in tab.text
    assert "Refine" not in [button.label for button in tab.app.button]


def test_the_old_baseline_stays_in_the_comparison(dashboard, store):
    tab = settled(open_pair(dashboard, store))

    tab.set("selectbox", "Baseline", tab.scenario.id)

    assert "Rush costs 200 more than Relaxed." in tab.text


def test_a_scenario_with_no_plan_plans_itself(dashboard, store):
    tab = settled(open_pair(dashboard, store, planned=False))

    assert "Relaxed costs 200 less than Rush." in tab.text
    assert store.result(tab.scenario).total_cost == pytest.approx(2000)


def test_slack_is_worked_off_once_and_saved(dashboard, store, monkeypatch):
    tab = settled(open_pair(dashboard, store, slacks=(250, 30)))
    assert "too close to call" not in tab.text
    assert store.result(tab.scenario).gap <= 0.005

    monkeypatch.setattr(services().jobs, "_jobs", {})  # as after a restart
    monkeypatch.setattr(services().jobs, "start", lambda *_: pytest.fail("Solved again."))

    assert "Relaxed costs 200 less than Rush." in dashboard("Compare").text


def test_an_impossible_scenario_is_compared_in_words(dashboard, store):
    rush, _ = rush_and_relaxed()
    impossible = Result(status="infeasible", seconds=1, reasons=(Reason(message="20 h short."),))
    store.create("Rush", rush.plant, result=rush.result)
    no_overtime = rush.plant.with_work_centre("Welding", overtime_allowed=False)
    store.create("No overtime", no_overtime, result=impossible)

    text = settled(dashboard("Compare")).text

    assert "No overtime has no possible plan.** 20 h short." in text
    assert "What differs: Overtime off." in text


def test_six_scenarios_may_have_any_names(dashboard, store):
    plant, result = workshop()
    _, *others = (store.create(name, plant, result=result).id for name in AWKWARD_NAMES)

    tab = dashboard("Compare").set("multiselect", "Compare with", others)

    assert tab.text.count("has the same data as 2024.") == 5
