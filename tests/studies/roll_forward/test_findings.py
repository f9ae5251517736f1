import io
from collections import Counter
from dataclasses import replace
from datetime import date
from math import ceil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from capacity_model import SolveOptions, solve
from capacity_model.plan import ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plan.finishes import finishes_of
from capacity_model.plant import (
    CalendarEntry,
    CommittedWork,
    Holiday,
    Milestone,
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    ProductPart,
    Settings,
    as_typed,
)
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of
from capacity_model.reports.results.lateness import planned_spans
from capacity_model.studies.roll_forward.findings import rolled_forward
from capacity_model.studies.roll_forward.words import changes_in_words
from capacity_model.tables.plant_sheets import validated
from capacity_model.tables.read import read_workbook
from capacity_model.tables.writing.write import write_plant
from tests.planned import checked_plan, shop_in_mid_flight, workshop
from tests.plants import centre, job, plant_of

CENTRES = ("Welding", "Cutting")
PRODUCT = (
    ProductPart(product="Tank", part="Shell", hours={"Welding": 60.0, "Cutting": 35.0}),
    ProductPart(product="Tank", part="Lid", hours={"Cutting": 10.0}, subcontract_price=50.0),
)


def calendar_of(plant, column):
    return {r.period: getattr(r, column) for r in plant.calendar if getattr(r, column) is not None}


def test_the_workshop_two_periods_on():
    plant, result = workshop(gamma=0)

    rolled = rolled_forward(plant, result.plan, 2)

    # Tank has started, and has 210 h to go. Welding has 2 people, and a third is agreed.
    tank = parts_of(rolled.plant)[0]
    assert (tank.order, tank.hours, tank.hours_done) == ("Tank", 210, 330)
    assert rolled.plant.committed_workload == ()
    assert rolled.plant.work_centres[0].employees == 2
    assert calendar_of(rolled.plant, "agreed_hires") == {1: 1}
    assert calendar_of(rolled.plant, "max_hours") == {1: 0}
    assert [(o.name, o.release, o.deadline, o.status, o.include) for o in rolled.plant.orders] == [
        ("Tank", 1, 2, "Committed", "yes"),
        ("Drum", 1, 2, "Proposal", "yes"),
        ("Flue", 2, 2, "Proposal", "auto"),
        ("Silo", 1, 2, "Proposal", "no"),
    ]
    assert (rolled.under_way, rolled.finished) == (("Tank",), ("Coil",))


def test_a_bought_part_stays_bought_until_it_arrives():
    plant, result = workshop(gamma=0)

    assert rolled_forward(plant, result.plan, 1).plant.order_parts[0].subcontract == "always"


def test_a_slipped_order_becomes_overdue_and_a_wait_outlives_its_link():
    plant, result = shop_in_mid_flight()
    once = rolled_forward(plant, result.plan, 1)
    tank, drum = once.plant.orders

    assert once.finished == ("Pump", "Vent")
    assert (tank.deadline, tank.price, drum.deadline_date) == (0, 9000, date(2027, 2, 1))
    assert once.plan.costs.lateness == 2000  # February and March are still to pay
    assert "Overdue: Tank." in changes_in_words(plant, once, 1)

    # With Wait 2, a Shell that ends in February holds the Lid back until April, the new period 2.
    slower = replace(plant, order_parts=(replace(plant.order_parts[0], wait=2),))
    work = [replace(w, period=4) if w.part == "Lid" else w for w in result.plan.schedule]
    (lid,) = parts_of(rolled_forward(slower, replace(result.plan, schedule=work), 2).plant)
    assert (lid.name, lid.release, lid.after) == ("Lid", 2, ())


def test_calendar_ranges_and_holidays_carry_over():
    plant = plant_of(
        periods=6,
        settings={"first_period": date(2027, 1, 1)},
        calendar=[
            CalendarEntry(work_centre="All", period=1, until=5, regular_hours=50.0),
            CalendarEntry(work_centre="All", period=4, until=6, regular_hours=70.0),
        ],
        holidays=[Holiday(first_day=date(2027, 1, 4)), Holiday(first_day=date(2027, 7, 5))],
    )

    rolled = rolled_forward(plant, checked_plan(plant), 3).plant

    # The shorter row wins in April and May, though what is left of it is now the longer.
    # July has 22 weekdays, and one is off.
    hours = [capacity.regular_hours for capacity in capacities_of(rolled).values()]
    assert hours == pytest.approx([70, 70, 70, 100 * 21 / 22, 100, 100])
    assert len(rolled.holidays) == 1


