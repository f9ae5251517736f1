"""What columns, progress and rows mean, as ERPs write them. Hours are worked out by hand."""

from dataclasses import replace
from datetime import date
from random import Random

import pytest

from capacity_model import solve
from capacity_model.plant.demand import hours_by_centre, parts_of
from capacity_model.plant.edits import with_part
from capacity_model.tables.importing.guessing import guess_mapping, with_new_columns
from capacity_model.tables.importing.mapping import ExportMapping, from_json, recognised, to_json
from capacity_model.tables.importing.preview import preview_import
from tests.tables.importing.test_preview import export_of
from tests.tables.importing.test_routings import OPS, SHOP, links, part_named, rows_of

WC = "Job,Work Center"


def export(text):
    dated = "Date" in text.split(" / ")[0]
    return export_of(*(text.split(" / ") if dated else rows_of(text, "2027-06-30")))


def preview(text, plant=SHOP, answers=None, leave_out=False, **matches):
    file = export(text)
    mapping = guess_mapping(file, plant)
    mapping = replace(mapping, answers={**mapping.answers, **(answers or {})}, **matches)
    return preview_import(plant, file, mapping, leave_out=leave_out)


def imported(text, plant=SHOP, **options):
    reading = preview(text, plant, **options).reading
    assert reading.faults == ()
    return reading.plant


def left(plant):
    return sum(hours_by_centre(plant).values())


def warnings(result):
    return "\n".join(map(str, result.reading.warnings))


