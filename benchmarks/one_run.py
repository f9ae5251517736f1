"""One measured run, in a process of its own. It prints its figures as JSON (Linux).

This file is run against older commits too, so it keeps to the released Python interface.
"""

import json
import resource
import sys
import time
from pathlib import Path
from typing import Any

_MOST_BYTES = 2 * 2**30


def solve_once(
    workbook: str, started: float, then: tuple[str, int] | None = None, **options: Any
) -> dict[str, Any]:
    """`then` is an order and its new deadline, with which it is planned again."""
    from capacity_model import SolveOptions, read_workbook, solve

    plant = read_workbook(workbook)
    first: list[float] = []

    def note(progress: Any) -> None:
        if progress.objective is not None and not first:
            first.append(time.time() - started)

    solving = time.time()
    result = solve(plant, SolveOptions(**options), on_progress=note)
    ended = time.time()
    return {
        "first": min([*first, ended - started]) if result.plan else None,
        "solving": ended - solving,
        "ends": ended - started,
        "again": then and solve(plant.with_order(then[0], deadline=then[1]), start=result).seconds,
        "cost": result.objective,
        "bound": result.lower_bound,
        "gap": result.gap,
        "late": len(result.plan.late) if result.plan else None,
    }


def save_plants(workbook: str, started: float, shops: list[int]) -> dict[str, Any]:
    """Into the folder `workbook`. Run by the earlier commit, so that it can read them too."""
    from benchmarks.plants import case_study, decisions_on, generated, steady
    from benchmarks.shops import shop
    from capacity_model import SolveOptions, write_workbook
    from capacity_model.optimise.solve import find_plan

    plants = {f"generated shop {seed}": shop(seed) for seed in shops} | {
        "case study": case_study(),
        "Min intensity 0.05": steady(case_study(), 0.05),
        "25,000 activities": generated(25_000, 156),
    }
    for number, plant in enumerate(decisions_on(case_study()).values()):
        if find_plan(plant, SolveOptions(gap=0.2)).plan:
            plants[f"decision {number:02}"] = plant
    for name, plant in plants.items():
        write_workbook(Path(workbook) / f"{name}.xlsx", plant)
    return {}


def solve_again(workbook: str, started: float, changed: list[str]) -> dict[str, Any]:
    """As a waiting worker does it."""
    from capacity_model import read_workbook, solve

    before = solve(read_workbook(workbook))
    return {"again": [solve(read_workbook(each), start=before).seconds for each in changed]}


def quote_once(workbook: str, started: float, order: str, **enquiry: Any) -> dict[str, Any]:
    """When the wanted deadline had its figure, and when both dates stood. Needs today's code."""
    from capacity_model import read_workbook
    from capacity_model.jobs.pool import WorkerPool
    from capacity_model.studies.quote.enquiry import Enquiry, checked_with
    from capacity_model.studies.quote.findings import Quote, new_quote
    from capacity_model.studies.quote.options import QUOTE_OPTIONS
    from capacity_model.studies.quote.solving import Quoter
    from capacity_model.studies.quote.words import deadline_label

    seen: dict[object, float] = {}

    def note(quote: Quote) -> None:
        if not enquiry and {quote.asked, quote.last} <= quote.planned:
            seen.setdefault("wanted", time.time() - started)
        if quote.has_its_dates:
            seen.setdefault((quote.earliest_deadline, quote.safe_deadline), time.time() - started)

    with WorkerPool() as pool:
        plant = read_workbook(workbook)
        plant = checked_with(plant, Enquiry(name=order, **enquiry)) if enquiry else plant
        quoter = Quoter(pool, new_quote(plant, order), at_once=pool.size, on_change=note)
        quote = quoter.complete(QUOTE_OPTIONS)
    dates = quote.earliest_deadline, quote.safe_deadline
    earliest, safe = (deadline_label(plant.settings, at) if at else "none" for at in dates)
    times = {"first": seen.get("wanted"), "dates": seen.get(dates)}
    return times | {"deadlines": len(quote.deadlines), "earliest": earliest, "safe": safe}


def solve_as_printed(workbook: str, started: float, time_limit: float) -> dict[str, Any]:
    from contextlib import suppress

    from benchmarks import as_printed
    from capacity_model import read_workbook
    from capacity_model.optimise.clock import TimeUp

    seen: list[Any] = []
    with suppress(TimeUp):
        as_printed.solve_as_printed(read_workbook(workbook), 0.005, time_limit, 0, seen.append)
    return {"gap": min((each.gap for each in seen if each.gap is not None), default=None)}


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    figures = globals()[sys.argv[1]](**json.loads(sys.argv[2]))
    # Not getrusage, whose peak starts at that of the parent.
    kilobytes = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    print(json.dumps(figures | {"megabytes": kilobytes / 1024}))
