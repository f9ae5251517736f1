"""Each managerial decision, made on the Decisions page, changes the plan as worked out by hand.

Unless a test says otherwise, Welding has one employee with 100 regular hours a period and up to
50 hours of overtime at 10 an hour, and nothing else costs anything.
"""

from dataclasses import replace
from datetime import date

import pytest

from capacity_model.plan import SolveOptions
from capacity_model.plant import Milestone, OrderPart
from tests.plants import centre, job, plant_of

WELDING = centre(overtime_hours=50, overtime_cost=10)


def plant_with(*jobs, periods=2, centres=(WELDING,), **more):
    return plant_of(*jobs, periods=periods, centres=centres, **more)


@pytest.fixture
def decide(dashboard, store):
    store.save_preference("solve_options", SolveOptions(gap=0))
    return lambda tab, plant: dashboard("Decisions", plant).open_tab("decisions", tab)


def cost(page):
    return round(page.plan().total_cost, 2)


def test_selecting_proposals(decide):
    page = decide("Demand", plant_with(job("A", 90), job("B", 40)))
    assert cost(page) == 300  # 130 h in one period: 30 h of overtime

    assert cost(page.edit("orders", 1, {"Include": "no"})) == 0

    # B adds 300 to cost, so it is declined at a price of 299 and taken at 301.
    declined = page.edit("orders", 1, {"Include": "auto", "Price": 299}).plan().plan.declined
    assert [order.order for order in declined] == ["B"]
    assert cost(page.edit("orders", 1, {"Price": 301})) == 300


def test_adjusting_a_deadline(decide):
    page = decide("Demand", plant_with(job("A", 140)))
    assert cost(page) == 400
    assert cost(page.edit("orders", 0, {"Deadline": 2})) == 0  # 140 h fit in 2 x 100


def test_modifying_the_committed_workload(decide):
    page = decide("Demand", plant_with(job("A", 90)))
    assert cost(page) == 0
    assert cost(page.edit("committed workload", 0, {"1": 35})) == 250  # 90 + 35 - 100 = 25 h


@pytest.mark.parametrize("table", ["releases", "parts"])
def test_adjusting_a_release(decide, table):
    page = decide("Supply", plant_with(job("A", 120, deadline=2)))
    assert cost(page) == 0
    assert cost(page.edit(table, 0, {"Release": 2})) == 200  # all 120 h in period 2


def test_allowing_forbidding_and_forcing_subcontracting(decide):
    prices = [OrderPart(order=name, part="Body", subcontract_price=150) for name in "AB"]
    page = decide("Supply", plant_with(job("A", 140), job("B", 10, 2, 2), order_parts=prices))
    assert cost(page) == 150  # A is bought, since making it takes 400 of overtime
    assert cost(page.edit("parts", 0, {"Subcontract": "never"})) == 400
    assert cost(page.edit("parts", 1, {"Subcontract": "always"})) == 400 + 150
    assert cost(page.set("toggle", "Subcontracting", True)) == 150 + 150

    page.set("toggle", "Subcontracting", False)
    assert list(page.table("parts")["Subcontract"]) == ["never", "always"]
    assert cost(page) == 400 + 150


def test_altering_max_hours(decide):
    page = decide("Capacity", plant_with(job("A", 140, deadline=2), job("B", 60, deadline=2)))
    assert cost(page) == 0

    # Period 1 takes 70 h, which leaves 130 h for period 2.
    assert cost(page.edit("max hours by period", 0, {"1": 70})) == 300

    # 70 + 120 hours are 10 short of 200.
    assert page.edit("centre limits", 0, {"Max hours": 120}).plan().status == "infeasible"


def test_authorising_overtime(decide):
    price = OrderPart(order="A", part="Body", subcontract_price=1000)
    centres = [replace(WELDING, overtime_allowed=False)]
    page = decide("Capacity", plant_with(job("A", 120), centres=centres, order_parts=[price]))
    assert cost(page) == 1000  # 120 h do not fit, so the part is bought
    assert cost(page.edit("centre limits", 0, {"Overtime allowed": True})) == 200

    page.click("Undo")
    assert cost(page.edit("overtime by period", 0, {"2": 25})) == 1000  # the wrong period
    assert cost(page.edit("overtime by period", 0, {"1": 25})) == 200


def test_changing_the_minimum_employment(decide):
    centres = [centre(employees=0, salary=1000)]
    settings = {"fixed_capacity_periods": 0}
    page = decide(
        "Employees", plant_with(job("A", 100), periods=4, centres=centres, settings=settings)
    )
    assert cost(page) == 1000  # one hire, for one period
    assert cost(page.set("number_input", "Hires stay (ME)", 3)) == 3000


def test_changing_the_fixed_capacity_periods(decide):
    centres = [centre(employees=2, salary=1000)]
    page = decide("Employees", plant_with(job("A", 100), periods=3, centres=centres))
    assert cost(page) == 6000  # two people for three periods
    assert cost(page.set("number_input", "Fixed (FC)", 1)) == 2000


def test_adjusting_the_cadence(decide):
    # Cutting is taken in period 1, and Welding in period 2, but for their overtime.
    plant = plant_with(
        job("A", {"Cutting": 50, "Welding": 50}, deadline=2),
        job("B", {"Cutting": 100}),
        job("C", {"Welding": 100}, 2, 2),
        centres=[replace(WELDING, name="Cutting"), WELDING],
        milestones=[Milestone(name="Cut", shares={"Cutting": 0.2, "Welding": 0.0})],
    )
    page = decide("Production flow", plant)
    assert cost(page) == 100  # 20% of 50 h are cut in overtime, so that Welding can start
    assert cost(page.edit("cadence", 0, {"Cutting": 60})) == 300
    assert len(page.app.get("plotly_chart")) == 2 + 1  # the board's, and the cadence