ONE_READING = [
    # Units
    (f"{WC},Setup (min),Run Time,Unit / A,Mill,30,12,h", 12.5),
    (f"{WC},Setup Hrs,Run Time,Unit / A,Mill,2,90,min", 3.5),
    (f"{WC},Setup,Unit,Run Time,Unit / A,Mill,30,MIN,2,H", 2.5),
    (
        "Prod. Order No.,Operation No.,Work Center No.,Setup Time,Setup Time Unit of Meas. Code,"
        "Run Time,Run Time Unit of Meas. Code / A,10,Mill,30,MINUTES,2,HOURS",
        2.5,
    ),
    (f"{WC},Time (min) / A,Mill,90:00", 1.5),
    (f"{WC},Time,Unit / A,Mill,90:00,min / A,Saw,1:30,h / A,Coat,1:30:00,min", 4.5),
    (f"{WC},Time (mm:ss) / A,Mill,90:00", 1.5),
    (f"{WC},Std Min / A,Mill,90", 1.5),
    (f"{WC},Hours,UOM,Qty / A,Mill,9,BOX,4", 9),
    ("Work Order,Workstation,time_in_mins,completed_qty,Qty / A,Mill,120,0,1", 2),
    # Pieces, batches and crews
    (
        "Job,Op,Work Center,Time per Unit (min),Fixed Time,Qty / A,10,Coat,30,1,200 / "
        "A,20,Mill,6,0,200",
        20.5,
    ),
    (f"{WC},Hours per piece,Fixed,Qty / A,Coat,3,Yes,10 / A,Mill,1,No,10", 13),
    (f"{WC},Cycle Time (min),Batch Size,Qty / A,Coat,120,50,150", 6),
    (f"{WC},Hours per batch,Batch Qty,Order Qty / A,Coat,2,50,101", 6),
    (f"{WC},Time per Unit (min),Batch Size,Qty / A,Coat,6,50,100", 10),
    (f"{WC},Cycle Time (min),Pieces per Load,Qty / A,Coat,120,50,150", 6),
    (f"{WC},Time per Unit (min),Basis,Qty / A,Coat,30,Fixed,200 / A,Mill,6,Per piece,200", 20.5),
    (f"{WC},Run (min/pc),Qty / A,Mill,4,600", 40),
    (f"{WC},Hrs per 100,Qty / A,Mill,2,600", 12),
    (f"{WC},Setup Hrs,Pcs/Hr,Qty / A,Mill,1,30,600", 21),
    (
        f"{WC},Run,Run_Method,Est_Required_Qty / A,Mill,6,Min/Part,100 / A,Saw,50,Parts/Hr,100 / "
        "A,Coat,3,FixedHrs,100",
        15,
    ),
    ("JobNum,ResourceGrpID,EstProdHours,ProdCrewSize / A,Mill,50,3", 150),
    (
        "JobNum,ResourceGrpID,EstSetHours,SetUpCrewSize,EstProdHours,ProdCrewSize,ActProdHours / "
        "A,Mill,4,2,50,3,10",
        4 * 2 + 40 * 3,
    ),
    (
        "JOBNUM,RESOURCEGRPID,ESTPRODHOURS,PRODCREWSIZE,OPCOMPLETE / A,Mill,50,3,0 / A,Saw,5,1,1",
        150,
    ),
    (f"{WC},Labor Hours,Crew Size / A,Mill,50,3", 50),
    (f"{WC},Hours,Crew Size / A,Mill,50,1", 50),
    # Totals beside their parts
    (f"{WC},Setup Hrs,Run Hrs,Total Hrs / A,Mill,2,10,12", 12),
    (f"{WC},Setup Hrs,Run Hrs,Hours / A,Mill,2,10,12", 12),
    (f"{WC},Setup Hrs,Total Hrs / A,Mill,2,12", 12),
    (f"{WC},Setup Hrs,Hours per piece,Qty,Est Hrs / A,Mill,2,0.5,20,12", 12),
    (f"{WC},Setup,Run,Total / A,Mill,2,10,12", 12),
    (f"{WC},Est Setup,Est Run,Act Setup,Act Run / A,Mill,4,40,4,30", 10),
    (f"{WC},Est Hrs,Act Hrs / A,Mill,12,5", 7),
    (
        "Job,WC_Vendor,Est_Setup_Hrs,Est_Run_Hrs,Est_Total_Hrs,Act_Setup_Hrs,Act_Run_Hrs,"
        "Est_Total_Cost,Priority / A,Mill,4,40,44,4,30,900,5",
        10,
    ),
    (f"{WC},Hours,Rem_Setup_Hrs,Rem_Run_Hrs / A,Mill,44,1,6", 7),
    (f"{WC},Hours,Act Setup Hrs,Act Run Hrs,Act Total Hrs / A,Mill,44,4,30,34", 10),
    # Progress
    (
        "JobNum,OprSeq,ResourceGrpID,EstProdHours,OpComplete / A,10,Saw,20,True / "
        "A,20,Mill,30,False",
        30,
    ),
    *(
        (f"{OPS},{header} / A,10,Saw,20,{yes} / A,20,Mill,30,{no}", 30)
        for header, yes, no in [
            ("Finished", "Y", "N"),
            ("Is Complete", "TRUE", "FALSE"),
            ("Op Closed", 1, 0),
            ("Done?", "x", ""),
            ("Erledigt", "ja", "nein"),
            ("Actual Finish", "2026-12-18", ""),
            ("System Status", "CNF PRT REL", "PCNF REL"),
        ]
    ),
    (f"{OPS},OpComplete,JobClosed / A,10,Saw,20,0,1 / B,20,Mill,30,0,0", 30),
    (f"{OPS},Op Status,Job Status / A,10,Saw,20,Open,Cancelled / B,20,Mill,30,Open,Open", 30),
    *(
        (f"{WC},Hours,Qty,{header} / A,Mill,60,20,1", 57)
        for header in ("Qty Complete", "QtyCompleted", "Pieces Done", "Confirmed Yield", "Gutmenge")
    ),
    (f"{WC},Hours,Order Qty,Qty Remaining / A,Mill,60,20,19", 57),
    (f"{WC},Setup Hrs,Est Run Hrs,Qty,Good Qty / A,Mill,4,60,20,1", 57),
    (
        "Job,Op,Work Center,Setup Hours,Run Hours,Actual Setup Hours,Actual Run Hours / "
        "A,10,Mill,4,40,4,30",
        10,
    ),
    (f"{WC},Hours,Actual Hours,% Done / A,Mill,80,60,0", 20),
    (f"{WC},Hours,Act Hrs,Status / A,Mill,509,530,In progress", 50.9),
    (f"{WC},Hours,Act Hrs,Remaining,Status / A,Mill,509,530,-21,In progress", 50.9),
    (f"{WC},Hours,Act Hrs,OpComplete / A,Mill,50,50,False", 5),
    (f"{WC},Hours,Act Hrs,Status / A,Mill,509,530,Complete / A,Saw,5,0,Open", 5),
    # Rows
    ("Job,Due Date,Work Center,Hours / A,2027-06-30,Saw,10 / ,,Mill,40", 50),
    ("Job,Due Date,Work Center,Hours / A,2027-06-30,,50 / ,,Saw,10 / ,,Mill,40", 50),
    ("Job,Due Date,Qty,Work Center,Hours per piece / A,2027-06-30,10,Saw,1 / ,,,Mill,4", 50),
    (
        "Job,Status,Due Date,Work Center,Hours / A,Cancelled,2027-06-30,Saw,10 / ,,,Mill,40 / "
        "B,Open,2027-06-30,Saw,1 / ,,,Mill,2",
        3,
    ),
    *(
        (
            f"Project,{header},Task,Resource,Work / A,{one},Frame,{centre},50 / "
            f"A,{two},Cut,Saw,10 / A,{three},Bore,Mill,40 / A,{four},Paint,Coat,5",
            55,
        )
        for header, centre, one, two, three, four in [
            ("WBS", "Mill", 1, 1.1, 1.2, 2),
            ("WBS", "", 1, 1.1, 1.2, 2),
            ("Step", "Mill", 1, 1.1, 1.2, 2),
            ("Outline Level", "Mill", 1, 2, 2, 1),
            ("Summary", "", "Yes", "No", "No", "No"),
        ]
    ),
    (f"{OPS} / A,10,Mill,40 / A,10,Mill,15", 55),
    # Figures that are beside the point
    (f"{WC},Hours,Qty,Priority,Weight (kg),Rev,Unit Cost,Customer PO / A,Mill,9,4,2,80,3,5,77", 9),
    (f"{WC},Hours,Scrap Qty,On Hold / A,Mill,9,0,No", 9),
]


