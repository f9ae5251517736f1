import sqlite3
from contextlib import closing

import pytest

from capacity_model.plan import Progress, Reason, Repair, Result, ScheduledWork
from capacity_model.plan.costing import costed_plan
from capacity_model.store.background import plan as planning
from capacity_model.store.database.sqlite import StoreError
from capacity_model.ui.shell.session import services
from capacity_model.ui.widgets.text import escape, file_name
from tests.jobs.functions import until_stopped
from tests.plants import centre, job, plant_of
from tests.waiting import wait_until

PLANT = plant_of(job("A", 80), periods=2, centres=[centre(processing_cost=10)])  # costs 800


def test_a_scenario_plans_itself_and_shows_only_its_current_plan(dashboard, store):
    page = dashboard("Data", PLANT)
    wait_until(lambda: store.result(page.scenario))

    assert "Total cost 800" in page.go_to("Overview").text and "Plan is up to date" in page.text
    assert page.widget("button", "Plan").disabled

    store.update(page.scenario, PLANT.with_work_centre("Welding", processing_cost=20), "Dearer")
    assert "Total cost 800" not in page.run().text
    wait_until(lambda: "Total cost 1,600" in page.run().text)


def test_a_store_that_refuses_leaves_a_scenario_unplanned(dashboard, monkeypatch):
    def refuse(*_, **__):
        raise StoreError("You may only look.")

    monkeypatch.setattr(services().planning, "start", refuse)

    page = dashboard("Decisions", PLANT)

    assert "Not planned yet" in page.text and "All decisions" in page.text


def test_an_impossible_plant_says_why_and_a_repair_is_kept_in_one_click(dashboard, store):
    # 300 h are due in period 2 and only 200 h fit. A deadline of 3 repairs it, at 300 x 10.
    rush = plant_of(job("A", 300, deadline=2), periods=3, centres=[centre(processing_cost=10)])
    later = rush.with_order("A", deadline=3)
    plan = costed_plan(
        later,
        schedule=[ScheduledWork("A", "Body", "Welding", period, 100) for period in later.periods],
        employees={("Welding", period): 1 for period in later.periods},
    )
    planned = Result(status="solved", seconds=1, plan=plan, lower_bound=3000)
    short = Reason(
        message="100 h short.", work_centre="Welding", periods=(2,), hours_short=100, orders=("A",)
    )
    repair = Repair(message="Move A's deadline.", lever="deadline", plant=later, result=planned)
    result = Result(status="infeasible", seconds=1, reasons=(short,), repairs=(repair,))

    page = dashboard("Overview", rush, result)
    assert "No plan is possible" in page.text and "100 h short." in page.text
    assert "need these hours: A" in page.text and "Total cost 3,000" in page.text
    assert len(page.app.get("plotly_chart")) == 1

    page.click("Keep as a scenario")

    assert "Plan is up to date" in page.text
    assert (page.scenario.plant.orders[0].deadline, page.scenario.copied_from) == (3, 1)
    assert store.get(1).plant.orders[0].deadline == 2


def test_the_sidebar_shows_progress_and_stops(dashboard):
    page = dashboard("Overview", PLANT, Result(status="no_plan", seconds=1))
    progress = Progress(stage="Searching", seconds=1, objective=1000, lower_bound=980)
    running = services().jobs.start(
        planning._key(page.scenario.fingerprint),
        lambda job: job.submit(until_stopped, progress).result(),
    )
    wait_until(lambda: any(task.progress for task in running.running_tasks))

    assert "Best 1,000 · gap 20 " in page.run().text  # 1,000 - 980

    page.click("Stop")
    assert running.wait(60) and running.result == "best so far"


def test_running_out_of_time_is_not_called_impossible(dashboard):
    page = dashboard("Overview", PLANT, Result(status="no_plan", seconds=60))
    assert "Time ran out" in page.text
    assert "possible" not in page.text and "infeasible" not in page.text
    assert page.plan().total_cost == pytest.approx(800)


def test_the_gap_and_time_limit_are_remembered(dashboard):
    dashboard("Data", PLANT).set("number_input", "Gap (%)", 0.1)
    assert dashboard("Data").widget("number_input", "Gap (%)").value == 0.1


def test_a_newer_database_is_explained(dashboard, store):
    page = dashboard("Data", PLANT)
    with closing(sqlite3.connect(store.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    assert "newer release" in page.run().text


def test_text_is_escaped_for_markdown():
    assert escape("**$5** [a](b)\n# c") == r"\*\*\$5\*\* \[a\]\(b\) \# c"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("../../a:b", "a b.xlsx"),
        ("Caldeira média (2)", "Caldeira média (2).xlsx"),
        ("?", "scenario.xlsx"),
    ],
)
def test_file_names_are_safe(name, expected):
    assert file_name(name) == expected