@pytest.mark.parametrize("table", ["centre intensity", "activity intensity"])
def test_regulating_intensity(decide, table):
    page = decide("Production flow", plant_with(job("A", 100, deadline=2), committed=[10, 90]))
    assert cost(page) == 0  # 90 h and 10 h fill the two periods

    # At least 25 h in period 2 are 15 h over; all 100 h in period 1 are only 10 h over.
    assert cost(page.edit(table, 0, {"Min intensity": 25})) == 100

    # At most 70 h in period 1 leave 30 h for period 2: 20 h over.
    assert cost(page.edit(table, 0, {"Max intensity": 70})) == 200


def test_gamma_and_deviation(decide):
    price = OrderPart(order="A", part="Body", subcontract_price=500)
    page = decide("Uncertainty", plant_with(job("A", 80), centres=[centre()], order_parts=[price]))
    assert "no activity has a deviation" in page.text

    # The part is made only if 80 h x (1 + Gamma x deviation) fit in 100 h.
    page.edit("centre deviation", 0, {"Deviation": 50}).set("number_input", "Gamma", 1.0)
    assert cost(page) == 500  # 120 h
    assert cost(page.edit("order uncertainty", 0, {"Uncertainty factor": 0.4})) == 0  # 96 h
    assert cost(page.edit("activity deviation", 0, {"Deviation": 30})) == 500  # 104 h
    assert cost(page.edit("gamma by period", 0, {"1": 0.5})) == 0  # 92 h


def test_gamma_is_said_to_do_nothing_without_fixed_periods(decide):
    page = decide("Uncertainty", plant_with(job("A", 80), settings={"fixed_capacity_periods": 0}))
    assert "Gamma does nothing here" in page.text and "FC = 0" in page.text


def test_a_copy_marks_what_differs_from_its_origin(decide):
    page = decide("Demand", plant_with(job("A", 80), job("B", 10))).copy_scenario()

    page.edit("orders", 1, {"Deadline": 2}).edit("committed workload", 0, {"2": 5})

    assert [list(marks) for marks in page.table("orders")["Changed"]] == [[], ["Deadline was 1"]]
    assert list(page.table("committed workload")["Changed"][0]) == ["Period 2 was blank"]
    page.plan()  # until then the board shows the scenario as it was last planned
    assert "B: deadline 1 → 2" in page.text
    page.open_tab("decisions", "Employees").set("toggle", "Protect current staff", False)
    assert "was on" in page.text


def test_giving_the_periods_dates_marks_no_hours_as_changed(dashboard, store):
    plant = plant_with(committed=[10, 20])
    dated = plant.with_settings(first_period=date(2027, 1, 1))
    store.create("Dated", dated, copied_from=store.create("Numbered", plant).id)

    page = dashboard("Decisions").set("selectbox", "Scenario", 2)
    page.edit("committed workload", 0, {"Feb 2027": 25})

    assert list(page.table("committed workload")["Changed"][0]) == ["Feb 2027 was 20"]


def test_a_bad_edit_is_explained_and_costs_no_other(decide):
    page = decide("Demand", plant_with(job("A", 80), job("B", 10)))

    page.edit("orders", 0, {"Deadline": 99, "Price": 700}).edit("orders", 1, {"Deadline": 2})

    saved = [(order.deadline, order.price) for order in page.scenario.plant.orders]
    assert saved == [(1, 700), (2, None)]
    assert "Not saved yet" in page.text and "A, column Deadline" in page.text
    assert "Not saved" not in page.click("Discard what is not saved").text


def test_a_figure_is_typed_as_in_a_workbook(decide):
    page = decide("Uncertainty", plant_with(job("A", 80)))

    page.edit("centre deviation", 0, {"Deviation": "12,5"})
    page.edit("activity deviation", 0, {"Deviation": "some"})

    assert page.scenario.plant.work_centres[0].deviation == 0.125
    assert page.table("centre deviation")["Deviation"][0] == "12.5%"
    assert 'column Deviation: Deviation is "some", which is not a number.' in page.text


def test_an_edit_that_needs_another_waits_for_it(decide):
    page = decide("Demand", plant_with(job("A", 80)))
    assert "Not saved yet" in page.edit("orders", 0, {"Include": "auto"}).text

    page.edit("orders", 0, {"Price": 50})

    assert page.scenario.plant.orders[0].include == "auto"
    assert "Not saved" not in page.text


def test_undo_takes_back_one_change_at_a_time(decide):
    plant = plant_with(job("A", 80))
    page = (
        decide("Demand", plant).edit("orders", 0, {"Deadline": 2}).edit("orders", 0, {"Price": 5})
    )

    assert page.click("Undo").scenario.plant == plant.with_order("A", deadline=2)
    assert page.click("Undo").scenario.plant == plant
    assert page.widget("button", "Undo").disabled
    # The table has forgotten the edits that were undone.
    assert page.edit("orders", 0, {"Include": "no"}).scenario.plant.orders[0].deadline == 1


def test_two_tabs_never_overwrite_each_other(decide, dashboard):
    first = decide("Demand", plant_with(job("A", 80)))
    second = dashboard("Decisions")
    first.edit("orders", 0, {"Price": 100})

    second.edit("orders", 0, {"Price": 200})

    assert "changed or deleted in another tab" in second.text
    assert second.scenario.plant.orders[0].price == 100
    assert second.table("orders")["Price"][0] == "100"
    assert second.edit("orders", 0, {"Price": 200}).scenario.plant.orders[0].price == 200
