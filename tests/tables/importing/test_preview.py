"""An export merged into a plant. Hours are worked out by hand."""

from dataclasses import replace
from datetime import date

import pytest

from capacity_model.plant import (
    CommittedWork,
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    ProductPart,
    Settings,
    WorkCentre,
)
from capacity_model.plant.demand import hours_by_centre, parts_of
from capacity_model.tables.faults import WorkbookError
from capacity_model.tables.importing.export import open_export
from capacity_model.tables.importing.guessing import guess_mapping
from capacity_model.tables.importing.mapping import NewCentre, from_json, recognised, to_json
from capacity_model.tables.importing.preview import preview_import
from tests.tables.books import only, saved
from tests.tables.importing.exports import FEBRUARY, JANUARY

HEADERS = "Job,Step,Resource,Hours,Due date"
PLANT = Plant(
    settings=Settings(periods=4, first_period=date(2027, 1, 1)),
    work_centres=tuple(WorkCentre(name=n, employees=1, regular_hours=100) for n in ("Saw", "Weld")),
    products=(
        ProductPart(product="Tank", part="Shell", hours={"Saw": 10, "Weld": 30}),
        ProductPart(product="Tank", part="Legs", subcontract_price=70, hours={"Weld": 10}),
    ),
    orders=(
        Order(
            name="A", product="Tank", release=2, deadline=3, include="auto", price=9, late_cost=5
        ),
        Order(name="B", release=1, deadline=2),
    ),
    order_parts=(OrderPart(order="A", part="Legs", subcontract="always", after=("Shell",)),),
    activities=(OrderActivity(order="B", part="Frame", work_centre="Saw", hours=7),),
    committed_workload=tuple(
        CommittedWork(work_centre=n, period=4, hours=1) for n in ("Saw", "Weld")
    ),
)


def export_of(*lines):
    return open_export("\n".join(lines).encode())


def preview(*lines, plant=PLANT, close=(), given=None, **matches):
    export = export_of(*lines)
    mapping = replace(guess_mapping(export, plant, given), **matches)
    return preview_import(plant, export, mapping, close)


def plant_after(*lines, **options):
    reading = preview(*lines, **options).reading
    assert reading.faults == ()
    return reading.plant


def the_fault(*lines, **options):
    reading = preview(*lines, **options).reading
    (fault,) = reading.faults
    assert (reading.plant, bool(fault.cure)) == (None, True)
    return str(fault)


def test_work_and_dates_are_replaced_and_decisions_stay():
    plant = plant_after(HEADERS, "a,shell,Weld,44,2027-04-30", "A,Legs,Weld,6,2027-02-10")
    assert plant.orders[0] == replace(PLANT.orders[0], deadline=4, deadline_date=date(2027, 4, 30))
    assert hours_by_centre(plant, {"A"}) == {"Saw": 0, "Weld": 50}
    _, legs, _ = parts_of(plant)
    assert (legs.must_buy, legs.price, legs.after) == (True, 70, ("Shell",))


def test_hours_without_a_step_are_spread_over_the_order_s_parts():
    plant = plant_after("Job,Resource,Hours,Due date", "A,Weld,80,2027-03-31")
    assert [(part.name, part.hours) for part in parts_of(plant)[:2]] == [
        ("Shell", 60),
        ("Legs", 20),
    ]


def test_a_part_that_is_gone_takes_its_decisions_with_a_warning():
    reading = preview(HEADERS, "A,Shell,Weld,44,2027-03-31").reading
    assert reading.plant.order_parts == ()
    assert '"Legs"' in str(reading.warnings[0])


def test_a_new_order_is_committed_starts_at_once_and_may_lengthen_the_horizon():
    result = preview(HEADERS, "C,Cut,Saw,5,2027-06-30", "C,Trim,Saw,2.5,2027-05-31")
    order = result.reading.plant.orders[-1]
    assert (order.status, order.release, order.deadline) == ("Committed", 1, 6)
    assert hours_by_centre(result.reading.plant, {"C"})["Saw"] == 7.5
    assert "from 4 to 6 months" in str(result.reading.warnings[0])
    assert (result.changes.new, result.changes.missing) == (["C"], ["A", "B"])


@pytest.mark.parametrize(("close", "left"), [((), "ABC"), (["A"], "BC"), ("all", "C")])
def test_a_missing_order_stays_unless_it_is_closed(close, left):
    plant = plant_after(HEADERS, "C,Cut,Saw,5,2027-03-31", close=close)
    assert "".join(order.name for order in plant.orders) == left


def test_the_same_export_again_changes_nothing():
    lines = HEADERS, "C,Cut,Saw,5,2027-03-31", "A,Legs,Weld,6,2027-02-10", "A,New,Saw,1,2027-02-10"
    once = plant_after(*lines)
    again = preview(*lines, plant=once)
    assert (again.reading.plant, again.changes.unchanged) == (once, ["C", "A"])


