"""A plant whose price of safety can be worked out by hand."""

from concurrent.futures import ThreadPoolExecutor

from capacity_model.plan import Reason, Result, SolveOptions
from capacity_model.plant import CalendarEntry
from capacity_model.studies.sweep.findings import GammaEvidence
from capacity_model.studies.sweep.solving import run_sweep
from tests.planned import checked_plan, solved
from tests.plants import centre, job, plant_of
from tests.waiting import wait_until

EXACT = SolveOptions(gap=0)


def tank_plant(name="Tank", **tables):
    """200 h over two periods, of which the first is fixed. Deviation is 0.5.

    Welding has 100 h in period 1. In period 2 it has up to 125 h, and each beyond 100 costs 10.
    Period 1 holds x hours with x + 0.5 x Gamma <= 100, and payroll is 2,000:

    Gamma            0     0.2     0.5     0.75 and up
    x              100   90.91      80     72.7 or less, which leaves period 2 over 125 h
    cost         2,000   2,090.91  2,200   infeasible
    uniform risk   0.5     0.4    0.25     that is, (1 - Gamma) / 2
    """
    welding = centre(
        max_hours=125, overtime_hours=25, overtime_cost=10, salary=1000, deviation=0.5,
        min_employees=1, max_employees=1,
    )  # fmt: skip
    no_overtime = CalendarEntry(work_centre="Welding", period=1, overtime_hours=0)
    return plant_of(
        job(name, 200, 1, 2),
        periods=2,
        centres=[welding],
        settings={"fixed_capacity_periods": 1},
        **{"calendar": [no_overtime], **tables},
    )


def tank_result(first_hours, slack=0.0):
    """It costs 2,000 + 10 x (100 - `first_hours`)."""
    work = [("Tank", "Welding", [first_hours, 200 - first_hours])]
    return solved(checked_plan(tank_plant(), work), slack)


def evidence_of(results, options=EXACT):
    """`results` are the tank plant's, by Gamma."""
    evidence = GammaEvidence(tank_plant(), options)
    for gamma, result in results.items():
        evidence.add(gamma, result)
    return evidence


def tank_sweep(slack=0.0):
    """Gamma 0, 0.2 and 0.5 cost 2,000, 2,100 and 2,200, and Gamma 1 is infeasible."""
    results = {0: tank_result(100, slack), 0.2: tank_result(90, slack), 0.5: tank_result(80, slack)}
    results[1] = Result(status="infeasible", seconds=1, reasons=(Reason(message="8 h short."),))
    return evidence_of(results).sweep(tuple(results))


def swept(plant, gammas, options=EXACT):
    with ThreadPoolExecutor(1) as one_solve_at_a_time:
        return run_sweep(one_solve_at_a_time, GammaEvidence(plant, options), gammas)


def plan_until_stopped(plant, options, start, on_progress, should_stop):
    """Stands in for the solver in a worker: quick at Gamma 0, and slow at any other."""
    on_progress(gamma := plant.settings.gamma)
    wait_until(lambda: not gamma or should_stop())
    return tank_result(90, slack=100) if gamma else tank_result(100)