@pytest.mark.parametrize(("text", "hours"), ONE_READING)
def test_a_file_with_one_reading_gets_no_question(text, hours):
    result = preview(text)
    assert result.reading.faults == ()
    assert left(result.reading.plant) == pytest.approx(hours)
    assert sum(row.taken for row in result.hours) == pytest.approx(hours)
    assert imported(text, result.reading.plant) == result.reading.plant


@pytest.mark.parametrize(("text", "hours"), [c for c in ONE_READING if ",Unit," not in c[0]])
def test_the_order_of_the_columns_does_not_matter(text, hours):
    rows = [row.split(",") for row in text.split(" / ")]
    order = Random(text).sample(range(len(rows[0])), len(rows[0]))
    mixed = " / ".join(",".join(row[at] for at in order) for row in rows)
    assert left(imported(mixed)) == pytest.approx(hours)


@pytest.mark.parametrize(
    ("text", "header", "answers"),
    [
        (
            f"{WC},Setup Time (min),Run Time (min),Qty / A,Mill,30,4,600",
            "Run Time (min)",
            {"per piece": 40.5, "in all": 34 / 60},
        ),
        (
            f"{WC},Run Hrs,Lot Size,Quantity / A,Mill,2,50,150",
            "Run Hrs",
            {"per batch": 6, "per piece": 300},
        ),
        (f"{WC},Run Hrs,Base Quantity,Qty / A,Mill,2,100,150", "Run Hrs", {"per batch": 3}),
        (
            f"{WC},Hours,Operators / A,Mill,50,3",
            "Operators",
            {"each person": 150, "whole crew": 50},
        ),
        (f"{WC},Hours,Qty,Completed / A,Mill,60,20,1", "Completed", {"pieces": 57, "share": 0}),
        (f"{WC},Hours,% complete / A,Mill,100,1", "% complete", {"percent": 99, "fraction": 0}),
        (
            "JobNum,OprSeq,OpDtlSeq,ResourceGrpID,EstProdHours / A,10,10,Mill,40 / A,10,20,Mill,40",
            "OprSeq",
            {"counted once": 40, "added up": 80},
        ),
        (
            "Project,WBS,Resource,Work / A,1,Mill,7 / A,1.1,Saw,10",
            "WBS",
            {"summary": 10, "own work": 17},
        ),
        (
            f"{WC},Hours,Inspection Hrs / A,Mill,9,2",
            "Inspection Hrs",
            {"also Hours": 11, "unused": 9},
        ),
        (f"{WC},Hours,Udført / A,Mill,9,2", "Udført", {"also Hours worked": 7}),
        (
            f"{WC},Hours,Klar / A,Mill,9,ja / A,Saw,2,nein",
            "Klar",
            {"also Finished": 2, "unused": 11},
        ),
    ],
)
def test_a_file_with_two_readings_is_asked_about_once(text, header, answers):
    result = preview(text)
    (question,) = result.questions
    assert (question.header, question.answer, result.reading.plant) == (header, None, None)
    for answer, hours in answers.items():
        saved = from_json(to_json(preview(text, answers={header: answer}).mapping))
        again = preview_import(SHOP, export(text), saved).reading
        assert (again.faults, left(again.plant)) == ((), pytest.approx(hours))


