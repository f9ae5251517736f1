"""Each rule decides the optimum of a plant that is small enough to plan by hand."""

import inspect
from dataclasses import dataclass, replace
from math import inf

import pyomo.core as pyo
import pytest

from capacity_model import Plant, SolveOptions, solve
from capacity_model.optimise.clock import Clock
from capacity_model.optimise.rules import capacity_rules, timing_rules, work_rules
from capacity_model.optimise.rules.models import exact_model
from capacity_model.optimise.rules.problem import problem_of
from capacity_model.optimise.rules.program import Program
from capacity_model.plant import CalendarEntry, Milestone, OrderPart
from tests.plants import centre, chain, fitters_who_weld, job, plant_of


@dataclass(frozen=True)
class Case:
    """`rule` is a constraint's name in the model. `without` is the optimum once it is gone."""

    rule: str
    plant: Plant
    optimum: float
    without: float


def overtime(name="Welding", **changes):
    """Each hour beyond 100 in a period costs 1, so the cost is the hours of overtime."""
    return centre(name, **{"overtime_hours": 1000, "overtime_cost": 1, **changes})


def on(period, at="Welding", **changes):
    return CalendarEntry(work_centre=at, period=period, **changes)


def for_sale(price, order="Tank", **changes):
    return OrderPart(order=order, part="Body", subcontract_price=price, **changes)


def staffed(load, *, settings=None, calendar=(), **changes):
    """Committed work alone, with hiring and firing from period 1."""
    return plant_of(
        periods=len(load),
        centres=[centre(**{"salary": 1000, **changes})],
        committed=load,
        settings={"fixed_capacity_periods": 0, **(settings or {})},
        calendar=calendar,
    )


def crossed(*shares, **tables):
    """Cutting has free hours in period 2 only and Welding in period 1 only; others cost 1."""
    return plant_of(
        job("Tank", {"Cutting": 100, "Welding": 100}, 1, 2),
        periods=2,
        centres=[overtime("Cutting"), overtime(), overtime("Painting")],
        calendar=[on(1, "Cutting", regular_hours=0), on(2, regular_hours=0)],
        milestones=[Milestone(name=f"M{n}", shares=row) for n, row in enumerate(shares)],
        **tables,
    )


def exposed(gamma, *, fixed=1, calendar=(), factor=1, own=None, **changes):
    """Parts of 40 h and 30 h may overrun by half. They can be bought for 7 and 5."""
    return plant_of(
        job("Tank", 40, activity={"deviation": own}, uncertainty_factor=factor),
        job("Silo", 30),
        periods=1,
        centres=[centre(deviation=0.5, **changes)],
        settings={"gamma": gamma, "fixed_capacity_periods": fixed},
        order_parts=[for_sale(7), for_sale(5, "Silo")],
        calendar=calendar,
    )


def rush(hours=150, price=70, **changes):
    """One period, and a part that can be bought."""
    return plant_of(
        job("Tank", hours), periods=1, centres=[centre(**changes)], order_parts=[for_sale(price)]
    )


def linked(shell=150, lid=150, wait=1, deadline=3, **order):
    jobs, links = chain("Tank", {"Shell": shell, "Lid": lid}, 1, deadline, wait, **order)
    return plant_of(jobs, periods=3, centres=[overtime()], order_parts=links)


def bought_between(lead_time=0):
    jobs, links = chain("Tank", {"Shell": 150, "Lid": 1, "Door": 150}, 1, 4, wait=1)
    links[0] = replace(links[0], subcontract="always", subcontract_price=0, lead_time=lead_time)
    return plant_of(jobs, periods=4, centres=[overtime()], order_parts=links)


def helped(welding, fitting=0, *, gamma=0, **shared):
    """Tank can be bought for 70. Under a Gamma, its hours may overrun by half."""
    tables = {"order_parts": [for_sale(70)], "settings": {"gamma": gamma}}
    return fitters_who_weld(welding, fitting, activity={"deviation": 0.5}, plant=tables, **shared)