def test_minimum_employment_goes_on_and_forces_no_hire_for_a_leaver():
    rules = {"fixed_capacity_periods": 1, "minimum_employment_periods": 5}
    plant = plant_of(periods=6, centres=[centre(employees=2)], settings=rules)
    plan = checked_plan(plant, employees={"Welding": [2, 3, 7, 7, 7, 5]})

    rolled = rolled_forward(plant, plan, 2).plant

    # Today's 2 stay through old period 5, the 1 hired in period 2 through 6, and the 4 agreed for
    # period 3 through 7. Old periods 4 to 7 are the new 2 to 5.
    assert calendar_of(rolled, "must_stay") == {1: 7, 2: 7, 3: 7, 4: 5, 5: 4}
    assert [each.min_employees for each in capacities_of(rolled).values()] == [7, 7, 7, 5, 4, 0]
    one_left = rolled.with_work_centre("Welding", employees=2)
    assert [each.min_employees for each in capacities_of(one_left).values()] == [6, 6, 6, 5, 4, 0]
    assert not rolled.settings.protect_current_staff


@pytest.mark.parametrize(("elapsed", "lifted"), [(1, {}), (2, {1: 3})])
def test_max_employees_gives_way_only_to_people_already_hired(elapsed, lifted):
    plant = plant_of(
        periods=2,
        centres=[centre(employees=0, max_employees=1)],
        settings={"fixed_capacity_periods": 0, "minimum_employment_periods": 2},
        calendar=[CalendarEntry(work_centre="Welding", period=2, max_employees=3)],
    )

    rolled = rolled_forward(plant, checked_plan(plant, employees={"Welding": [0, 3]}), elapsed)

    # The 3 hired in period 2 must stay in period 3, which the old horizon did not have.
    assert rolled.plant.calendar[-1].max_employees == 3
    assert calendar_of(rolled.plant, "must_stay") == lifted
    assert (rolled.plan is not None) == bool(lifted)


def test_an_order_that_was_not_taken_in_time_for_one_part_lapses():
    plant = plant_of(periods=4, products=PRODUCT, centres=map(centre, CENTRES))
    plant = replace(
        plant,
        orders=(Order(name="Late", product="Tank", release=1, deadline=4, include="no"),),
        order_parts=(OrderPart(order="Late", part="Lid", deadline=1),),
    )

    rolled = rolled_forward(plant, checked_plan(plant), 1)

    assert (rolled.plant.orders, rolled.lapsed) == ((), ("Late",))


@pytest.mark.parametrize(
    ("first", "length", "expected"),
    [
        (date(2027, 12, 1), "month", date(2028, 1, 1)),
        (date(2028, 1, 31), "month", date(2028, 2, 29)),
        (date(2027, 11, 30), "quarter", date(2028, 2, 29)),
        (date(2027, 12, 27), "week", date(2028, 1, 3)),
    ],
)
def test_dates_move_on(first, length, expected):
    plant = plant_of(periods=3, settings={"first_period": first, "period_length": length})

    rolled = rolled_forward(plant, checked_plan(plant), 1)

    assert rolled.plant.settings.first_period == expected


@pytest.mark.parametrize(("day", "april"), [(29, 29), (30, 30), (31, 30)])
def test_a_short_month_does_not_move_the_day_on_which_periods_start(day, april):
    plant, starts = plant_of(periods=3, settings={"first_period": date(2027, 1, day)}), []

    for _ in range(4):
        plant = validated(rolled_forward(plant, checked_plan(plant), 1).plant).plant
        starts.append(plant.settings.first_period.day)

    assert (starts, plant.settings.start_day) == ([28, day, april, day], None)


def test_a_plan_that_lacks_the_new_buffer_is_not_offered():
    plant = plant_of(
        job("Tank", 100, 2, 2),
        periods=2,
        centres=[centre(deviation=0.5)],
        settings={"fixed_capacity_periods": 1, "gamma": 1},
    )

    assert (
        rolled_forward(plant, checked_plan(plant, [("Tank", "Welding", [0, 100])]), 1).plan is None
    )


@pytest.mark.parametrize("periods", [0, 5])
def test_it_cannot_go_back_or_past_the_horizon(periods):
    plant, result = workshop()
    with pytest.raises(ValueError, match="1 to 4 periods"):
        rolled_forward(plant, result.plan, periods)


