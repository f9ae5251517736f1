import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from capacity_model.cli import main
from capacity_model.tables.writing.write import write_plant
from tests.planned import rush_plant

RUSH = rush_plant()
NO_OVERTIME = RUSH.with_work_centre("Welding", overtime_allowed=False)


@pytest.fixture(autouse=True)
def workbooks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_plant("rush.xlsx", RUSH)
    write_plant("relaxed.xlsx", RUSH.with_order("Tank", deadline=2))
    write_plant("impossible.xlsx", NO_OVERTIME)


def test_the_verdict_is_printed_and_written(capsys):
    status = main(
        [
            "compare",
            "rush.xlsx",
            "relaxed.xlsx",
            "--gap",
            "0",
            "--output",
            "both.xlsx",
            "--report",
            "both.html",
        ]
    )

    lines = capsys.readouterr().out.splitlines()
    assert status == 0
    assert lines[:3] == [
        "relaxed costs 200 less than rush.",
        "Both plans are the best possible.",
        "  Tank: deadline 1 → 2",
    ]
    assert ["Total", "cost", "2,200", "2,000", "(−200)"] in [line.split() for line in lines]
    assert load_workbook("both.xlsx")["Summary"]["A2"].value == lines[0]
    assert lines[0] in Path("both.html").read_text("utf-8")


def test_json_has_each_plan_and_each_difference(capsys):
    status = main(["compare", "rush.xlsx", "relaxed.xlsx", "impossible.xlsx", "--gap=0", "--json"])

    answer = json.loads(capsys.readouterr().out)
    relaxed, impossible = answer["comparisons"]
    assert status == 0
    assert [one["status"] for one in answer["scenarios"]] == ["solved", "solved", "infeasible"]
    assert relaxed["difference"]["range"] == pytest.approx([-200, -200])
    assert relaxed["difference"]["within_gap"] is False
    assert relaxed["inputs"][0]["field"] == "deadline"
    assert impossible["difference"] is None


def test_no_possible_plan_at_all_is_status_3(capsys):
    assert main(["compare", "impossible.xlsx", "impossible.xlsx"]) == 3
    assert "impossible (2) has no possible plan." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "messages"),
    [
        (["lost.xlsx", "gone.xlsx"], ["lost.xlsx has 1 fault", "gone.xlsx has 1 fault"]),
        (["rush.xlsx"] * 7, ["at most 6"]),
        (["rush.xlsx", "relaxed.xlsx", "--output", "./rush.xlsx"], ["would replace"]),
    ],
)
def test_bad_input_is_status_2(capsys, arguments, messages):
    assert main(["compare", *arguments]) == 2

    errors = capsys.readouterr().err
    assert [message for message in messages if message not in errors] == []