@pytest.mark.parametrize(
    ("text", "word", "hours"),
    [
        (f"{WC},Capacity Need,Unit of Measure / A,Mill,600,MINUTTER", "MINUTTER", 10),
        ("Manufacturing Order,Work Center,Expected Duration / A,Mill,90", "Expected Duration", 1.5),
        (f"{WC},Time (minutter) / A,Mill,90", "Time (minutter)", 1.5),
        (f"{WC},Setup,Run (min) / A,Mill,30,60", "Setup", 1.5),
    ],
)
def test_a_unit_in_doubt_is_asked_about(text, word, hours):
    (fault,) = preview(text).reading.faults
    assert f'unit of "{word}"' in fault.problem
    assert left(imported(text, units={word: 1 / 60})) == hours


def test_a_row_of_units_belongs_to_the_headers_and_a_whole_number_needs_no_point():
    plant = imported(f"{WC},Op,Time,Due Date / ,,,min, / 1001.0,Mill,10.0,90,2027-06-30")
    assert [(p.order, p.name, p.hours) for p in parts_of(plant)] == [("1001", "10", 1.5)]


def test_a_column_of_ones_is_read_on_the_scale_that_an_earlier_export_showed():
    mapping = preview(f"{WC},Hours,% complete / A,Mill,100,40").mapping
    later = preview_import(SHOP, export(f"{WC},Hours,% complete / A,Mill,100,1"), mapping)
    assert left(later.reading.plant) == 99


def test_the_preview_shows_the_sum_and_accounts_for_every_column_and_hour():
    result = preview(
        f"{OPS[:-6]},Setup Hrs,Time per piece (min),Qty,Act Hrs,Status,Planner / "
        "A,10,Mill,0.5,4,600,12,Open,Jo / A,20,Saw,1,1,60,2,Complete,Jo / "
        "A,30,Saw,0,3,60,0,Cancelled,Jo"
    )
    assert result.sums == (("Row 2, A 10", "0.5 h setup + 600 x 4 min, less 12 h worked = 28.5 h"),)
    assert "28.5 h taken of 45.5 h in the file, where 14 h are done and 3 h are left out" in (
        result.headline
    )
    assert result.columns["Time per piece (min)"] == "Hours per piece, per piece, in min"
    assert (len(result.columns), result.columns["Planner"]) == (10, "not used")


def test_a_remembered_mapping_takes_up_a_new_column_or_asks_about_it():
    mapping = preview(f"{OPS} / A,10,Saw,50").mapping
    later = export(f"{OPS},Remaining hours,Status,Rework,Note / A,10,Saw,50,20,Open,4,x y")
    mapping = with_new_columns(later, SHOP, recognised(later, [mapping]))
    assert [q.header for q in preview_import(SHOP, later, mapping).questions] == ["Rework"]
    result = preview_import(SHOP, later, replace(mapping, answers={"Rework": "unused"}))
    assert left(result.reading.plant) == 20
    assert '"Remaining hours" is new' in warnings(result)


def test_a_mapping_that_predates_questions_gives_what_it_gave_with_a_warning():
    file = export(f"{WC},Run Time,Qty,Operators / A,Mill,4,600,2")
    columns = {"Order": "Job", "Work centre": "Work Center", "Hours": "Run Time"}
    columns["Deadline"] = "Due Date"
    saved = ExportMapping(kind="operations", columns=columns, headers=tuple(file.columns))
    result = preview_import(SHOP, file, with_new_columns(file, SHOP, saved))
    assert left(result.reading.plant) == 4
    assert 'taken as "in all"' in warnings(result) and '"Operators"' in warnings(result)


def test_an_overrun_is_listed_and_a_share_that_disagrees_with_the_hours_is_warned_of():
    result = preview(f"{OPS},Act Hrs,Status / A,10,Mill,509,530,In progress")
    assert [(line["part"], line["overrun"]) for line in result.overruns] == [("10", 530)]
    assert '10% of it is planned for "10" of "A"' in warnings(result)
    assert "disagree" in warnings(preview(f"{WC},Hours,Actual Hours,% Done / A,Mill,80,60,0"))


@pytest.mark.parametrize(
    ("first", "then", "hours"),
    [
        (f"{OPS},Act Hrs / A,10,Mill,450,320", f"{OPS} / A,10,Mill,460", 140),
        (f"{OPS},Done / A,10,Mill,400,80%", f"{OPS} / A,10,Mill,460", 140),
        (f"{OPS},Act Hrs / A,10,Mill,450,320", f"{OPS} / A,10,Mill,300", 30),
        (f"{OPS},Done / A,10,Mill,120,100%", f"{OPS} / A,10,Mill,200", 80),
        (f"{OPS},Done / A,10,Mill,120,100%", f"{OPS},Status / A,10,Mill,200,Open", 80),
        (f"{OPS},Done / A,10,Mill,120,100%", f"{OPS},Status / A,10,Mill,120,Open", 12),
        (f"{OPS},Done / A,10,Mill,120,100%", f"{OPS} / A,10,Mill,110", 0),
    ],
)
def test_a_new_estimate_keeps_the_hours_that_were_worked(first, then, hours):
    result = preview(then, imported(first))
    assert left(result.reading.plant) == result.hours[0].taken == hours
    assert left(imported(then, result.reading.plant)) == hours