@st.composite
def books(draw, periods):
    orders, parts, activities = [], [], []
    for name in "ABCD"[: draw(st.integers(1, 4))]:
        release = draw(st.integers(1, periods))
        deadline = draw(st.integers(release, periods))
        product = draw(st.sampled_from(["Tank", None]))
        include = draw(st.sampled_from(["yes", "yes", "auto", "no"]))
        window = {"release": release, "deadline": deadline}
        live = {
            "late_cost": draw(st.sampled_from([None, 5.0])),
            "done": draw(st.sampled_from([None, None, 0.4])),
            "quantity": 2.0 if product and draw(st.booleans()) else 1.0,
        }
        orders.append(
            Order(name=name, product=product, include=include, price=9.0, **window, **live)
        )
        own = ["Pipe"] if product is None or draw(st.booleans()) else []
        for part in own + ["Shell"] * (product is not None and draw(st.booleans())):
            activities.append(
                OrderActivity(
                    order=name,
                    part=part,
                    work_centre="Welding",
                    hours=70.0,
                    remaining_hours=draw(st.sampled_from([None, 20.0, 90.0])),
                )
            )
            first = draw(st.integers(release, deadline))
            last = draw(st.none() | st.integers(first, deadline))
            window = {"release": first, "deadline": last}
            parts.append(OrderPart(order=name, part=part, subcontract_price=30.0, **window))
    return {"orders": tuple(orders), "order_parts": tuple(parts), "activities": tuple(activities)}


@st.composite
def staffing(draw, name, rules):
    """A centre, its calendar, and headcounts that keep every rule."""
    half = draw(st.sampled_from([0, 0.5]))
    today = draw(st.integers(1, 3)) + half
    headcounts, hires, calendar = [today], [], []
    for period in range(1, rules.periods + 1):
        protected = today * (period == 1 and rules.protect_current_staff)
        bound = hires[max(0, period - rules.minimum_employment_periods) :]
        now = max(draw(st.integers(1, 5)) + half, ceil(sum(bound) - half) + half, protected)
        if period > rules.fixed_capacity_periods:
            now = max(now, headcounts[-1]) if rules.no_layoffs else now
            now = min(now, headcounts[-1]) if rules.hiring_freeze else now
        limits = {"employees": now}
        if period > rules.fixed_capacity_periods:
            least = draw(st.none() | st.integers(0, int(now)))
            limits = {"min_employees": least, "max_employees": now + draw(st.integers(0, 2))}
        calendar.append(CalendarEntry(work_centre=name, period=period, **limits))
        hires.append(max(0, now - headcounts[-1]) + protected)
        headcounts.append(now)
    most = draw(st.none() | st.sampled_from([headcounts[-1], headcounts[-1] + 1]))
    people = centre(name, employees=today, overtime_hours=900.0, max_employees=most, salary=7.0)
    return people, calendar, {(name, p): now for p, now in enumerate(headcounts) if p}


@st.composite
def planned_plants(draw):
    periods = draw(st.integers(2, 6))
    rules = Settings(
        periods=periods,
        first_period=draw(st.sampled_from([None, date(2027, 1, 31), date(2027, 11, 1)])),
        fixed_capacity_periods=draw(st.integers(0, periods)),
        minimum_employment_periods=draw(st.integers(0, periods + 1)),
        protect_current_staff=draw(st.booleans()),
        no_layoffs=draw(st.booleans()),
        hiring_freeze=draw(st.booleans()),
    )
    centres, calendars, headcounts = zip(*(draw(staffing(n, rules)) for n in CENTRES), strict=True)
    committed = CommittedWork(
        work_centre="Cutting", period=draw(st.integers(1, periods)), hours=8.0
    )
    plant = Plant(
        settings=rules,
        work_centres=centres,
        products=PRODUCT,
        committed_workload=(committed,),
        calendar=(*calendars[0], *calendars[1]),
        **draw(books(periods)),
    )
    declined = {o.name for o in plant.orders if o.include == "auto" and draw(st.booleans())}
    taken = [part for part in parts_of(plant) if part.order not in declined]
    bought = {(p.order, p.name) for p in taken if p.price and draw(st.integers(0, 2)) == 2}
    schedule = []
    for part in taken:
        for activity in () if (part.order, part.name) in bought else part.activities:
            first = draw(st.sampled_from(part.window))
            run = range(first, draw(st.integers(first, part.deadline)) + 1)
            names = part.order, part.name, activity.work_centre
            schedule += [ScheduledWork(*names, p, activity.hours / len(run)) for p in run]
    employees = headcounts[0] | headcounts[1]
    plan = costed_plan(
        plant, schedule=schedule, employees=employees, bought=bought, declined=declined
    )
    assert validated(plant).plant == plant and breaches(plant, plan) == []
    return plant, plan, draw(st.integers(1, periods))


