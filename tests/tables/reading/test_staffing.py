import io
from dataclasses import replace
from datetime import date

import pytest

from capacity_model import read_workbook
from capacity_model.plant import CalendarEntry, SharedPeople, edits
from capacity_model.tables.plant_sheets import validated, with_tables
from capacity_model.tables.read import inspect_workbook
from capacity_model.tables.writing.write import write_plant
from tests.plants import fitters_who_weld

PLANT = validated(fitters_who_weld(140, 10)).plant


def shared(*rows):
    return with_tables(PLANT, {"Shared people": (["From", "To", "People", "Efficiency"], rows)})


def test_all_three_come_back_from_a_download():
    plant = PLANT.with_settings(usual_load=0.9)
    plant = plant.with_work_centre("Welding", agency_hours=40.0, agency_cost=55.0)
    plant = replace(plant, calendar=(CalendarEntry(work_centre="All", period=1, agency_hours=0),))

    write_plant(file := io.BytesIO(), plant)

    assert read_workbook(file.getvalue()) == plant


def test_a_loan_is_read_as_people_type_it():
    (row,) = shared([" fitting", "WELDING", "1.5", "80%"]).plant.shared_people

    assert row == SharedPeople(
        from_centre="Fitting", to_centre="Welding", people=1.5, efficiency=0.8
    )


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([["Fitting", "fitting"]], "B2", "lends people to itself"),
        ([["Fiting", "Welding"]], "A2", "no work centre"),
        ([["Fitting", "Welding"], ["Fitting", "Welding", 2]], "B3", "appears twice"),
        ([["Fitting", "Welding", 1, 80]], "D2", "type 80%"),
    ],
)
def test_a_wrong_loan_is_a_fault_in_its_cell(rows, cell, words):
    (fault,) = shared(*rows).faults

    assert fault.cell == cell and words in str(fault)


def test_a_usual_load_of_90_names_the_cure():
    rows = [["Periods", 1], ["Usual load", 90]]

    (fault,) = with_tables(PLANT, {"Settings": (["Setting", "Value"], rows)}).faults

    assert fault.cell == "B3" and "type 90% or 0.9" in fault.cure


def test_free_agency_hours_get_a_warning():
    notices = validated(PLANT.with_work_centre("Welding", agency_hours=40)).notices

    assert [notice.warning for notice in notices if "Agency cost" in notice.problem] == [True]


def test_a_lone_table_of_from_and_to_is_told_by_its_cells():
    dated = PLANT.with_settings(first_period=date(2027, 1, 1))

    def read(text):
        return inspect_workbook(text, file_name="export.csv", base=dated).plant

    assert len(read(b"From,To\n2027-01-04,2027-01-05\n").holidays) == 1
    assert read(b"From,To\nWelding,Fitting\n").shared_people[0].from_centre == "Welding"


def test_a_loan_follows_its_work_centres():
    renamed = edits.with_centres_renamed(PLANT, {"Welding": "WELD"})

    assert renamed.shared_people[0].to_centre == "WELD"
    assert not edits.with_centres_renamed(PLANT, {"Fitting": None}).shared_people
