"""The board on Rush, which costs 2,200: 2,000 of payroll, and 20 h of overtime at 10."""

from dataclasses import replace
from datetime import date

import pytest

from capacity_model.jobs.pool import cores
from capacity_model.plant import CalendarEntry, OrderPart, edits
from capacity_model.ui.shell.session import services
from tests.jobs.functions import until_stopped
from tests.planned import rush_and_relaxed, rush_plant
from tests.plants import centre, job, plant_of
from tests.waiting import wait_until


@pytest.fixture
def board(dashboard):
    rush, _ = rush_and_relaxed()
    return dashboard("Decisions", rush.plant, rush.result, name="Rush")


def figures(page):
    return {
        m.label: (m.value.replace("\\", ""), m.delta.replace("\\", "")) for m in page.app.metric
    }


def postponed(page):
    page.set("number_input", "Deadline", 2).plan()
    return page


def test_a_change_shows_its_difference_and_its_reason(board):
    assert figures(board)["Total cost"] == ("2,200", "")

    shown = figures(postponed(board))

    assert (shown["Total cost"], shown["Overtime (h)"]) == (("2,000", "-200"), ("0", "-20"))
    assert shown["Hired"] == ("0", "same")
    assert (
        "With Tank’s deadline 1 → 2, the plan costs 200 less: it works 20 h less overtime."
        in board.text
    )
    assert all('"Baseline"' in chart.proto.spec for chart in board.app.get("plotly_chart"))


def test_the_old_figures_stay_until_the_new_ones_come(board):
    def hold_every_core(job):
        for task in [job.submit(until_stopped) for _ in range(cores())]:
            task.result()

    busy = services().jobs.start("busy", hold_every_core)
    wait_until(lambda: len(busy.running_tasks) == cores())

    board.set("number_input", "Deadline", 2)

    assert figures(board)["Total cost"][0] == "2,200" and "Planning your change" in board.text
    busy.stop()
    assert board.plan().total_cost == pytest.approx(2000)


def test_a_change_with_no_plan_is_repaired_in_place(board):
    board.set("toggle", "Overtime", False).plan()
    assert "20 h short" in board.text and not board.app.metric
    assert not board.widget("toggle", "Overtime").disabled

    next(button for button in board.app.button if button.label == "Apply").click()

    assert board.run().plan().plan and list(services().store.names().values()) == ["Rush"]


def test_the_start_outlasts_the_tab_and_reset_can_be_undone(board, dashboard):
    postponed(board).set("toggle", "No layoffs", True)

    again = dashboard("Decisions").click("Reset")

    assert again.scenario.plant == rush_plant() and "Total cost 2,200" in again.text
    assert again.click("Undo").scenario.plant.settings.no_layoffs


def test_save_as_gives_the_changes_a_scenario_of_their_own(board, store):
    postponed(board).widget("text_input", "Name").set_value("Later")  # sent with the click
    saved = board.click("Save as a new scenario").scenario

    assert (saved.name, saved.copied_from, saved.plant.orders[0].deadline) == ("Later", 1, 2)
    assert store.get(1).plant == rush_plant()
    assert "Against Rush" in board.text and figures(board)["Total cost"] == ("2,000", "-200")


def test_keeping_the_changes_or_editing_elsewhere_moves_the_start(board, store):
    assert (
        postponed(board).click("Keep the changes here instead").widget("button", "Reset").disabled
    )

    board.set("toggle", "No layoffs", True).go_to("Data").open_tab("table", "Orders")
    board.edit("sheet Orders", 0, {"Price": 5})

    assert board.go_to("Decisions").widget("button", "Reset").disabled


def test_proposals_and_steady_work(dashboard):
    page = dashboard(
        "Decisions", plant_of(job("A", 60), job("B", 30, include="auto", price=9), periods=1)
    )
    start = page.scenario.plant

    assert page.set("pills", "Proposals", ["A"]).scenario.plant.orders[1].include == "no"
    assert page.set("pills", "Proposals", ["A", "B"]).scenario.plant == start
    assert (
        page.set("number_input", "Steady work %", 7).scenario.plant.work_centres[0].min_intensity
        == 0.07
    )


def test_one_switch_is_one_change(dashboard):
    prices = [OrderPart(order=name, part="Body", subcontract_price=5) for name in "ABC"]
    page = dashboard(
        "Decisions", plant_of(*(job(n, 10) for n in "ABC"), periods=1, order_parts=prices)
    )
    page.plan()

    page.set("toggle", "Subcontracting", False).plan()

    assert "1 change" in [each.proto.popover.label for each in page.app.get("popover")]


def test_a_typed_date_is_kept_and_a_bad_one_refused(dashboard):
    page = dashboard("Decisions", rush_plant().with_settings(first_period=date(2027, 1, 1)))

    (order,) = page.set("date_input", "Deadline", date(2027, 2, 12)).scenario.plant.orders

    assert (order.deadline, order.deadline_date) == (2, date(2027, 2, 12))
    assert "Not saved" in page.set("date_input", "Release", date(2027, 6, 1)).text


def test_a_switch_that_is_flipped_back_gives_the_very_same_plant():
    parts = [
        OrderPart(order=name, part="Body", subcontract_price=5, subcontract=choice)
        for name, choice in zip("ABC", ("allowed", "never", "always"), strict=True)
    ]
    welding = centre(overtime_hours=10)
    plant = plant_of(
        *(job(name, 10) for name in "ABC"),
        periods=2,
        centres=[welding, replace(welding, name="Cutting", overtime_allowed=False)],
        order_parts=parts,
        calendar=[CalendarEntry(work_centre="Cutting", period=2, overtime_hours=4)],
    )

    for switched, is_on in (
        (edits.with_subcontracting, edits.buyable_parts),
        (edits.with_overtime, edits.has_overtime),
    ):
        off = switched(plant, False, plant)
        assert is_on(plant) and not is_on(off)
        assert switched(off, True, plant) == plant
