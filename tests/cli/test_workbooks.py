from pathlib import Path

import pytest
from openpyxl import load_workbook

from capacity_model import read_workbook
from capacity_model.cli import main
from capacity_model.locations import CASE_STUDY
from capacity_model.tables.writing.write import write_plant
from tests.plants import job, plant_of
from tests.tables.books import book_of


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(arguments), capsys.readouterr())


def test_the_sample_is_the_case_study(run):
    status, _ = run("sample", "plant.xlsx")

    assert status == 0
    assert read_workbook("plant.xlsx") == read_workbook(CASE_STUDY)


def test_the_template_has_the_sheets_to_fill_in(run):
    status, _ = run("template", "plant.xlsx")

    assert status == 0
    assert {"Settings", "Work centres", "Orders"} <= set(load_workbook("plant.xlsx").sheetnames)


@pytest.mark.parametrize("command", ["sample", "template"])
def test_a_file_is_replaced_only_by_force(run, command):
    (path := Path("plant.xlsx")).write_bytes(b"a week's work")

    status, printed = run(command, "plant.xlsx")

    assert (status, path.read_bytes()) == (2, b"a week's work")
    assert "--force" in printed.err
    assert run(command, "plant.xlsx", "--force")[0] == 0
    assert "Settings" in load_workbook(path)


@pytest.mark.parametrize("command", ["sample", "template"])
def test_a_file_that_cannot_be_written_is_named(run, command):
    Path("plant.xlsx").mkdir()

    status, printed = run(command, "plant.xlsx", "--force")

    assert status == 2
    assert "Cannot write plant.xlsx" in printed.err


def test_check_says_what_it_understood_and_does_not_plan(run):
    orders = job("Tank", 900), job("Silo", 300), job("Vat", 5, include="no")
    write_plant("plant.xlsx", plant_of(*orders, periods=2, committed=[30, 40]))

    status, printed = run("check", "plant.xlsx")

    first, _, welding = printed.out.splitlines()
    assert (status, printed.err) == (0, "")
    assert first == "plant.xlsx has no faults. It holds 2 periods, 2 included orders and 2 parts."
    assert " ".join(welding.split()) == "Welding 1,200 h 70 h"


def test_check_lists_every_fault_and_notice_with_its_cell(run):
    notice = {"Orders!H1": "Colour", "Orders!H2": "Red"}
    book_of({"Products!D2": -1, "Orders!F2": "may\x9b2Jbe", **notice}).save("plant.xlsx")

    status, printed = run("check", "plant.xlsx")

    assert (status, printed.out) == (2, "")
    for words in ("has 2 faults", "D2", "F2", "Notice: ", "H1"):
        assert words in printed.err
    assert printed.err.replace("\n", "").isprintable()


def test_a_notice_alone_is_a_clean_check(run):
    book_of({"Orders!H1": "Colour", "Orders!H2": "Red"}).save("plant.xlsx")

    status, printed = run("check", "plant.xlsx")

    assert status == 0
    assert printed.err.startswith("Notice: ")


@pytest.mark.parametrize("command", ["check", "solve"])
@pytest.mark.parametrize("name", ["missing.xlsx", "letter.xlsx", "."])
def test_what_is_no_workbook_is_bad_input(run, command, name):
    Path("letter.xlsx").write_bytes(b"%PDF-1.7\x00\x01")

    status, printed = run(command, name)

    assert (status, printed.out) == (2, "")
    assert printed.err.startswith(f"{name} has 1 fault:")