def test_every_hour_is_taken_or_its_row_is_left_out_with_a_reason():
    result = preview(
        f"{HEADERS},Status",
        "C,Cut,Laser,5,2027-03-31,Open",
        "C,Cut,Saw,6,2027-03-31,Open",
        "C,Paint,Outside,20,2027-03-31,Open",
        "D,Cut,Saw,8,,Open",
        "B,Frame,Saw,7,2027-02-28,Closed",
        "A,Shell,Saw,lots,2027-03-31,Open",
        "Total,,,46,,",
        centres={"Laser": "Saw", "Outside": None},
        close="all",
    )
    assert [(r.theirs, r.ours, r.in_file, r.taken) for r in result.hours] == [
        ("Laser", "Saw", 5, 5),
        ("Saw", "Saw", 6 + 8 + 7, 6 + 8),
        ("Outside", None, 20, 0),
    ]
    reasons = {4: "left out", 6: '"Closed"', 7: '"lots"', 8: "total"}
    assert [line.row for line in result.left_out] == list(reasons)
    assert all(reasons[line.row] in line.left_out for line in result.left_out)
    said = "\n".join(map(str, result.reading.warnings))
    assert 'horizon\'s end: "D"' in said and 'D7: Hours is "lots"' in said
    # A's only row cannot be read, which is no reason to close it.
    assert [order.name for order in result.reading.plant.orders] == ["A", "C", "D"]
    assert hours_by_centre(result.reading.plant, {"A"})["Saw"] == 10


@pytest.mark.parametrize(
    ("headers", "cells", "left"),
    [
        ("Hours,% complete", "20,25", 15),
        ("Hours,Actual hours", "20,8", 12),
        ("Remaining hours", "3", 3),
        ("Done", "50%", 3.5),
        ("Time (min)", "90", 1.5),
        ("Time,Unit", "90,min", 1.5),
        ("Setup,Hours per piece,Qty", "1,0.5,10", 6),
        ("Hours,Qty", "2,10", 2),
    ],
)
def test_times_and_progress(headers, cells, left):
    plant = plant_after(f"Job,Step,Resource,{headers}", f"B,Frame,Saw,{cells}")
    assert hours_by_centre(plant, {"B"})["Saw"] == left


def test_progress_in_the_export_beats_what_was_typed():
    typed = PLANT.with_order("B", done=0.9)
    plant = plant_after("Job,Step,Resource,Hours,Done", "B,Frame,Saw,20,", plant=typed)
    assert hours_by_centre(plant, {"B"})["Saw"] == 20


@pytest.mark.parametrize(
    ("row", "options", "words"),
    [
        ("C,Cut,Sawing,5,2027-03-31", {}, 'The column "Resource" has "Sawing"'),
        ("C,Cut,Saw,5,03/04/2027", {}, 'In the column "Due date", "03/04/2027" could be'),
        ("C,Cut,Saw,5,2027-03-31", {"given": {"Hours": "Step"}}, '"Step" is matched to Hours'),
        ("C,Cut,Saw,5,2027-03-31", {"given": {"Hours": "Huors"}}, 'Did you mean "Hours"'),
        ("C,Cut,Saw,5,2027-03-31", {"given": {"Order": "Job", "Part": "Job"}}, "both Order and"),
        ("C,Cut,Saw,5,2027-03-31", {"given": {"Status": "Step"}}, '"Step" has "Cut"'),
        ("C,Cut,Saw,5,2027-03-31", {"given": {"Unit": "Step"}}, 'unit of "Cut"'),
        ("C,Cut,Saw,5,9999-12-31", {}, "year 9999"),
        ("C,Cut,X,5,2027-03-31", {"new_centres": {"X": NewCentre()}}, "people, hours and pay"),
    ],
)
def test_a_wrong_mapping_names_the_column_and_the_cure(row, options, words):
    assert words in the_fault(HEADERS, row, **options)


def test_what_the_planner_says_settles_dates_statuses_and_units():
    plant = plant_after(
        "Job,Resource,Work (days),Due date,Status",
        "C,Mill,2,03/04/2027,20",
        dates="day first",
        statuses={"20": "Proposal"},
        units={"Work (days)": 7.5},
        new_centres={"Mill": NewCentre(employees=2, regular_hours=150, salary=10)},
    )
    assert (plant.orders[-1].deadline, plant.orders[-1].status) == (4, "Proposal")
    assert hours_by_centre(plant)["Mill"] == 15


def test_a_list_of_orders_with_lines():
    plant = plant_after(
        "Pedido;Linha;Produto;Qtd;Prazo;Valor",
        "P1;10;Tank;2;31/03/2027;500",
        "P1;20;tank;1;30/04/2027;300",
        "A;;Tank;1;31/03/2027;800",
    )
    assert {o.name: o.price for o in plant.orders} == {
        "A": 9,
        "B": None,
        "P1/10": 500,
        "P1/20": 300,
    }
    assert hours_by_centre(plant, {"P1/10", "P1/20"}) == {"Saw": 30, "Weld": 120}