def loads(plant, schedule, shift=0):
    hours = Counter()
    for work in (*plant.committed_workload, *schedule):
        if work.period > shift:
            hours[work.work_centre, work.period - shift] += work.hours
    return hours


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, suppress_health_check=HealthCheck
    )


@pytest.mark.slow
@seeded(150)
@given(planned_plants())
def test_the_promises_of_rolling_forward(case):
    plant, plan, elapsed = case
    horizon = plant.settings.periods

    rolled = rolled_forward(plant, plan, elapsed)

    new, rest = rolled.plant, rolled.plan
    assert validated(new).plant == new
    assert new.settings.periods == horizon
    assert rest is not None and breaches(new, rest) == []
    # Every hour that was still to be worked is there, at the same centre and date.
    assert loads(new, rest.schedule) == pytest.approx(
        loads(plant, plan.schedule, elapsed), abs=1e-5
    )
    old_staff = {(r.work_centre, r.period - elapsed): r.employees for r in plan.workforce}
    assert [c.employees for c in new.work_centres] == [old_staff[name, 0] for name in CENTRES]
    for slot, capacity in capacities_of(new).items():
        if slot in old_staff:
            assert capacity.min_employees <= old_staff[slot] <= capacity.max_employees
    started = {(w.order, w.part) for w in plan.schedule if w.period <= elapsed}
    bought = {(part.order, part.part) for part in plan.subcontracted}
    parts, spans = {part.key: part for part in parts_of(new)}, planned_spans(plant, plan)
    for part in parts_of(plant):
        if part.key in spans:
            assert (part.key in parts) == (spans[part.key][-1] > elapsed)
        if part.key in spans and part.key in parts:
            assert parts[part.key].must_buy == (part.key in bought)
            assert parts[part.key].price == (None if part.key in started else part.price)
    orders = {order.name: order for order in new.orders}
    for order in plant.orders:
        assert (order.name in orders) != (order.name in rolled.finished + rolled.lapsed)
        if kept := orders.get(order.name):
            assert (kept.price, kept.deadline) == (order.price, order.deadline - elapsed)
    assert not {order for order, _ in started} & {o.name for o in new.orders if o.include != "yes"}


@seeded(12)
@given(st.data())
def test_a_solved_plan_with_links_cadence_and_intensities_rolls_to_its_end(data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    limits = {"min_intensity": pick(0.0, 0.2), "max_intensity": pick(0.5, 1.0), "salary": 7.0}
    lid = replace(PRODUCT[1], after=("Shell",), wait=pick(0, 1, 2))
    due = {"deadline": 2, "deadline_date": date(2027, 2, 10)}
    plant = replace(
        plant_of(
            periods=8,
            centres=[
                centre(name, employees=1.5, processing_cost=pick(1.0, 9.0), **limits)
                for name in CENTRES
            ],
            settings={"first_period": date(2027, 1, 1), "late_cost": 40.0},
            products=(PRODUCT[0], lid),
            milestones=[Milestone(name="Cut", shares={"Welding": 0.3, "Cutting": 0.6})],
        ),
        orders=tuple(
            Order(
                name=name,
                product="Tank",
                release=1,
                quantity=pick(1.0, 3.0),
                done=pick(None, 0.3),
                **due,
            )
            for name in "AB"
        ),
    )
    first = plan = solve(plant, SolveOptions(gap=0.05)).plan
    finishes, old = finishes_of(planned_spans(plant, plan)), plant

    for elapsed in range(1, max(finishes.values()) + 1):
        rolled = rolled_forward(plant, plan, 1)
        plant, plan = rolled.plant, rolled.plan

        assert plan is not None and validated(plant).plant == plant
        assert loads(plant, plan.schedule) == pytest.approx(loads(old, first.schedule, elapsed))
        ahead = {name: finish - elapsed for name, finish in finishes.items() if finish > elapsed}
        assert finishes_of(planned_spans(plant, plan)) == ahead
        dates = {order.name: as_typed(plant.settings, order)[1] for order in plant.orders}
        assert dates == dict.fromkeys(ahead, date(2027, 2, 10))


@seeded(15)
@given(planned_plants())
def test_a_plant_rolled_twice_is_written_and_read_back_unchanged(case):
    once = rolled_forward(*case)
    twice = rolled_forward(once.plant, once.plan, 1)

    write_plant(file := io.BytesIO(), twice.plant)

    assert read_workbook(file.getvalue()) == twice.plant
    assert twice.plan is not None
