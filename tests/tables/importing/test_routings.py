"""An export's rows as routings. Each of Saw, Mill and Coat has 100 h a month, from January 2027."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from io import BytesIO
from itertools import combinations
from random import Random

import pytest

from capacity_model import read_workbook, solve
from capacity_model.plant import OrderPart, Plant, Settings, WorkCentre
from capacity_model.plant.demand import hours_by_centre, parts_of
from capacity_model.plant.edits import with_activity, with_part
from capacity_model.store.samples import VESSEL_CREW, VESSEL_EXPORT
from capacity_model.tables.importing.export import open_export
from capacity_model.tables.importing.guessing import guess_mapping
from capacity_model.tables.importing.mapping import NewCentre
from capacity_model.tables.importing.new_plant import Shop, empty_plant
from capacity_model.tables.importing.preview import preview_import
from capacity_model.tables.writing.write import write_plant
from tests.tables.importing import test_preview
from tests.tables.importing.test_preview import export_of

SHOP = Plant(
    settings=Settings(periods=6, fixed_capacity_periods=6, first_period=date(2027, 1, 1)),
    work_centres=tuple(
        WorkCentre(name=name, employees=1, regular_hours=100) for name in ("Saw", "Mill", "Coat")
    ),
)
WEEKLY = SHOP.with_settings(period_length="week", first_period=date(2027, 1, 4), periods=26)
VESSEL_SHOP = replace(
    empty_plant(date(2026, 12, 28), "week"),
    work_centres=tuple(
        WorkCentre(name=name, employees=crew, regular_hours=39, efficiency=0.88)
        for name, crew in VESSEL_CREW.items()
    ),
)
OPS = "Job,Op,Work Center,Hours"


def rows_of(text, due):
    headers, *rows = text.split(" / ")
    return [f"{headers},Due Date", *(f"{row},{due}" for row in rows)]


def imported(text, plant=SHOP, due="2027-06-30", **options):
    return test_preview.plant_after(*rows_of(text, due), plant=plant, **options)


def said(text, plant=SHOP, **options):
    reading = test_preview.preview(*rows_of(text, "2027-06-30"), plant=plant, **options).reading
    return "\n".join(map(str, reading.notices))


def first_plan(plant):
    seen = []
    return solve(
        plant,
        on_progress=lambda progress: seen.append(progress.objective),
        should_stop=lambda: any(seen),
    ).plan


def links(plant):
    return {part.name: set(part.after) for part in parts_of(plant)}


def part_named(plant, name):
    return next(part for part in parts_of(plant, finished_too=True) if part.name == name)


@pytest.mark.parametrize(
    ("text", "too_soon", "enough"),
    [
        # 200 h take two months at each, and the second may start in the first one's last.
        (f"{OPS} / A,10,Saw,200 / A,20,Mill,200", "2027-02-28", "2027-03-31"),
        # Sent in January, 45 days are two months.
        (
            f"{OPS},Lead Days / A,10,Saw,20, / A,20,Vendor,0,45 / A,30,Mill,20,",
            "2027-02-28",
            "2027-03-31",
        ),
        (
            "JobNum,AssemblySeq,OprSeq,ResourceGrpID,EstProdHours / "
            "A,0,10,Mill,200 / A,1,10,Saw,200",
            "2027-02-28",
            "2027-03-31",
        ),
        (f"{OPS},Parent Job / A,10,Mill,200, / B,10,Saw,200,A", "2027-02-28", "2027-03-31"),
    ],
    ids=["sequence", "lead days", "assembly", "parent job"],
)
def test_a_routing_takes_as_long_as_its_steps_in_sequence(text, too_soon, enough):
    assert solve(imported(text, due=too_soon)).plan is None
    schedule = solve(imported(text, due=enough)).plan.schedule
    assert min(w.period for w in schedule if w.work_centre == "Saw") == 1
    assert max(w.period for w in schedule if w.work_centre == "Mill") == 3


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (
            f"{OPS} / A,100,Coat,1 / A,0020,Mill,1 / A,5,Saw,1",
            {"5": "", "0020": "5", "100": "0020"},
        ),
        (
            f"{OPS} / A,10,Saw,1 / A,20,Mill,1 / A,20,Saw,1 / A,30,Coat,1",
            {"10": "", "20 Mill": "10", "20 Saw": "10", "30": "20 Mill;20 Saw"},
        ),
        (
            f"{OPS},Description / A,20,Saw,1,Trim / A,10,Saw,1,Cut;",
            {"10 Cut,": "", "20 Trim": "10 Cut,"},
        ),
        (f"{OPS},Description / A,20,Saw,1,Tank / A,10,Saw,1,Tank", {"10": "", "20": "10"}),
        (
            "Job,Work Center,Hours / A,Saw,1 / A,Mill,1 / A,Mill,1 / A,Saw,1",
            {"Saw": "", "Mill": "Saw", "Saw (2)": "Mill"},
        ),
        (
            "Job,Task,Work Center,Hours,Start / A,Bore,Mill,1,2027-02-01 / A,Cut,Saw,1,2027-01-04",
            {"Cut": "", "Bore": "Cut"},
        ),
        (
            "Job,Asm,Parent,Op,Work Center,Hours / A,0,0,10,Coat,1 / A,1,0,10,Mill,1 / "
            "A,2,1,10,Saw,1 / A,3,0,10,Saw,1",
            {"2/10": "", "1/10": "2/10", "3/10": "", "10": "1/10;3/10"},
        ),
        (
            f"{OPS},Top Lvl Job / C,10,Saw,1,B / B,10,Mill,1,A / A,10,Coat,1,A",
            {"C/10": "", "B/10": "C/10", "10": "B/10"},
        ),
    ],
)
def test_the_sequence_and_the_names_stand_import_after_import(text, wanted):
    plant = imported(text)
    assert links(plant) == {name: set(after.split(";")) - {""} for name, after in wanted.items()}
    assert imported(text, plant) == plant


def test_the_import_says_what_the_sequence_went_by():
    assert "by the order of the rows" in said("Job,Work Center,Hours / A,Saw,1 / A,Mill,1")


def test_no_waiting_step_can_pass_an_open_one_whatever_lies_between():
    random = Random(24)
    states = {
        "waiting": "Saw,8,0,Open",
        "started": "Saw,8,3,Open",
        "overrun": "Saw,8,9,Open",
        "finished": "Saw,8,8,Complete",
        "cancelled": "Saw,8,0,Cancelled",
        "idle": "Saw,0,0,Open",
        "left out": "Office,8,0,Open",
        "outside": "Vendor,0,0,Open",
    }
    plant = SHOP
    for _ in range(60):  # each over the last, so that no old link may get in the way
        steps = dict(enumerate([*random.choices(list(states), k=6), "waiting"], 1))
        rows = random.sample([f"A,{n},{states[state]}" for n, state in steps.items()], k=7)
        text = " / ".join([f"{OPS},Act Hrs,Status", *rows])
        plant = imported(text, plant, centres={"Office": None})
        behind = defaultdict(set)
        for name, after in sorted(links(plant).items()):
            behind[name] = after.union(*(behind[each] for each in after))
        for first, then in combinations(steps, 2):
            waits = steps[then] in ("waiting", "outside")
            if waits and steps[first] in ("waiting", "started", "outside"):
                assert str(first) in behind[str(then)], steps


@pytest.mark.parametrize(
    ("text", "options", "supplier"),
    [
        (f"{OPS},Outside / A,10,Saw,5,N / A,20,,0,Y", {}, None),
        (f"{OPS},Vendor / A,10,Saw,5,NULL / A,20,Coat,16,Acme", {}, "Acme"),
        (f"{OPS},Vendor / A,10,Saw,5, / A,20,Acme,0, / B,10,Acme,0,Acme", {}, "Acme"),
        (f"{OPS} / A,10,Saw,5 / A,20,VENDOR5,0", {}, "VENDOR5"),
        (f"{OPS},Outside Cost / A,10,Saw,5, / A,20,Acme,0,70", {}, "Acme"),
        (f"{OPS} / A,10,Saw,5 / A,20,Acme,4", {"suppliers": ("acme",)}, "Acme"),
    ],
)
def test_an_outside_step_is_known_however_it_is_marked(text, options, supplier):
    plant = imported(text, **options)
    step = part_named(plant, "20")
    assert (step.must_buy, step.supplier, step.after) == (True, supplier, ("10",))
    assert sum(hours_by_centre(plant).values()) == 5


@pytest.mark.parametrize(
    ("header", "figure", "weeks"),
    [
        *(("Lead Days", days, weeks) for days, weeks in [(1, 0), (2, 1), (7, 1), (8, 1), (9, 2)]),
        ("Lead time (weeks)", 3, 3),
        ("Lead time (working days)", 15, 3),
    ],
)
def test_lead_days_are_rounded_up_but_for_less_than_a_quarter(header, figure, weeks):
    plant = imported(f"{OPS},{header} / A,10,Acme,0,{figure}", WEEKLY)
    assert part_named(plant, "10").lead_time == weeks


def test_a_database_s_listing_is_read_as_it_is():
    plant = test_preview.plant_after(
        "Job`WC_Vendor`Vendor`Sched_End`Sequence`Status`Est_Total_Hrs",
        "---`---------`------`---------`--------`------`-------------",
        "A`Saw`NULL`2027-01-05 08:55:00.000`0`C`2.0",
        "A`Mill`NULL`2027-01-12 08:55:00.000`1`S`8.0000000000000002E-2",
        "A`ACME`ACME`2027-01-26 10:00:00.000`2`O`0.0",
        "A`Desk`NULL`2027-01-27 10:00:00.000`3`O`0.0",
        "A`Coat`NULL`2027-01-29 10:00:00.000`4`O`3.0",
        "B`Saw`NULL`NULL`0`O`1.0",
        plant=WEEKLY,
    )
    assert links(plant) == {"1": set(), "2": {"1"}, "4": {"2"}, "0": set()}
    assert hours_by_centre(plant) == pytest.approx({"Saw": 1, "Mill": 0.08, "Coat": 3})
    assert part_named(plant, "2").lead_time == 2  # from 12 to 26 January
    assert [order.deadline for order in plant.orders] == [4, 26]


def test_a_material_date_holds_its_own_step():
    plant = imported(f"{OPS},Material Due / A,10,Saw,5, / A,20,Mill,5,2027-03-01")
    assert [part.release for part in parts_of(plant)] == [1, 3]


@pytest.mark.parametrize(
    ("header", "cell", "cost"),
    [("LD per Week", 700, 700), ("Penalty per day", 100, 700), ("LD per Week", 0, None)],
)
def test_the_order_s_terms(header, cell, cost):
    text = (
        f"{OPS},Customer,Order Value,{header} / A,10,Saw,5,Bo,90,{cell} / A,20,Saw,5,Bo,90,{cell}"
    )
    (order,) = imported(text, WEEKLY).orders
    assert (order.customer, order.price, order.late_cost) == ("Bo", 90, cost)


def test_a_later_export_replaces_an_earlier_one_s_terms_but_not_the_planner_s():
    def week(plant, *figures):
        rows = (f"{job},10,Saw,5,{','.join(figures)}" for job in "AB")
        after = imported(" / ".join([f"{OPS},Order Value,LD per Week,Material Due", *rows]), plant)
        saved = BytesIO()
        write_plant(saved, after)
        return read_workbook(saved.getvalue())

    def terms(plant):
        pairs = zip(plant.orders, parts_of(plant), strict=True)
        return [(order.price, order.late_cost, part.release) for order, part in pairs]

    plant = week(WEEKLY, "900", "70", "2027-01-18")
    plant = plant.with_order("B", price=5, late_cost=6)
    for figures in (("950.5", "80", "2027-01-25"), ("tbc", "80", "tbc")):
        plant = week(plant, *figures)
        assert terms(plant) == [(950.5, 80, 4), (5, 6, 4)]
    plant = with_part(plant, "B", "10", release=7)
    assert terms(week(plant, "", "0", "")) == [(None, None, 1), (5, 6, 7)]


def test_a_price_that_cannot_be_read_loses_no_work():
    text = f"{OPS},Order Value / A,10,Saw,5,tbc"
    assert hours_by_centre(imported(text))["Saw"] == 5
    assert 'E2: Price is "tbc"' in said(text)


def test_next_week_rebuilds_the_routing_and_keeps_what_was_typed():
    headers = f"{OPS},Op Description,Status,Vendor"
    plant = imported(
        f"{headers} / A,10,Saw,5,Cut,Open, / A,20,OS,0,Galv,Open,Acme / A,30,Mill,9,Bore,Open,"
    )
    plant = with_part(plant, "A", "20 Galv", lead_time=2)
    plant = with_part(plant, "A", "30 Bore", subcontract_price=40)
    plant = with_activity(plant, "A", "30 Bore", "Mill", max_intensity=0.5)

    plant = imported(
        f"{headers} / A,010,Saw,5,Cut,Complete, / A,020,OS,0,Galv,Open,Acme / "
        "A,025,Coat,2,Mask,Open, / A,030,Mill,12,Bore twice,Open, / "
        "B,10,Saw,1,Trim,Open, / B,20,Coat,1,Dip,Open,",
        plant,
    )

    assert links(plant) == {
        "20 Galv": set(),
        "025 Mask": {"20 Galv"},
        "030 Bore twice": {"025 Mask"},
        "10 Trim": set(),
        "20 Dip": {"10 Trim"},
    }
    bore = part_named(plant, "030 Bore twice")
    assert (bore.hours, bore.price, bore.activities[0].max_intensity) == (12, 40, 0.5)
    assert part_named(plant, "20 Galv").lead_time == 2
    assert part_named(plant, "10 Cut").hours_done == 5


def test_a_typed_wait_outlives_the_step_before_it_and_gives_way_to_an_outside_step():
    plant = with_part(imported(f"{OPS} / A,10,Saw,5 / A,30,Mill,5"), "A", "30", wait=3)
    ended = imported(f"{OPS},Status / A,10,Saw,5,Complete / A,30,Mill,5,Open", plant)
    assert part_named(ended, "30").release == 3
    assert part_named(imported(f"{OPS} / A,30,Mill,5", plant), "30").release == 3
    sent = imported(f"{OPS},Lead Days / A,10,Saw,5, / A,20,OS,0,90 / A,30,Mill,5,", plant)
    assert (part_named(sent, "20").lead_time, part_named(sent, "30").wait) == (3, 0)


def test_a_typed_outside_step_stays_in_an_export_that_lists_none():
    headers = f"{OPS},Act Hrs"
    plant = imported(f"{headers} / A,10,Saw,5,0 / A,30,Mill,5,0")
    galvanising = OrderPart(order="A", part="Galv", lead_time=2, after=("10",))
    plant = replace(plant, order_parts=(*plant.order_parts, galvanising))
    plant = with_part(plant, "A", "30", after=("Galv",))

    plant = imported(f"{headers} / A,10,Saw,5,0 / A,30,Mill,5,0", plant)
    assert links(plant) == {"10": set(), "Galv": {"10"}, "30": {"10", "Galv"}}
    plant = imported(f"{headers} / A,30,Mill,5,0", plant)
    assert links(plant) == {"Galv": set(), "30": {"Galv"}}
    assert links(imported(f"{headers} / A,30,Mill,5,1", plant)) == {"30": set()}


def test_a_step_that_is_open_again_is_planned_again():
    plant = imported(f"{OPS},Status / A,10,Saw,5,Complete / A,20,Mill,5,Open")
    plant = imported(f"{OPS},Status / A,10,Saw,5,Open / A,20,Mill,5,Open", plant)
    assert links(plant) == {"10": set(), "20": {"10"}}


def test_with_the_sequence_off_imported_links_go_and_typed_ones_stay():
    text = "Job,Part,Work Center,Hours / A,Shell,Saw,1 / A,Legs,Saw,1 / A,Fit,Mill,1"
    plant = imported(text, imported(text), sequence=False)
    assert not any(links(plant).values())
    typed = with_part(plant, "A", "Fit", after=("Shell", "Legs"))
    assert imported(text, typed, sequence=False) == typed
    assert imported(text, typed) == typed  # the order of the rows is no reason to undo them


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{OPS},Lead Days / A,10,Saw,5, / A,20,OS,0,-3", "E3: Lead days is -3"),
        (f"{OPS},Lead Days / A,20,OS,0,7 / A,20,OS,0,14", 'B3: Step "20" of "A" is also in row 2'),
        (f"{OPS},Parent Job / A,10,Saw,5,A", 'E2: The job "A" is its own parent'),
        (f"{OPS},Parent Job / A,10,Saw,5,B / B,10,Saw,5,A", 'E3: The job "B" is its own parent'),
        (f"{OPS},Asm,Parent / A,10,Saw,5,1,2 / A,10,Saw,5,2,1", 'F2: The assembly "1" goes into'),
        (f"{OPS},Outside / A,10,Saw,5,perhaps", 'E2: Outside is "perhaps"'),
        (f"{OPS},Material Due / A,10,Saw,5,2027-08-02", "E2: The material comes after"),
    ],
)
def test_bad_input_names_the_cell_and_the_cure(text, words):
    assert words in test_preview.the_fault(*rows_of(text, "2027-06-30"), plant=SHOP)


def test_an_overloaded_new_plant_gets_a_plan_with_late_orders():
    # 1,200 h, all due in week 1, take one person 25 weeks at 40 + 8 h.
    export = export_of(*rows_of(f"{OPS} / A,10,Saw,600 / B,10,Saw,600", "2027-01-08"))
    plant = empty_plant(date(2027, 1, 4), "week")
    centres = {"Saw": NewCentre(regular_hours=40)}
    mapping = replace(guess_mapping(export, plant), new_centres=centres)
    preview = preview_import(plant, export, mapping, shop=Shop(people=1), today=date(2027, 1, 6))

    plan = first_plan(preview.reading.plant)
    assert max(work.period for work in plan.schedule) >= 25
    assert {row.employees for row in plan.workforce} == {1}
    assert "2 working days already gone by" in str(preview.reading.warnings[0])


@pytest.mark.parametrize("shuffled", [False, True])
def test_the_vessel_shop_s_export_is_planned_in_sequence(shuffled):
    export = open_export(VESSEL_EXPORT)
    rows = list(export.rows.values())
    if shuffled:
        mixed = Random(1).sample(rows, len(rows))
        export = replace(export, rows=dict(zip(export.rows, mixed, strict=True)))
    plant = preview_import(VESSEL_SHOP, export, guess_mapping(export, VESSEL_SHOP)).reading.plant

    plan = first_plan(plant)

    assert sum(work.hours for work in plan.schedule) == pytest.approx(21_625.5)
    periods = defaultdict(list)
    for work in plan.schedule:
        periods[work.order, int(work.part.split()[0])].append(work.period)
    free, waits = defaultdict(int), 0  # the file lists each job's steps in sequence
    for row in rows:
        job, number, status, lead_days = row[1], row[4], row[9], row.get(12)
        if status != "Complete" and lead_days:
            free[job] += {7: 1, 10: 2}[lead_days]
            waits += 1
        elif status != "Complete":
            assert min(periods[job, number]) >= free[job]
            free[job] = max(periods[job, number])
    assert len(plan.subcontracted) == waits == 21