def test_an_order_that_the_plant_has_whole_is_not_split_into_lines():
    rows = "B,10,Cut,Saw,5,2027-03-31,NULL", "B,20,Cut,Saw,6,2027-03-31,00.00.0000"
    plant = plant_after("Job,Line,Step,Resource,Hours,Due date,Start", *rows)
    assert (len(plant.orders), hours_by_centre(plant, {"B"})["Saw"]) == (2, 11)


def test_the_day_on_which_an_order_came_in_is_not_taken_for_its_deadline():
    assert "Deadline" in the_fault("Job,Resource,Hours,Order date", "C,Saw,5,2026-11-30")


def test_an_order_twice_in_a_list_of_orders_asks_for_its_line():
    assert "Line" in the_fault("Pedido;Produto;Prazo", *["P1;Tank;31/03/2027"] * 2)


@pytest.mark.parametrize(
    "lines",
    [
        ("Maschine;Datum;Stunden", "Saw;28.12.2026;2", "Saw;04.01.2027;8", "Saw;15.02.2027;3,5"),
        ("Maschine;Rückstand;Jan 2027;Feb 2027;Summe", "Saw;2;8;3,5;13,5"),
    ],
)
def test_committed_load_replaces_that_of_its_own_centres(lines):
    load = {(w.work_centre, w.period): w.hours for w in plant_after(*lines).committed_workload}
    assert load == {("Saw", 1): 10, ("Saw", 2): 3.5, ("Weld", 4): 1}


def test_a_list_of_work_centres():
    plant = plant_after("Setor;Funcionários;Horas;Salário", "Saw;2,5;;900", "Paint;3;160;800")
    figures = [(c.name, c.employees, c.regular_hours, c.salary) for c in plant.work_centres]
    assert figures == [("Saw", 2.5, 100, 900), ("Weld", 1, 100, 0), ("Paint", 3, 160, 800)]


def test_columns_are_guessed_from_their_contents_where_headers_say_nothing():
    export = export_of("c1,c2,c3,Hours", "A,Saw,2027-03-31,4", "B,Weld,2027-03-31,5")
    wanted = {"Order": "c1", "Work centre": "c2", "Hours": "Hours", "Deadline": "c3"}
    assert guess_mapping(export, PLANT).columns == wanted


@pytest.mark.parametrize(
    "headers",
    [
        "JobNum;ResourceGrpID;EstProdHours;ReqDueDate;Queue time",
        "N° OF;Poste de charge;Temps prévu (h);Date de livraison;Qté",
        "WorkOrder;WorkCenter;PlannedHours;DueDate;Work Order Qty",
    ],
)
def test_columns_are_guessed_from_other_systems_headers(headers):
    guessed = guess_mapping(export_of(headers, "J1;Mill;4;2027-03-31;9"), PLANT).columns
    ours = "Order", "Work centre", "Hours", "Deadline"
    assert guessed == dict(zip(ours, headers.split(";"), strict=False))


def test_a_saved_mapping_knows_next_month_s_export_and_its_decimal_mark():
    january, february = open_export(JANUARY), open_export(FEBRUARY)
    mapping = replace(guess_mapping(january, PLANT), centres={"Säge": "Saw", "Schweißerei": "Weld"})
    kept = from_json(to_json(preview_import(PLANT, january, mapping).mapping))
    assert recognised(export_of(HEADERS, "A,B,C,1,2"), [kept]) is None
    result = preview_import(PLANT, february, recognised(february, [kept]))
    assert [row.taken for row in result.hours] == [1200 / 60, (15_000 + 6000) / 60]


def test_the_table_is_found_among_sheets_and_titles():
    rows = [
        ["Date", date(2027, 1, 4)],
        [],
        HEADERS.split(","),
        ["C", 10, "Saw", 5, date(2027, 3, 1)],
    ]
    export = open_export(saved(only(Cover=[["Report"], ["Page 1"]], Data=rows)))
    assert (export.sheet, list(export.columns), list(export.rows)) == ("Data", rows[2], [4])


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"Auftrag;Zeit\n", "no rows"), (b"Auftrag,Zeit\nA,1\nB,2,5\nC,3", "Row 3 has more cells")],
)
def test_a_file_with_no_sound_table_is_refused(content, words):
    with pytest.raises(WorkbookError, match=words):
        open_export(content)


@pytest.mark.parametrize(
    "content", [b"", b"[]", b'{"kind": "orders", "columns": {}, "centers": {}}', b"\xff"]
)
def test_a_damaged_mapping_is_refused(content):
    with pytest.raises(WorkbookError, match="not a mapping"):
        from_json(content)
