from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date, timedelta

import pytest

from capacity_model import solve
from capacity_model.plant import Holiday, Order, OrderActivity, OrderPart, WorkCentre
from capacity_model.plant.demand import hours_by_centre, parts_of
from capacity_model.plant.edits import with_part
from capacity_model.reports.results.lateness import planned_spans
from capacity_model.store.samples import VESSEL_CREW
from capacity_model.studies.roll_forward import tables
from capacity_model.studies.roll_forward.exported import Update
from capacity_model.studies.roll_forward.findings import periods_passed
from capacity_model.studies.roll_forward.words import changes_in_words
from capacity_model.tables.importing.export import open_export
from capacity_model.tables.importing.guessing import guess_mapping
from capacity_model.tables.importing.new_plant import empty_plant
from capacity_model.tables.importing.preview import preview_import
from capacity_model.tables.plant_sheets import validated
from tests.planned import checked_plan
from tests.plants import centre, job, plant_of
from tests.studies.roll_forward.vessel_weeks import Erp, dispatched

MONDAY = date(2026, 12, 28)
WEEKS = {"first_period": MONDAY, "period_length": "week", "late_cost": 100.0}


def imported(plant, content):
    export = open_export(content, "export.csv")
    return preview_import(plant, export, guess_mapping(export, plant)).reading.plant


def closed(plant, plan, content, close=(), periods=1, **options):
    export = open_export(content, "export.csv")
    mapping = guess_mapping(export, plant)
    update = Update(plant, plan, periods, export, mapping, **options)
    preview = preview_import(update.base(), export, mapping, close)
    assert not preview.reading.faults
    return update.closed(preview)


def csv(text):
    return text.replace(" / ", "\n").encode()


def left(plant):
    hours = Counter()
    for part in parts_of(plant):
        hours[part.order] += part.hours
    return hours


@pytest.fixture
def shop():
    """The plan finishes Tank in the first week, and does 40 h of Drum's 90."""
    orders = job("Tank", 60, 1, 2, price=9000.0), job("Drum", 90, 1, 3)
    plant = plant_of(*orders, periods=3, settings=WEEKS)
    work = [("Tank", "Welding", [60, 0, 0]), ("Drum", "Welding", [40, 50, 0])]
    return plant, checked_plan(plant, work)


def headline(plant, plan, rolled):
    return tables.actuals_headline(*tables.plan_against_actual(plant, plan, 1, rolled), rolled)


def test_the_export_beats_the_plan_on_what_is_left_and_what_is_cancelled(shop):
    text = "Order,Work centre,Hours,Remaining hours,Status / Tank,Welding,60,45,Open"
    rolled = closed(*shop, csv(f"{text} / Drum,Welding,90,90,Cancelled"))

    assert left(rolled.plant) == {"Tank": 45}
    assert (rolled.finished, rolled.cancelled) == ((), ("Drum",))
    assert rolled.plant.orders[0].price == 9000
    assert headline(*shop, rolled) == "15 h done, of 60 h planned. Tank is 45 h behind."


@pytest.mark.parametrize(
    "text",
    [
        "Order,Work centre,Hours / Tank,Welding,60",
        "Order,Work centre,Hours,Status / Tank,Welding,60,Open",
        "Order,Quantity,Deadline / Tank,1,2027-01-08",
    ],
)
def test_an_order_that_is_still_listed_is_not_finished(shop, text):
    assert left(closed(*shop, csv(text)).plant)["Tank"] == 60


def test_a_missing_order_goes_only_on_the_planner_s_word(shop):
    export = csv("Order,Work centre,Hours,Hours worked / Drum,Welding,90,40")

    kept = closed(*shop, export)
    assert (left(kept.plant), kept.unreported) == ({"Tank": 60, "Drum": 50}, ("Tank",))
    assert "as planned" not in headline(*shop, kept)
    assert closed(*shop, export, close=["Tank"]).removed == ("Tank",)
    followed = closed(*shop, export, as_planned=True)
    assert (left(followed.plant), followed.finished) == ({"Drum": 50}, ("Tank",))
    assert headline(*shop, followed) == "Everything went as planned."
    assert [(work.period, work.hours) for work in followed.plan.schedule] == [(1, 50)]