@pytest.mark.parametrize("typed_on", ["order", "part"])
def test_a_step_that_was_typed_as_done_opens_by_as_much_as_its_estimate_grows(typed_on):
    plant = imported(f"{OPS} / A,10,Saw,9 / A,20,Mill,120")
    if typed_on == "order":
        plant = plant.with_order("A", done=1.0)
    else:
        plant = with_part(with_part(plant, "A", "10", done=1.0), "A", "20", done=1.0)
    after = imported(f"{OPS} / A,10,Saw,9 / A,20,Mill,200", plant)
    assert hours_by_centre(after) == {"Saw": 0, "Mill": 80, "Coat": 0}


@pytest.mark.parametrize(
    "row",
    [
        "A,20,Mill,tbd,4,2027-05-31",
        "A,20,Mill,,4,2027-05-31",
        "A,20,Mill,30,#N/A,2027-05-31",
        "A,20,,30,4,2027-05-31",
        "A,20,Mill,30,4,TBC",
        "A,20,Mill,30,4,9999-12-31",
    ],
)
@pytest.mark.parametrize("others", [" / A,10,Saw,5,0,2027-02-26 / A,30,Coat,2,0,2027-03-31", ""])
def test_a_step_that_the_plant_has_keeps_what_it_had(row, others):
    headers = f"{OPS},Act Hrs,Due Date"
    plant = imported(f"{headers} / A,20,Mill,30,4,2027-05-31{others}")
    plant = with_part(plant, "A", "20", subcontract_price=70)
    result = preview(f"{headers} / {row}{others}", plant)
    assert result.reading.plant == plant
    assert "keeps what it had" in warnings(result)


@pytest.mark.parametrize(
    "row",
    [
        "A,20,Mill,tbd,2027-06-30",
        "B,10,Mill,8,TBC",
        "A,20,,8,2027-06-30",
        ",20,Mill,8,2027-06-30",
    ],
)
def test_a_new_row_that_cannot_be_used_stops_the_import_until_it_is_left_out(row):
    text = f"{OPS},Due Date / A,5,Saw,1,2027-06-30 / A,10,Saw,4,2027-06-30 / {row}"
    (fault,) = preview(text).reading.faults
    assert "Row 4 cannot be used" in fault.problem
    result = preview(text, leave_out=True)
    assert (left(result.reading.plant), len(result.reading.plant.orders)) == (5, 1)
    assert "lacks the work in row 4" in warnings(result)


def test_an_outside_step_keeps_its_lead_time_through_a_bad_cell():
    plant = imported(f"{OPS},Lead Days / A,10,Saw,5, / A,20,Acme,0,45 / A,30,Mill,5,")
    after = imported(f"{OPS},Lead Days / A,10,Saw,5, / A,20,Acme,0,tbc / A,30,Mill,5,", plant)
    assert (part_named(after, "20").lead_time, links(after)["30"]) == (2, {"20"})


def test_a_split_delivery_is_due_by_its_own_date():
    rows = "S,1,Mill,150,2027-01-31 / S,2,Mill,50,2027-06-30"
    plant = imported(f"Order,Shipment,Work Center,Hours,Delivery Date / {rows}")
    assert [(part.hours, part.deadline) for part in parts_of(plant)] == [(150, 1), (50, 6)]
    assert solve(plant).plan is None  # January has 100 h


def test_deliveries_with_no_number_are_asked_about_and_follow_their_dates():
    headers = "Order,Work Center,Hours,Delivery Date"
    text = f"{headers} / S,Mill,150,2027-01-31 / S,Mill,50,2027-06-30"
    assert preview(text).questions[0].choices == ("one order", "separate deliveries")
    answers = {"Delivery Date": "separate deliveries"}
    plant = imported(text, answers=answers)
    assert [(part.hours, part.deadline) for part in parts_of(plant)] == [(150, 1), (50, 6)]
    later = imported(f"{headers} / S,Mill,50,2027-05-31", plant, answers=answers)
    assert [(o.name, o.deadline_date) for o in later.orders] == [
        ("S/2027-05-31", date(2027, 5, 31))
    ]