CASES = {
    # 50 h are missing and the agency has 40, at 1 each.
    "agency hours are limited": Case("agency_limit", rush(agency_hours=40, agency_cost=1), 70, 50),
    # Half a fitter has 50 h, which weld 40 of the 45 that are missing.
    "only some can help": Case("shared_people", helped(145, people=0.5, efficiency=0.8), 70, 0),
    # 110 h are missing. The fitter has 100, and overtime is not for lending.
    "a centre lends only its regular hours": Case(
        "own_hours", helped(210).with_work_centre("Fitting", overtime_hours=50), 70, 0
    ),
    # Welding needs 90 + 45 h, and Fitting can spare only 100 - 50 - 25.
    "a lender keeps its buffer": Case("buffer_after_loans", helped(90, 50, gamma=1), 70, 0),
    # Three periods for two parts that share none: one of them has 150 h in a single period.
    "a part waits for the one before": Case("sequence", linked(), 50, 0),
    "no work comes before a part's start": Case("start", linked(), 50, 0),
    "no work comes after its finish": Case("finish", linked(), 50, 0),
    # Likewise with four periods, as the bought Lid between them takes one.
    "a bought part takes a period": Case("span", bought_between(), 50, 0),
    # Lid is away for a period more, so Shell and Door have one each for their 150 h.
    "and its lead time": Case("lead_time", bought_between(lead_time=1), 100, 50),
    # Shell needs period 1 and Lid period 2, which is one late at 30.
    "an order is as late as its last part": Case(
        "lateness", linked(100, 100, deadline=1, late_cost=30), 30, 0
    ),
    # One is hired for period 1, and stays: 2 x 2 x 1,000, not 2,000 + 1,000.
    "no layoffs": Case(
        "no_layoffs", staffed([200, 100], settings={"no_layoffs": True}), 4000, 3000
    ),
    # Whoever is needed in period 2 must be kept through period 1.
    "a hiring freeze": Case(
        "hiring_freeze", staffed([0, 100], settings={"hiring_freeze": True}), 2000, 1000
    ),
    # 250 h in periods 2 and 3 need 50 h of overtime, though periods 1 and 4 are idle.
    "all hours fall in the window": Case(
        "window", plant_of(job("Tank", 250, 2, 3), periods=4, centres=[overtime()]), 50, 0
    ),
    # The part's periods 1 to 2, cut to the order's 2 to 4, leave period 2: 250 - 100.
    "a part's window is cut to its order's": Case(
        "window",
        plant_of(
            job("Tank", 250, 2, 4),
            periods=4,
            centres=[overtime()],
            order_parts=[OrderPart(order="Tank", part="Body", release=1, deadline=2)],
        ),
        150,
        0,
    ),
    # Period 1 may take 60 h, so 40 h fall in period 2, which is full.
    "no period takes more than max intensity": Case(
        "max_intensity",
        plant_of(
            job("Tank", 100, 1, 2),
            periods=2,
            centres=[overtime(max_intensity=0.6)],
            committed=[0, 100],
        ),
        40,
        0,
    ),
    "an activity's own intensity beats its centre's": Case(  # as above, 100 - 75
        "max_intensity",
        plant_of(
            job("Tank", 100, 1, 2, activity={"max_intensity": 0.75}),
            periods=2,
            centres=[overtime(max_intensity=0.6)],
            committed=[0, 100],
        ),
        25,
        0,
    ),
    # Period 2 is 20 h over, and negative hours cannot relieve it.
    "work is never undone": Case(
        "max_intensity",
        plant_of(job("Tank", 100, 1, 3), periods=3, centres=[overtime()], committed=[0, 120]),
        20,
        0,
    ),
    # 200 h fit periods 1 and 3, but the full period between them must take 10%.
    "work does not pause": Case(
        "no_interruption",
        plant_of(
            job("Tank", 200, 1, 3),
            periods=3,
            centres=[overtime(min_intensity=0.1)],
            committed=[0, 100, 0],
        ),
        20,
        0,
    ),
    # Periods 1 and 2 have 90 h and 10 h free. 70 + 30 is 20 h over; 100 + 0 is 10 h over.
    "the last period worked does the minimum too": Case(
        "no_interruption",
        plant_of(
            job("Tank", 100, 1, 2),
            periods=2,
            centres=[overtime(min_intensity=0.3)],
            committed=[10, 90],
        ),
        10,
        0,
    ),
    "and so does the first": Case(  # the same, backwards
        "no_interruption",
        plant_of(
            job("Tank", 100, 1, 2),
            periods=2,
            centres=[overtime(min_intensity=0.3)],
            committed=[90, 10],
        ),
        10,
        0,
    ),
    # Closed period 2 takes nothing, while full period 3 takes its 10% of 200 h.
    "the minimum is waived where there are no hours": Case(
        "no_interruption",
        plant_of(
            job("Tank", 200, 1, 4),
            periods=4,
            centres=[overtime(min_intensity=0.1)],
            committed=[0, 0, 100],
            calendar=[on(2, regular_hours=0, overtime_hours=0)],
        ),
        20,
        0,
    ),
    # After period 1, either Welding is at most at 30% and has 70 h left for period 2,
    # or Cutting is at least at 60%, which costs 60.
    "all are at or above a milestone": Case(
        "cadence", crossed({"Cutting": 0.6, "Welding": 0.3}), 60, 0
    ),
    "or all at or below it": Case(  # 100 - 30 is now cheaper than 80
        "cadence", crossed({"Cutting": 0.8, "Welding": 0.3}), 70, 0
    ),
    # Before both: 90. Between them: Cutting 20 + Welding 100 - 70 = 50. Past both: 80.
    "every milestone counts": Case(
        "cadence",
        crossed({"Cutting": 0.2, "Welding": 0.1}, {"Cutting": 0.8, "Welding": 0.7}),
        50,
        0,
    ),
    # Before both: 90. Between them: 80 + 40. Past both: 90.
    "no milestone is skipped": Case(
        "cadence",
        crossed({"Cutting": 0.8, "Welding": 0.1}, {"Cutting": 0.9, "Welding": 0.6}),
        90,
        0,
    ),
    # Welding cannot start until Cutting is done: one of them does all 100 h in its dear period.
    "shares of 1 and 0 are a strict sequence": Case(
        "cadence", crossed({"Cutting": 1, "Welding": 0}, {"Cutting": 1, "Welding": 0}), 100, 0
    ),
    # Making 100 h and buying a third of the part would cost 23; it is bought whole.
    "a part is made or bought whole": Case("subcontracting", rush(), 70, 0),
    # 50 h at 1 are cheaper than the price of 70.
    "a part is made if that is cheaper": Case(
        "subcontracting", rush(overtime_hours=50, overtime_cost=1), 50, 0
    ),
    "always means bought, at any price": Case(
        "subcontracting",
        plant_of(job("Tank", 10), periods=1, order_parts=[for_sale(70, subcontract="always")]),
        70,
        0,
    ),
    "never means made, however cheap the price": Case(  # 150 - 100
        "subcontracting",
        plant_of(
            job("Tank", 150),
            periods=1,
            centres=[overtime()],
            order_parts=[for_sale(1, subcontract="never")],
        ),
        50,
        0,
    ),
    # Only one of the two fits, so the cheaper is declined at its price.
    "an optional order is declined whole": Case(
        "subcontracting",
        plant_of(
            job("Tank", 60, include="auto", price=900),
            job("Silo", 60, include="auto", price=400),
            periods=1,
        ),
        400,
        0,
    ),
    # (30 committed + 50 scheduled) * 2.
    "committed hours are load, and are processed": Case(
        "workload",
        plant_of(job("Tank", 50), periods=1, centres=[centre(processing_cost=2)], committed=[30]),
        160,
        0,
    ),
    # 120 * 2 for processing, and 20 * 5 on top.
    "load beyond regular hours is overtime": Case(
        "capacity",
        plant_of(
            job("Tank", 120), periods=1, centres=[overtime(processing_cost=2, overtime_cost=5)]
        ),
        340,
        240,
    ),
    # 210 h need 3 people at 1,000, not 2.1.
    "people are whole": Case("capacity", staffed([210]), 3000, 0),
    # 150 h are more than 100 + 49, so the part is bought.
    "overtime is limited": Case("overtime_limit", rush(overtime_hours=49, overtime_cost=1), 70, 50),
    "overtime may be barred": Case(
        "overtime_limit", rush(overtime_hours=50, overtime_cost=1, overtime_allowed=False), 70, 50
    ),
    # Two people could do the 150 h, but the centre cannot.
    "load is at most max hours": Case("max_hours", rush(employees=2, max_hours=149), 70, 0),
    # From 1 to 3 to 1: payroll 4,000, hiring 2 * 400, firing 2 * 300.
    "rises and falls are paid for": Case(
        "headcount", staffed([300, 100], hiring_cost=400, firing_cost=300), 5400, 4000
    ),
    # Three idle people are paid in the two fixed periods, then released at 300 each.
    "headcount is today's in the fixed periods": Case(
        "headcount",
        staffed([0, 0, 0], employees=3, firing_cost=300, settings={"fixed_capacity_periods": 2}),
        6900,
        6000,
    ),
    # One in the fixed period, though the minimum is 2; then 2, with one hired at 400.
    "min employees applies after the fixed periods": Case(
        "headcount",
        staffed([0, 0], min_employees=2, hiring_cost=400, settings={"fixed_capacity_periods": 1}),
        3400,
        3000,
    ),
    # A second person would cost 1,000, but is not allowed: 1,000 + 100 h of overtime at 20.
    "max employees caps hiring": Case(
        "capacity", staffed([200], overtime_hours=100, overtime_cost=20, max_employees=1), 3000, 0
    ),
    # An agreed headcount of 2 from period 2: payroll 1 + 2 + 2, and one hire at 400.
    "an agreed headcount holds": Case(
        "headcount",
        staffed(
            [0, 0, 0],
            hiring_cost=400,
            settings={"fixed_capacity_periods": 3},
            calendar=[on(2, employees=2)],
        ),
        5400,
        5000,
    ),
    # Two hired for period 2 stay through period 2 + 3 - 1 = 4, and not for period 5.
    "hires stay": Case(
        "minimum_employment",
        staffed([0, 200, 0, 0, 0], employees=0, settings={"minimum_employment_periods": 3}),
        6000,
        2000,
    ),
    # Today's two stay through period 2.
    "protected staff stay": Case(
        "minimum_employment",
        staffed([0, 0, 0], employees=2, settings={"minimum_employment_periods": 2}),
        4000,
        0,
    ),
    # Today's two go at once. Only the one hired for period 3 stays on, for period 4.
    "unprotected staff may go": Case(
        "minimum_employment",
        staffed(
            [0, 0, 100, 0],
            employees=2,
            settings={"minimum_employment_periods": 2, "protect_current_staff": False},
        ),
        2000,
        1000,
    ),
    # 70 + 20 + 15 > 100, so Silo is bought. It then needs no buffer either: 40 + 20.
    "the gamma largest overruns fit": Case("buffer", exposed(2), 5, 0),
    # 70 + 20 + 0.7 * 15 = 100.5.
    "a fractional gamma counts a share of the next": Case("overrun", exposed(1.7), 5, 0),
    "the buffer fits in max hours": Case("buffer", exposed(1, max_hours=89), 5, 0),  # 70 + 20
    "a calendar gamma beats the plant's": Case(
        "buffer", exposed(0, calendar=[on(1, gamma=2)]), 5, 0
    ),
    # 70 + 40 * 0.5 * 2 = 110.
    "uncertainty scales the centre's deviation": Case("overrun", exposed(1, factor=2), 5, 0),
    # Tank alone is 40 + 40 * 2 = 120, so it is Tank that is bought.
    "an activity's own deviation is not scaled": Case("overrun", exposed(1, factor=0, own=2), 7, 0),
}

