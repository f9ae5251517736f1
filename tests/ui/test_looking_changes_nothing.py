"""A scenario's plan changes when its plant does, or when someone asks."""

from datetime import date

import pytest

from capacity_model.jobs.runner import JobRunner
from capacity_model.plan import Repair, Result
from capacity_model.store.background.quote import Quoting
from capacity_model.store.background.sharing import save_and_share
from capacity_model.store.background.sweep import Sweeps
from capacity_model.store.keeping import keeping_of
from capacity_model.store.values import STUDIES_KEPT
from capacity_model.ui.shell.session import services
from tests.buffered import EXACT, evidence_of, tank_plant, tank_result
from tests.planned import checked_plan, rush_plant, solved
from tests.plants import centre, job, plant_of
from tests.ui.test_compare_page import settled

LOOSE = rush_plant().with_order("Tank", deadline=2)
CAPPED = LOOSE.with_work_centre("Welding", max_hours=70)


def planned(plant, hours):
    """Payroll is 2,000, and each hour over 100 in a period costs 10."""
    return solved(checked_plan(plant, [("Tank", "Welding", hours)]), slack=300)


def cost(store, scenario):
    return round(keeping_of(store, scenario).shown.total_cost)


@pytest.fixture
def loose(store):
    """With a plan that wastes 200, and a stricter copy that does not, which is open."""
    origin = store.create("Loose", LOOSE, result=planned(LOOSE, [0, 120]))
    copy = store.create("Capped", CAPPED, copied_from=origin.id, result=planned(CAPPED, [60, 60]))
    store.save_preference("last_scenario", copy.id)
    return origin


def test_compare_offers_a_cheaper_plan_and_claims_no_saving_for_a_restriction(
    dashboard, store, loose
):
    before = [store.result(store.get(number)).plan for number in store.names()]

    tab = settled(dashboard("Compare"))

    assert [store.result(store.get(number)).plan for number in store.names()] == before
    assert "Capped costs the same as Loose." in tab.text
    assert "this compares the better plan on offer for Loose." in tab.text
    assert "A cheaper plan has been found for Loose. It saves 200." in tab.text

    tab.click("Use that plan")

    assert cost(store, loose) == 2000
    assert "on offer" not in tab.text and "A cheaper plan" not in tab.text


def test_compare_shows_the_plans_as_they_are_where_an_offer_hardly_matters(dashboard, store):
    rush = rush_plant()
    origin = store.create("Loose", LOOSE, result=planned(LOOSE, [19, 101]))
    copy = store.create("Rush", rush, copied_from=origin.id, result=planned(rush, [120]))
    store.save_preference("last_scenario", copy.id)

    text = settled(dashboard("Compare")).text

    assert "Rush costs 190 more than Loose." in text
    assert "It saves 10." in text and "on offer" not in text


def test_the_board_changes_no_plan_and_calls_luck_by_its_name(dashboard, store, loose):
    tab = dashboard("Decisions")

    assert cost(store, loose) == 2200
    assert "200 better only by luck" in tab.text
    assert tab.app.metric[0].delta == "-200 by luck"
    assert "A cheaper plan has been found for Loose. It saves 200." in tab.text


def test_a_sweep_and_a_quote_offer_what_they_find(dashboard, store, pool):
    for study in (
        lambda jobs, one: Sweeps(store, jobs, one).start([0], EXACT),
        lambda jobs, one: Quoting(store, jobs, one.plant, "Tank").start(EXACT, None),
    ):
        plant = LOOSE.with_work_centre("Welding", hiring_cost=len(store.names()))
        scenario = store.create("Loose", plant, result=planned(plant, [0, 120]))
        store.save_preference("last_scenario", scenario.id)
        study(jobs := JobRunner(pool), scenario)
        assert all(each.wait(60) and each.error is None for each in jobs._jobs.values())

        assert cost(store, scenario) == 2200
        assert "A cheaper plan has been found. It saves 200." in dashboard("Costs").text


