"""One welder has 100 h a month, unless a test says otherwise."""

from datetime import date

from capacity_model.cli.solve import as_json
from capacity_model.plan import HourValue
from capacity_model.plant import Milestone, OrderPart
from capacity_model.plant.edits import with_part
from capacity_model.reports.results.bottleneck import capacity_headline
from capacity_model.reports.results.causes import late_causes
from capacity_model.reports.results.loads import load_table
from capacity_model.reports.results.timeline import finish_table, part_timings
from tests.planned import checked_plan, queue_at_welding, routed_plan, solved
from tests.plants import centre, chain, job, plant_of


def tank(parts, deadline, wait=0):
    order, links = chain("Tank", parts, deadline=deadline, wait=wait, late_cost=10)
    return plant_of(order, periods=6, order_parts=links)


def cause_of(plant, *work, **decisions):
    steps = [("Tank", part, "Welding", hours) for part, hours in work]
    (cause,) = late_causes(plant, routed_plan(plant, steps, **decisions))
    return cause.alone_finish, cause.work_centre, cause.why


def test_an_order_that_is_too_long_even_alone_names_its_chain():
    plant = tank({"Cut": 150, "Weld": 100}, deadline=2, wait=1)
    assert cause_of(plant, ("Cut", [100, 50]), ("Weld", [0, 0, 100])) == (
        *(3, None),
        "1 month too long even alone: Cut → Weld take 3 months.",
    )


def test_an_overdue_order_says_so():
    assert cause_of(tank({"Cut": 150}, deadline=0), ("Cut", [100, 50])) == (
        *(2, None),
        "Already overdue, and even alone Cut takes 2 months.",
    )


def test_an_order_that_waits_for_material():
    plant = with_part(tank({"Cut": 50, "Weld": 100}, deadline=2), "Tank", "Weld", release=4)
    assert cause_of(plant, ("Cut", [50]), ("Weld", [0, 0, 0, 100])) == (
        *(4, None),
        "Waits for material until period 4, and then Weld takes 1 month.",
    )


def test_an_order_that_waits_for_a_supplier():
    away = {"after": ("Cut",), "lead_time": 2, "supplier": "Galvco"}
    plant = with_part(tank({"Cut": 50}, deadline=2), "Tank", "Dip", **away)
    assert cause_of(plant, ("Cut", [50]), bought={("Tank", "Dip")}) == (
        *(3, None),
        "Waits for Galvco (Dip, 2 months): 1 month late even alone.",
    )


def test_an_order_that_waits_at_a_centre_names_the_weeks_and_the_orders_ahead():
    plant, result = queue_at_welding()
    (cause,) = late_causes(plant, result.plan)

    assert (cause.customer, cause.due, cause.ends) == ("=Brewery*", "8 Jan 2027", "15 Jan 2027")
    assert cause.why == "Waits at Welding, 4 Jan to 8 Jan 2027, behind Tank."
    assert as_json(plant, result)["late"] == [
        {"order": "Drum", "deadline": 1, "finish": 2, "periods_late": 1, "cost": 300}
        | {"alone_finish": 1, "work_centre": "Welding"}
    ]


def test_the_longest_wait_is_named_beside_a_chain_that_is_too_long():
    # Alone, Tank is cut in month 1 and welded in 2. It waits 1 month for Cutting and 2 for Welding.
    (order, (cut, weld)), links = chain("Tank", {"Cut": 100, "Weld": 100}, wait=1, late_cost=1)
    plant = plant_of(
        (order, [type(cut)(**vars(cut) | {"work_centre": "Cutting"}), weld]),
        job("Drum", {"Cutting": 100}),
        job("Silo", 200, 3, 4),
        periods=5,
        centres=[centre("Cutting"), centre()],
        order_parts=links,
    )
    work = [("Drum", "Body", "Cutting", [100]), ("Silo", "Body", "Welding", [0, 0, 100, 100])]
    work += [("Tank", "Cut", "Cutting", [0, 100]), ("Tank", "Weld", "Welding", [0, 0, 0, 0, 100])]
    plan = routed_plan(plant, work)
    (cause,) = late_causes(plant, plan)

    assert (cause.alone_finish, cause.work_centre) == (2, "Welding")
    assert cause.why.endswith("2 months. Also waits at Welding, periods 3 and 4, behind Silo.")
    assert [part.waits for part in part_timings(plant, plan, "Tank")] == [
        (("Waits for hours", 1),),
        (("Waits for hours", 3), ("Waits for hours", 4)),
    ]