# Each plant costs nothing, as long as no rule reaches further than it should.
FREE = {
    "a centre that the cadence omits is free": crossed({"Cutting": 0.6, "Painting": 0.3}),
    "cadence none": crossed(
        {"Cutting": 0.6, "Welding": 0.3},
        order_parts=[OrderPart(order="Tank", part="Body", cadence="none")],
    ),
    "work may start late and finish early": plant_of(
        job("Tank", 100, 1, 3),
        periods=3,
        centres=[overtime(min_intensity=0.3)],
        committed=[100, 0, 100],
    ),
    "an excluded order is not made": plant_of(job("Tank", 999, include="no", price=5), periods=1),
    "gamma 1.6": exposed(1.6),  # 70 + 20 + 0.6 * 15 = 99
    "the buffer may lie in unpaid overtime": exposed(2, overtime_hours=5, overtime_cost=9),
    "no buffer after the fixed periods": exposed(2, fixed=0, max_employees=1),
    "a calendar gamma of 0": exposed(2, calendar=[on(1, gamma=0)]),
    "committed work does not overrun": plant_of(  # 70 + 20 + 10
        job("Tank", 20),
        periods=1,
        centres=[centre(deviation=0.5)],
        committed=[70],
        settings={"gamma": 9},
    ),
}


