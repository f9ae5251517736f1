"""Windows cut by the links before anything else, and the chains of parts that cannot fit."""

from dataclasses import replace

from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.schedules.timetable import Timetables, Windows
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.plan import Reason
from capacity_model.plant import Settings
from capacity_model.plant.periods import last_working_day, periods_in_words
from capacity_model.wording import counted, day

_MOST_NAMED = 8


def cut_by_links(problem: Problem, schedules: Schedules) -> tuple[Problem, list[Reason]]:
    """No part starts before those ahead of it can end, or ends too late for those behind it."""
    timetables, reasons = Timetables(problem, schedules), []
    windows: dict[int, range] = {}
    finishes = {}
    for order in problem.timed_orders:
        if not all(map(problem.obtainable, problem.parts_of_order[order])):
            continue
        soonest = timetables.soonest(order)
        if not timetables.overruns(soonest):
            latest = timetables.latest(order, None, {})
            windows |= {p: range(soonest[p].first, latest[p].last + 1) for p in soonest}
            finishes[order] = max(window.last for window in soonest.values())
        elif order in problem.optional_orders:
            windows |= dict.fromkeys(problem.parts_of_order[order], range(1, 1))
        else:
            reasons.append(_too_long(timetables, soonest))
    return replace(problem.within(windows), soonest_finishes=finishes), reasons


def _too_long(timetables: Timetables, soonest: Windows) -> Reason:
    parts, settings = timetables.problem.parts, timetables.problem.plant.settings
    chain = [list(soonest)[-1]]
    while held := [
        p
        for p in timetables.before[chain[0]]
        if soonest[p].last + parts[chain[0]].wait == soonest[chain[0]].first
    ]:
        chain.insert(0, held[0])
    last, names = parts[chain[-1]], [parts[p].name for p in chain]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED // 2 : -_MOST_NAMED // 2] = ["…"]
    by = _end_of(settings, last.deadline)
    if len(chain) == 1:
        message = f"{last.order}, part {last.name}, cannot be finished by {by}, even on its own."
    else:
        ends = _end_of(settings, soonest[chain[-2]].last)
        waits = f" and waits {counted(last.wait, 'period')}" * bool(last.wait)
        waits += f" and is away for {counted(last.lead_time, 'period')}" * (
            last.must_buy and last.lead_time > 0
        )
        message = (
            f"{last.order} cannot be finished by {by}, because of the chain {' → '.join(names)}: "
            f"{parts[chain[-2]].name} ends by {ends} at the earliest, and {last.name} comes after "
            f"it{waits}."
        )
    periods = tuple(range(soonest[chain[0]].first, last.deadline + 1))
    return Reason(message=message, periods=periods or (last.deadline,), orders=(last.order,))


def _end_of(settings: Settings, period: int) -> str:
    """A week goes by its Monday elsewhere, which would be a false date for a finish."""
    if settings.first_period is None or settings.period_length != "week":
        return periods_in_words(settings, [period])
    return day(last_working_day(settings, period))