def test_a_larger_estimate_is_not_taken_for_work_undone(shop):
    text = "Order,Work centre,Hours,Hours worked,Status / Drum,Welding,120,40,Open"
    rolled = closed(*shop, csv(f"{text} / Tank,Welding,60,70,Complete"))

    assert (left(rolled.plant), rolled.finished) == ({"Drum": 80}, ("Tank",))
    assert headline(*shop, rolled) == "100 h done, of 100 h planned. The work on Drum grew by 30 h."


def test_only_the_deadlines_that_the_export_moves_are_named(shop):
    text = "Order,Work centre,Hours,Due / Tank,Welding,60,2027-01-08 / Drum,Welding,90,2027-01-22"

    lines = changes_in_words(shop[0], closed(*shop, csv(text)), 1)

    assert "Deadline moved: Drum to 22 Jan 2027." in lines


def test_an_export_of_progress_alone_leaves_the_other_operations():
    order = job("Tank", {"Welding": 100, "Paint": 40})
    plant = plant_of(order, periods=2, centres=[centre(), centre("Paint")])
    plan = checked_plan(plant, [("Tank", "Welding", [100, 0]), ("Tank", "Paint", [40, 0])])

    rolled = closed(plant, plan, csv("Order,Work centre,Done / Tank,Welding,75%"))

    assert hours_by_centre(rolled.plant) == {"Welding": 25, "Paint": 40}


@pytest.mark.parametrize(
    ("weld", "galvanise", "weeks", "lead_time"),
    [
        ("Complete", "In progress", 1, 2),
        ("Complete", "In progress", 2, 1),
        ("Complete", "Open", 1, 2),  # the export cannot say, and the plan sent it
        ("Complete", "Not started", 1, 3),
        ("Open", "Open", 1, 3),
    ],
)
def test_only_a_step_that_is_away_has_its_lead_time_run_down(weld, galvanise, weeks, lead_time):
    def export(weld, galvanise):
        return csv(
            "Job,Op No,Work Centre,Est Hrs,Op Status,Vendor,Lead Days,Due Date"
            f" / Tank,10,Welding,50,{weld},,,2027-02-05"
            f" / Tank,20,,0,{galvanise},Zinc & Co,21,2027-02-05"
        )

    plant = imported(plant_of(periods=6, settings=WEEKS), export("Open", "Open"))
    plan = dispatched(plant)

    rolled = closed(plant, plan, export(weld, galvanise), periods=weeks)

    assert [part.lead_time for part in parts_of(rolled.plant) if part.outside] == [lead_time]


def test_a_part_that_the_plan_bought_stays_away_though_the_export_lists_its_hours():
    row = OrderPart(order="Tank", part="Body", subcontract_price=30, lead_time=2)
    plant = plant_of(job("Tank", 900, 1, 3), periods=3, order_parts=[row])
    export = csv("Order,Part,Work centre,Hours,Hours worked / Tank,Body,Welding,900,0")

    rolled = closed(plant, solve(plant).plan, export)

    assert rolled.plant.order_parts == (replace(row, subcontract="always", lead_time=1),)


@pytest.mark.parametrize(("days", "passed"), [(-3, 0), (4, 0), (5, 1), (7, 1), (14, 2), (21, 0)])
def test_a_week_has_passed_after_its_friday(shop, days, passed):
    assert periods_passed(shop[0].settings, MONDAY + timedelta(days)) == passed