def milp_of(plant):
    clock = Clock(inf)
    return exact_model(problem_of(plant, clock), clock)


def constraints_in(model):
    return list(model.component_objects(pyo.Constraint))


def optimum_of(model):
    return Program(model, Clock(inf), integer=True).solve()


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_rule_decides_the_optimum(case):
    result = solve(case.plant, SolveOptions(gap=0))

    assert (result.status, result.objective) == ("solved", pytest.approx(case.optimum))
    # The checker would hide a model that is too loose, so ask the model itself as well.
    assert optimum_of(milp_of(case.plant)) == pytest.approx(case.optimum)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_without_the_rule_the_optimum_is_another(case):
    model = milp_of(case.plant)
    for constraint in constraints_in(model):
        if constraint.local_name == case.rule:
            constraint.deactivate()

    assert optimum_of(model) == pytest.approx(case.without, abs=1e-6)
    assert case.without < case.optimum


@pytest.mark.parametrize("plant", FREE.values(), ids=FREE)
def test_no_rule_reaches_too_far(plant):
    assert solve(plant, SolveOptions(gap=0)).objective == pytest.approx(0, abs=1e-6)


def test_every_constraint_has_a_case():
    names = {constraint.local_name for constraint in constraints_in(milp_of(exposed(1)))}

    assert names == {case.rule for case in CASES.values()}


def test_every_rule_is_part_of_the_model(monkeypatch):
    rules = {
        (module, name): function
        for module in (work_rules, capacity_rules, timing_rules)
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if name.startswith("add_")
    }
    unused = {name for _, name in rules}
    assert "add_cadence" in unused

    def watched(name, function):
        def rule(*arguments, **named):
            unused.discard(name)
            return function(*arguments, **named)

        return rule

    for (module, name), function in rules.items():
        monkeypatch.setattr(module, name, watched(name, function))
    milp_of(exposed(1))

    assert unused == set()


def test_overtime_that_costs_nothing_is_still_overtime():
    plant = plant_of(job("Tank", 120), periods=1, centres=[centre(overtime_hours=50)])

    assert solve(plant).plan.workforce[0].overtime_hours == pytest.approx(20)
