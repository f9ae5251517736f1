from capacity_model.plant.edits import with_activity, with_calendar, with_part
from capacity_model.tables.editing.decisions import orders_grid
from capacity_model.tables.editing.grid import Edit, keep_good_edits
from capacity_model.tables.editing.sheets import sheet_grid
from capacity_model.tables.schema import PRODUCTS
from tests.plants import job, plant_of

PLANT = plant_of(*(job(f"J{number}", 1) for number in range(60)), periods=3)
GRID = orders_grid(PLANT, ["release", "deadline"])
SAVED = dict(enumerate(GRID.rows))


def test_one_bad_cell_in_a_pasted_column_is_the_only_one_refused():
    wanted = {number: (row[0], 1, 99 if number == 41 else 2) for number, row in SAVED.items()}

    outcome = keep_good_edits(GRID, PLANT, SAVED, wanted)

    assert [order.deadline for order in outcome.plant.orders] == [2] * 41 + [1] + [2] * 18
    assert [refusal.edits for refusal in outcome.refusals] == [(Edit(41, 2),)]


def test_edits_that_are_only_valid_together_survive_a_bad_one():
    wanted = SAVED | {0: ("J0", 2, 2), 1: ("J1", 1, 99)}

    outcome = keep_good_edits(GRID, PLANT, SAVED, wanted)

    assert outcome.plant == PLANT.with_order("J0", release=2, deadline=2)


def test_when_everything_is_bad_every_edit_is_reported():
    wanted = {number: (row[0], 1, 99) for number, row in SAVED.items()}

    outcome = keep_good_edits(GRID, PLANT, SAVED, wanted)

    assert outcome.plant == PLANT
    assert sum(len(refusal.edits) for refusal in outcome.refusals) == 60


def test_taking_an_override_back_gives_the_same_plant():
    for edit, names, field, value, blank in [
        (with_part, ("J0", "Body"), "subcontract", "never", "allowed"),
        (with_activity, ("J0", "Body", "Welding"), "deviation", 0.0, None),
        (with_calendar, ("Welding", 2), "max_hours", 0.0, None),
    ]:
        changed = edit(PLANT, *names, **{field: value})
        assert changed != PLANT == edit(changed, *names, **{field: blank})


def test_only_cadences_that_the_plant_has_are_offered():
    (cadence,) = [each for each in sheet_grid(PLANT, PRODUCTS).columns if each.title == "Cadence"]
    assert cadence.choices == ("none",)
