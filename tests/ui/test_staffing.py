import pytest

from capacity_model import solve
from capacity_model.store.background.remedies import Helping
from capacity_model.ui.shell.session import services
from tests.plants import centre, job, plant_of


def test_the_suggested_usual_load_keeps_the_people_that_the_book_alone_lets_go(dashboard):
    crew, settings = centre(employees=2, salary=10), {"fixed_capacity_periods": 3}
    plant = plant_of(job("Tank", 480, 1, 3), periods=5, centres=[crew], settings=settings)
    page = dashboard("Workforce", plant, solve(plant))
    assert "Only if no new orders come" in page.app.get("plotly_chart")[0].proto.spec
    assert "would 2 people go from period 4" in page.go_to("Overview").text

    result = page.go_to("Decisions").click("Try 80%").plan()  # 480 h of 3 x 200

    assert [row.employees for row in result.plan.workforce] == [2] * 5
    charts = "".join(each.proto.spec for each in page.go_to("Capacity").app.get("plotly_chart"))
    assert "Expected work" in charts and "Booked work ends" in charts


def test_a_change_that_helps_is_applied_at_the_rate_that_was_typed(dashboard):
    plant = plant_of(job("Tank", 150, late_cost=1000), periods=2)
    page = dashboard("Decisions", plant, solve(plant)).click("Plan and price them")
    assert Helping(services().store, services().jobs, page.scenario).job.wait(120)
    assert "Pays below 20 an hour, for 50 h" in page.run().text

    assert "Saves 400" in page.set("number_input", "Agency cost", 12.0).text

    assert page.click("Apply").plan().plan.costs.agency == pytest.approx(600)
    assert "What would help most" not in page.text


def test_a_loan_is_typed_on_decisions(dashboard):
    plant = plant_of(
        job("Tank", 150, late_cost=9), periods=2, centres=[centre(), centre("Fitting")]
    )
    page = dashboard("Decisions", plant, solve(plant)).open_tab("decisions", "Agency and loans")

    plan = page.add_row("shared people", {"From": "Fitting", "To": "Welding"}).plan().plan

    assert not plan.late and [loan.hours for loan in plan.lent] == pytest.approx([50])
