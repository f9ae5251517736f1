from pathlib import Path

import pytest

from capacity_model import read_workbook
from capacity_model.cli import main
from capacity_model.plant.demand import hours_by_centre, parts_of
from capacity_model.store.samples import VESSEL_EXPORT
from capacity_model.tables.writing.write import write_plant
from tests.tables.importing.exports import FEBRUARY, JANUARY
from tests.tables.importing.test_preview import PLANT
from tests.tables.importing.test_routings import VESSEL_SHOP

CENTRES = ("--value", "Säge=Saw", "--value", "Schweißerei=Weld")


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_plant("plant.xlsx", PLANT)
    Path("jan.csv").write_bytes(JANUARY)
    Path("feb.csv").write_bytes(FEBRUARY)
    return lambda *arguments: (main(["import", *arguments]), capsys.readouterr())


def test_the_second_month_needs_only_the_saved_mapping(run):
    status, printed = run(
        "plant.xlsx", "jan.csv", "--output", "jan.xlsx", *CENTRES, "--save-mapping", "erp.json"
    )
    assert status == 0
    assert 'Row 8: Its status is "storniert".' in printed.out

    status, printed = run(
        "jan.xlsx", "feb.csv", "--output", "feb.xlsx", "--mapping", "erp.json", "--close-missing"
    )
    assert status == 0
    assert "Closed: A, B and FA-101" in printed.out
    assert hours_by_centre(read_workbook("feb.xlsx")) == {"Saw": 20, "Weld": 350}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), '"Arbeitsplatz" has "Säge"'),
        ((*CENTRES, "--column", "Hours=Kunde"), '"Kunde" is matched to Hours'),
        (("--column", "Kunde=Order"), "Ours comes first"),
        (("--column", "Order=Kunde", "--column", "order=Auftrag"), "Keep one"),
        (("--value", "Fräse=Saw"), 'no work centre, status or unit "Fräse"'),
        (("--mapping", "jan.csv"), "not a mapping"),
        (("--mapping", "none.json"), "Cannot read none.json"),
        ((*CENTRES, "--save-mapping", "jan.csv"), "would replace jan.csv"),
        ((*CENTRES, "--output", "plant.xlsx"), "would replace plant.xlsx"),
    ],
)
def test_bad_input_writes_nothing(run, flags, words):
    status, printed = run("plant.xlsx", "jan.csv", "--output", "new.xlsx", *flags)
    assert (status, Path("new.xlsx").exists()) == (2, False)
    assert words in printed.err


def test_a_supplier_and_work_that_overlaps_are_kept_in_the_mapping(run):
    Path("x.csv").write_text("Job,Op,Resource,Hours,Due\nC,10,Saw,5,3\nC,20,Acme,2,3")
    flags = "--value", "Acme=outside", "--no-sequence", "--save-mapping", "erp.json"
    assert run("plant.xlsx", "x.csv", "--output", "a.xlsx", *flags)[0] == 0

    status, printed = run("plant.xlsx", "x.csv", "--output", "b.xlsx", "--mapping", "erp.json")
    sent = read_workbook("b.xlsx").order_parts[-1]
    assert (status, sent.supplier, sent.after) == (0, "Acme", None)
    assert "outside, at Acme" in printed.out


def test_a_mapping_saved_before_routings_were_read_keeps_its_matches_and_gains_theirs(run):
    write_plant("shop.xlsx", VESSEL_SHOP)
    mapping = str(Path(__file__).parents[1] / "tables/importing" / "released-mapping.json")
    assert run("shop.xlsx", str(VESSEL_EXPORT), "--output", "a.xlsx", "--mapping", mapping)[0] == 0

    plant = read_workbook("a.xlsx")
    parts = {part.name: part for part in parts_of(plant) if part.order == "J2620"}
    assert sum(hours_by_centre(plant).values()) == pytest.approx(21_625.5)
    assert (parts["70"].lead_time, parts["80"].after) == (1, ("70",))
    assert (parts["10"].release, parts["20"].release) == (1, 5)  # its Release was Material Due


def test_questions_and_bad_rows_stop_it_until_they_are_answered(run):
    rows = "C,10,Saw,4,600,3,3", "C,20,Saw,tbd,600,0,3"
    Path("x.csv").write_text("\n".join(["Job,Op,Resource,Run Time (min),Qty,Scrap,Due", *rows]))
    command = "plant.xlsx", "x.csv", "--output", "a.xlsx"
    status, printed = run(*command)
    assert (status, '--answer "Run Time (min)=per piece"' in printed.err) == (2, True)

    answers = "--answer", "run time (min)=Per piece", "--answer", "Scrap=unused"
    status, printed = run(*command, *answers)
    assert (status, "--leave-out-bad-rows" in printed.err) == (2, True)

    _, printed = run(*command, *answers, "--leave-out-bad-rows", "--save-mapping", "erp.json")
    assert "Row 2, C 10: 600 x 4 min = 40 h" in printed.out
    assert run(*command, "--mapping", "erp.json")[0] == 2
    assert run(*command, "--mapping", "erp.json", "--leave-out-bad-rows")[0] == 0
    assert hours_by_centre(read_workbook("a.xlsx"), {"C"})["Saw"] == 40


def test_what_is_routine_is_said_once_with_a_count(run):
    rows = (f"C{n},Saw,1,Complete,3" for n in range(70))
    Path("x.csv").write_text("\n".join(["Job,Resource,Hours,Status,Due", *rows]))
    said = run("plant.xlsx", "x.csv", "--output", "a.xlsx")[1].out
    assert '70 rows (2, 3, 4 and 67 more): Its status is "Complete".' in said
    assert said.count("Complete") == 1


def test_two_columns_that_fit_alike_are_not_guessed(run):
    Path("x.csv").write_text("Job,Resource,Hours,D1,D2\nC,Saw,5,2027-01-29,2027-03-31")
    status, printed = run("plant.xlsx", "x.csv", "--output", "new.xlsx")
    assert (status, "'D1' or 'D2'" in printed.err) == (2, True)

    assert run("plant.xlsx", "x.csv", "--output", "new.xlsx", "--column", "due date=d2")[0] == 0
    assert read_workbook("new.xlsx").orders[-1].deadline == 3
