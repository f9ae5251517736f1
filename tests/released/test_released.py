"""What the first release stored opens whole, and what was written against it runs.

The files here were saved by commit cad9400, and the figures are the ones that it showed.
"""

import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from capacity_model import SolveOptions, read_workbook
from capacity_model.jobs.runner import JobRunner
from capacity_model.locations import CASE_STUDY
from capacity_model.plan.check import breaches
from capacity_model.store.background.compare import Comparing
from capacity_model.store.background.quote import Choosing, Quoting
from capacity_model.store.background.sweep import Sweeps
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.samples import add_case_study
from capacity_model.store.scenarios import Store
from capacity_model.studies.quote.proposals import with_open_choice

HERE = Path(__file__).parent
NO_JOBS = JobRunner(None)
NAMES = ["Case study", "1. Part F in-house", "2. Accept PJ26", "3. Postpone PJ26", "Small sample"]


def opened(home, name):
    (home / "scenarios.sqlite").write_bytes(gzip.decompress((HERE / name).read_bytes()))
    return Store()


@pytest.fixture
def store(home):
    return opened(home, "scenarios.sqlite.gz")


def test_every_scenario_keeps_its_key_and_its_checked_plan(store):
    assert list(store.names().values()) == NAMES
    for scenario in map(store.get, store.names()):
        assert fingerprint(scenario.plant) == scenario.fingerprint
        assert store.holding(scenario.plant) == scenario
        assert scenario.plant.settings.dates_inside_a_period == "containing"
        assert breaches(scenario.plant, store.result(scenario).plan) == []
    assert store.result(store.get(5)).total_cost == pytest.approx(300_040)


def test_the_case_study_has_its_stored_plan_although_it_now_has_chances(store):
    stored = store.result(store.get(1))

    assert add_case_study(store).id == 1
    assert store.result(store.create("Uploaded", read_workbook(CASE_STUDY))) == stored


def test_the_comparison_is_still_settled(store):
    comparing = Comparing(store, NO_JOBS, [store.get(number) for number in (1, 2, 3, 4)])

    assert comparing.settled
    assert all(one.plan and one.result.lower_bound for one in comparing.alternatives())


@pytest.mark.parametrize(
    ("number", "gammas"), [(4, [0, 1, 2, 3, 5, 8, 13, 21]), (5, [0, 1, 2, 3, 4])]
)
def test_a_sweep_has_all_its_points(store, number, gammas):
    sweep = Sweeps(store, NO_JOBS, store.get(number)).saved()

    assert [point.gamma for point in sweep.points] == gammas
    assert all(point.risks for point, _ in sweep.planned)


def test_the_quote_is_finished(store):
    quote = Quoting(store, NO_JOBS, store.get(5).plant, "Brewery tank").quote()

    assert quote.finished
    assert (list(quote.chain), quote.undecided) == ([3, 4, 5, 6, 7], [])


def test_each_undo_step_comes_back_with_its_plan(home):
    store = opened(home, "edited.sqlite.gz")
    scenario = store.get(1)
    assert Choosing(store, NO_JOBS, scenario, with_open_choice(scenario.plant)).result().plan
    assert store.preference("solve_options", SolveOptions) == SolveOptions(gap=0.01, time_limit=20)

    steps = [(scenario.last_change, round(store.result(scenario).total_cost))]
    while scenario.last_change:
        scenario = store.undo(scenario)
        steps.append((scenario.last_change, round(store.result(scenario).total_cost)))

    assert steps == [("One more welder", 335_800), ("Gamma 2", 300_040), (None, 300_040)]


def test_the_download_is_the_stored_plant(store):
    assert store.holding(read_workbook(HERE / "small-plant-plan.xlsx")).name == "Small sample"


@pytest.mark.parametrize("title", ["Overview", "Schedule", "Costs", "Robustness", "Quote"])
def test_a_page_shows_what_was_saved(dashboard, title):
    page = dashboard(title)

    assert page.scenario.name == "Small sample"
    assert "Plan is up to date" in page.text


@pytest.mark.slow
def test_a_program_runs_unchanged():
    command = [sys.executable, HERE / "program.py", HERE / "small-plant-plan.xlsx"]

    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout

    assert printed.splitlines() == [
        "solved 300040 330040 0.0",
        "Harbour tank",
        "2 2",
        "300040",
        "infeasible",
        "1 True",
    ]