def vessel_shop(erp, monday=MONDAY):
    centres = tuple(
        WorkCentre(name=name, employees=crew, regular_hours=39, efficiency=0.88, salary=1200)
        for name, crew in VESSEL_CREW.items()
    )
    return imported(replace(empty_plant(monday, "week"), work_centres=centres), erp.export())


def with_typing(plant):
    """On the last job, which is open throughout, and on a bid that the ERP has never heard of."""
    step = next(row for row in reversed(plant.activities) if row.order == "J2625")
    bid = Order(name="Bid", release=1, deadline=30, include="no", price=5e4, win_chance=0.4)
    plant = replace(
        plant.with_order("J2625", price=123.0, late_cost=77.0, uncertainty_factor=2.0),
        holidays=(Holiday(first_day=date(2027, 3, 26)),),
    )
    activities = [replace(a, max_intensity=0.5) if a == step else a for a in plant.activities]
    activities.append(OrderActivity(order="Bid", part="All", work_centre="WELD", hours=300))
    plant = replace(plant, orders=(*plant.orders, bid), activities=tuple(activities))
    return with_part(plant, "J2625", step.part, subcontract="never", subcontract_price=9e3, wait=1)


def typed_in(plant):
    orders = {order.name: order for order in plant.orders}
    last, bid = orders["J2625"], orders["Bid"]
    return (
        (last.price, last.late_cost, last.uncertainty_factor),
        (bid.include, bid.price, bid.win_chance, hours_by_centre(plant, {"Bid"})),
        [(a.order, a.part, a.max_intensity) for a in plant.activities if a.max_intensity],
        [(p.part, p.subcontract, p.subcontract_price, p.wait) for p in plant.order_parts if p.wait],
        plant.holidays,
        plant.work_centres,
    )


@pytest.mark.slow
def test_the_vessel_shop_follows_its_exports_for_eight_weeks():
    erp, seen = Erp(MONDAY, seed=1), Counter()
    plant = with_typing(vessel_shop(erp))
    typed, plan = typed_in(plant), dispatched(plant)

    for week in range(1, 9):
        before = {order.name for order in plant.orders}
        erp.work_a_week(plan)
        rolled = closed(plant, plan, erp.export())
        by_order, _ = tables.plan_against_actual(plant, plan, 1, rolled)
        plant = validated(rolled.plant).plant
        plan = dispatched(plant)

        steps = erp.open_steps()
        parts = {(part.order, int(part.name.split()[0])): part for part in parts_of(plant)}
        assert plant.settings.first_period == MONDAY + timedelta(weeks=week)
        assert {key: part.hours for key, part in parts.items()} == pytest.approx(
            {key: row["Est Hrs"] - row["Act Hrs"] for key, row in steps.items()}
        )
        due = {job: row["Due Date"].date() for (job, _), row in steps.items()}
        assert {o.name: o.deadline_date for o in plant.orders} == due | {"Bid": None}
        assert {*rolled.finished, *rolled.cancelled} == before - {*due, "Bid"}
        lost = {row["Job"] for row in erp.rows if row["Op Status"] == "Cancelled"}
        assert {*rolled.cancelled} == lost
        assert typed_in(plant) == typed

        spans, free = planned_spans(plant, plan), defaultdict(int)
        for key, row in steps.items():  # the export lists each job's steps in sequence
            span = spans[parts[key].key]
            assert span[0] >= free[key[0]]
            free[key[0]] = span[-1]
            if row["Outside"] == "Y":
                gone = week + 1 - erp.sent.get(key, week + 1)
                assert len(span) - 1 == max(0, {7: 1, 10: 2}[row["Lead Days"]] - gone)
                seen["away"] += bool(gone)
        seen.update(
            finished=len(rolled.finished),
            cancelled=len(rolled.cancelled),
            behind=sum(by_order["Difference"] < -1),
            overrun=sum(r["Est Hrs"] == round(r["Act Hrs"]) + 20 for r in steps.values()),
        )
    assert len(+seen) == 5, seen