def test_a_new_scenario_with_a_cheaper_plan_leaves_its_twin_alone(store, loose):
    twin = store.create("Uploaded", LOOSE, result=planned(LOOSE, [60, 60]))

    assert (cost(store, loose), cost(store, twin)) == (2200, 2000)


@pytest.mark.parametrize("with_record", [False, True])
def test_a_plan_kept_from_a_sweep_stays_as_it_is(dashboard, store, with_record):
    # At Gamma 0.5, 80 h in period 1 cost 2,200, and 76 h cost 2,240 but carry less risk.
    origin = store.create("Tank", tank_plant(), result=tank_result(100))
    if with_record:
        store.make_record(origin, tank_result(100))
    sweep = evidence_of({0: tank_result(100), 0.5: tank_result(76, slack=240)}).sweep((0, 0.5))
    store.save_study("sweep", origin.fingerprint, sweep)
    tab = dashboard("Robustness").set("selectbox", "Plan", "Gamma 0.5")
    kept = tab.click("Keep this plan as a scenario").scenario

    twin = store.create("Twin", kept.plant, copied_from=kept.id)
    save_and_share(store, twin, tank_result(80))
    tab.go_to("Costs")

    assert not services().planning.running(kept)
    assert cost(store, kept) == 2240
    assert "It saves 40, but its risk may differ." in tab.text
    assert cost(store, tab.copy_scenario().scenario) == 2240
    edited = store.update(kept, kept.plant.with_settings(gamma=0.2), "Gamma")
    assert store.result(edited) is None
    assert cost(store, store.undo(edited)) == 2240

    tab.go_to("Costs").click("Use that plan")
    assert (cost(store, tab.scenario), cost(store, kept)) == (2200, 2240)


def test_many_studies_do_not_push_out_a_plan_that_is_kept(store):
    key = f"{store.create('Loose', LOOSE).fingerprint} 1 0.005"
    for each in (key, *map(str, range(STUDIES_KEPT + 1))):
        store.save_study("kept_plan", each, 1)

    assert (store.study("kept_plan", key, int), store.study("kept_plan", "0", int)) == (1, None)


def test_only_the_latest_plan_of_record_of_a_plant_wears_the_badge(dashboard, store):
    def make_record(name, plant, work):
        result = solved(checked_plan(plant, work))
        store.make_record(store.create(name, plant, result=result), result)

    for month in (1, 2, 3):
        plant = plant_of(
            job("Tank", 50), periods=4, settings={"first_period": date(2027, month, 1)}
        )
        make_record(f"Month {month}", plant, [("Tank", "Welding", [50])])
    other = plant_of(job("Vat", {"Saw": 50}), periods=4, centres=[centre("Saw")])
    make_record("Other plant", other, [("Vat", "Saw", [50])])

    text = dashboard("Scenarios").text

    assert (
        text.count("green-badge[Plan of record]")
        == text.count("gray-badge[Earlier plan of record]")
        == 2
    )
    assert "**Month 3** :green-badge" in text and "**Other plant** :green-badge" in text


def test_a_rough_price_of_a_repair_is_marked_and_then_refined(dashboard, store, monkeypatch):
    hasty = solved(checked_plan(LOOSE, [("Tank", "Welding", [0, 120])]), slack=1500)
    repair = Repair(message="Move Tank.", lever="deadline", plant=LOOSE, result=hasty)
    impossible = Result(status="infeasible", seconds=1, repairs=(repair,))
    plant = rush_plant().with_work_centre("Welding", overtime_allowed=False)
    with monkeypatch.context() as patch:
        patch.setattr(services().jobs, "start", lambda *_: None)
        tab = dashboard("Overview", plant, impossible)
        assert "Rough price: at most 2,200" in tab.text

    assert "Total cost 2,000" in settled(tab).run().text
    assert store.result(tab.scenario).repairs[0].result.total_cost == pytest.approx(2000)