def test_no_order_is_blamed_where_the_plan_spares_overtime():
    welding = centre(overtime_hours=20, overtime_cost=50)
    plant = plant_of(job("Tank", 120, late_cost=10), periods=2, centres=[welding])
    assert cause_of(plant, ("Body", [100, 20])) == (
        *(1, "Welding"),
        "Gets fewer hours than it could at Welding, period 1.",
    )


def test_alone_an_order_still_keeps_its_cadence_and_yields_to_committed_work():
    # Welding may start only once all is cut, in month 2, and has 50 h free then.
    plant = plant_of(
        job("Tank", {"Cutting": 200, "Welding": 100}, late_cost=1),
        periods=4,
        centres=[centre("Cutting"), centre()],
        committed=[0, 50],
        milestones=[Milestone(name="Cut", shares={"Cutting": 1, "Welding": 0})],
    )
    work = [("Tank", "Cutting", [100, 100]), ("Tank", "Welding", [0, 0, 0, 100])]
    assert late_causes(plant, checked_plan(plant, work))[0].alone_finish == 3


def test_of_parts_that_share_a_centre_the_one_with_most_to_come_goes_first():
    order, _ = chain("Tank", {"Lid": 100, "Shell": 100}, late_cost=1)
    dip = OrderPart(order="Tank", part="Dip", after=("Shell",), lead_time=2)
    plant = plant_of(order, periods=4, order_parts=[dip])
    assert cause_of(plant, ("Lid", [100]), ("Shell", [0, 100]), bought={("Tank", "Dip")})[0] == 3


def test_a_finish_is_its_last_working_day_so_a_friday_is_on_time():
    plant, result = queue_at_welding()
    table = finish_table(plant.with_order("Tank", deadline=date(2027, 1, 8)), result.plan)
    assert [*table.iloc[1][["Due", "Finish", "Standing"]]] == [*["8 Jan 2027"] * 2, "On time"]


def test_the_bottleneck_is_where_hours_are_worth_most_over_the_whole_plan():
    # Assembly's one hour at 80 is the dearest, but Welding's are worth 3 x 40.
    plant = plant_of(
        job("Tank", {"Welding": 300, "Assembly": 100}, 1, 3),
        periods=3,
        centres=[centre("Assembly", overtime_hours=9), centre(overtime_hours=9)],
        settings={"first_period": date(2027, 1, 4), "period_length": "week"},
    )
    plan = checked_plan(plant, [("Tank", "Welding", [100] * 3), ("Tank", "Assembly", [100])])
    values = (HourValue("Assembly", 1, 80), *(HourValue("Welding", p, 40) for p in (1, 2, 3)))
    assert capacity_headline(plant, solved(plan, hour_values=values), load_table(plant, plan)) == (
        "The bottleneck is Welding: its regular hours are full for 3 weeks, 4 Jan to 22 Jan 2027."
    )


def test_no_hours_are_said_to_be_spare_while_an_order_is_late_for_want_of_them():
    plant = plant_of(job("Tank", 100, late_cost=0), periods=2)
    plan = checked_plan(plant, [("Tank", "Welding", [50, 50])])
    headline = capacity_headline(plant, solved(plan), load_table(plant, plan))
    assert headline == "1 late order waits longest at Welding."
