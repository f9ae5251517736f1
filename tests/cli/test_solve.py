import json
import signal
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from capacity_model import read_workbook
from capacity_model.cli import main
from capacity_model.cli.terminal import stop_on_interrupt
from capacity_model.plant import OrderPart
from capacity_model.tables.writing.write import write_plant
from tests.plants import centre, job, plant_of

# Tank takes 20.25 h of overtime at 10. Neither Silo nor Vat fits beside it: one is bought for 70
# and the other declined at 900. With the payroll, that is 1,272.50 and an objective of 2,172.50.
BUSY = plant_of(
    job("Tank", 120.25),
    job("Silo", 50),
    job("Vat", 50, include="auto", price=900),
    periods=1,
    centres=[centre(overtime_hours=25, overtime_cost=10, salary=1000, deviation=0.5)],
    settings={"currency": "EUR"},
    order_parts=[OrderPart(order="Silo", part="Body", subcontract_price=70)],
)
LATE = plant_of(job("Tank", 120), periods=2, centres=[centre(processing_cost=2)])
FIGURES = ("total_cost", "objective", "lower_bound", "gap")
LISTS = ("workforce", "schedule", "subcontracted", "declined", "reasons", "repairs")


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(plant, *arguments):
        write_plant(tmp_path / "plant.xlsx", plant)
        try:
            status = main(["solve", "plant.xlsx", *arguments])
        except SystemExit as refusal:  # argparse's way
            status = refusal.code
        return status, capsys.readouterr()

    return run


def test_a_usual_load_keeps_the_people_that_it_needs(solve):
    crew = centre(employees=4, salary=1000)
    plant = plant_of(periods=2, centres=[crew], settings={"fixed_capacity_periods": 0})

    _, printed = solve(plant, "--usual-load", "75%", "--json")

    assert [row["employees"] for row in json.loads(printed.out)["workforce"]] == [3, 3]


def test_the_json_of_a_plan(solve):
    status, printed = solve(BUSY, "--gap", "0", "--json")

    answer = json.loads(printed.out, parse_float=lambda text: round(float(text), 6))
    slot = {"work_centre": "Welding", "period": 1}
    assert (status, printed.err) == (0, "")
    assert answer.pop("seconds") >= 0
    assert answer == {
        "status": "solved",
        "total_cost": 1272.5,
        "objective": 2172.5,
        "lower_bound": 2172.5,
        "gap": 0,
        "unavoidable_cost": 1000,
        "draft": False,
        "costs": {
            "processing": 0,
            "overtime": 202.5,
            "payroll": 1000,
            "hiring": 0,
            "firing": 0,
            "subcontracting": 70,
            "lateness": 0,
            "agency": 0,
        },
        "workforce": [
            {
                **slot,
                "employees": 1,
                "hired": 0,
                "fired": 0,
                "overtime_hours": 20.25,
                "agency_hours": 0,
            }
        ],
        "schedule": [{"order": "Tank", "part": "Body", **slot, "hours": 120.25}],
        "subcontracted": [{"order": "Silo", "part": "Body", "price": 70}],
        "declined": [{"order": "Vat", "price": 900}],
        "late": [],
        "lent": [],
        "reasons": [],
        "repairs": [],
    }


def test_the_json_of_an_impossible_plant(solve):
    status, printed = solve(LATE, "--json")

    answer = json.loads(printed.out)
    assert (status, answer["status"]) == (3, "infeasible")
    assert [answer[name] for name in (*FIGURES, "costs")] == [None] * 5
    assert answer["reasons"] == [
        {
            "message": "Welding is 20 h short in period 1.",
            "work_centre": "Welding",
            "periods": [1],
            "hours_short": pytest.approx(20),
            "orders": ["Tank"],
        }
    ]
    [later] = [repair for repair in answer["repairs"] if repair["lever"] == "deadline"]
    assert later.keys() == {"message", "lever", "rough", *FIGURES}
    assert later["total_cost"] == pytest.approx(240)


def test_the_json_when_time_runs_out(solve):
    status, printed = solve(BUSY, "--time-limit", "1e-9", "--json")

    answer = json.loads(printed.out)
    assert (status, answer["status"], answer["total_cost"]) == (4, "no_plan", None)
    assert [answer[name] for name in LISTS] == [[]] * len(LISTS)


def test_a_plan_in_words(solve):
    _, printed = solve(BUSY, "--gap", "0")

    lines = [" ".join(line.split()) for line in printed.out.splitlines()]
    assert lines[0].endswith("This is the best possible plan.")
    assert {"Payroll EUR 1,000", "Subcontracting EUR 70", "What to do:"} <= set(lines)
    assert any(line.startswith("With the prices of declined orders EUR 2,17") for line in lines)


def test_no_plan_in_words(solve):
    _, impossible = solve(LATE)
    _, out_of_time = solve(LATE, "--time-limit", "1e-9")

    assert "Welding is 20 h short in period 1." in impossible.out
    assert "from period 1 to period 2. Total cost 240." in impossible.out
    assert "One may still exist" in out_of_time.out


def test_gamma_replaces_the_workbook_s(solve):
    status, printed = solve(BUSY, "--gamma", "1", "--json")

    [reason] = json.loads(printed.out)["reasons"]
    assert (status, reason["hours_short"]) == (3, pytest.approx(120.25 * 1.5 - 125))


def test_a_notice_stays_out_of_the_json(solve):
    status, printed = solve(LATE.with_settings(fixed_capacity_periods=0), "--gamma", "1", "--json")

    assert (status, json.loads(printed.out)["status"]) == (0, "solved")
    assert "Gamma does nothing" in printed.err


def test_the_output_holds_the_plan_and_the_plant_that_was_planned(solve):
    status, _ = solve(BUSY.with_settings(gamma=3), "--gamma", "0", "--output", "plan.xlsx")

    figures = {name: value for name, value, *_ in load_workbook("plan.xlsx")["Summary"].values}
    assert (status, figures["Total cost"]) == (0, pytest.approx(1272.5))
    assert read_workbook("plan.xlsx") == BUSY


def test_the_output_never_replaces_the_input(solve):
    status, printed = solve(BUSY, "--output", "./plant.xlsx")

    assert (status, printed.out) == (2, "")
    assert "would replace" in printed.err
    assert "Summary" not in load_workbook("plant.xlsx")


def test_an_impossible_plant_is_exported_but_has_no_output(solve, tmp_path):
    status, printed = solve(LATE, "--export", "model.lp", "--output", "plan.xlsx", "--json")

    assert (status, json.loads(printed.out)["status"]) == (3, "infeasible")
    assert "capacity_" in (tmp_path / "model.lp").read_text()
    assert not (tmp_path / "plan.xlsx").exists()
    assert "plan.xlsx was not written" in printed.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--gap 5", "write 0.005 for 0.5%"),
        ("--gap nan", "The gap is a share"),
        ("--time-limit 0", "seconds above 0"),
        ("--time-limit inf", "seconds above 0"),
        ("--seed -1", "The seed is a whole number"),
        ("--gamma -1", "Gamma is a number from 0 up"),
        ("--gamma many", "Gamma is a number from 0 up"),
        ("--output plan.csv", "must end in .xlsx"),
        ("--output missing/plan.xlsx", "cannot write in the folder"),
        ("--export model.txt", "must end in .mps or .lp"),
    ],
)
def test_a_bad_option_is_bad_input(solve, arguments, words):
    status, printed = solve(BUSY, "--json", *arguments.split())

    assert (status, printed.out) == (2, "")
    assert words in printed.err


@pytest.mark.parametrize(("option", "name"), [("--output", "a.xlsx"), ("--export", "a.mps")])
def test_a_file_that_cannot_be_written_is_named(solve, tmp_path, option, name):
    (tmp_path / name).mkdir()

    status, printed = solve(BUSY, option, name)

    assert status == 2
    assert f"Cannot write {name}" in printed.err


def test_a_faulty_workbook_is_bad_input(solve):
    status, printed = solve(BUSY.with_order("Tank", deadline=9), "--json")

    assert (status, printed.out) == (2, "")
    assert "past the horizon" in printed.err


@pytest.mark.parametrize("hours", [120, 300], ids=["planned", "impossible"])
def test_names_cannot_steer_the_terminal(solve, hours):
    name = "Sch\x9b2Jweißen {0} %s"
    plant = plant_of(
        job("Tank", {name: hours}), periods=1, centres=[centre(name, overtime_hours=25)]
    )

    _, printed = solve(plant)

    assert "2Jweißen {0} %s" in printed.out
    assert (printed.out + printed.err).replace("\n", "").isprintable()


def test_the_first_interrupt_asks_to_stop_and_the_second_ends_the_command():
    with stop_on_interrupt() as should_stop:
        assert not should_stop()
        signal.raise_signal(signal.SIGINT)
        assert should_stop()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


@pytest.mark.slow
def test_a_real_process_prints_nothing_but_the_json(tmp_path):
    """HiGHS prints from C, which only another process can see."""
    write_plant(tmp_path / "plant.xlsx", LATE)
    arguments = ["solve", tmp_path / "plant.xlsx", "--json", "--export", tmp_path / "model.mps"]

    done = subprocess.run(
        [sys.executable, "-m", "capacity_model", *arguments], capture_output=True, text=True
    )

    assert (done.returncode, done.stderr) == (3, "")
    assert json.loads(done.stdout)["status"] == "infeasible"


def test_the_report_is_written_only_with_a_plan(solve, tmp_path):
    assert solve(LATE, "--report", "meeting.html")[0] == 3
    assert not (tmp_path / "meeting.html").exists()

    assert solve(BUSY, "--gap", "0", "--report", "meeting.html")[0] == 0
    assert "Gives up its price of EUR 900" in (tmp_path / "meeting.html").read_text("utf-8")
