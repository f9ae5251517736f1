"""The layoffs that come only from the order book running out. They are not advice."""

from collections import defaultdict
from dataclasses import replace

from capacity_model.plan import Plan, Staffing
from capacity_model.plan.costing import loads_of
from capacity_model.plant import Plant
from capacity_model.plant.capacity import capacities_of, people
from capacity_model.plant.demand import parts_of

_VISIBLE_HOURS = 0.005


def run_out_layoffs(plant: Plant, plan: Plan) -> list[Staffing]:
    """Those that no hire follows and no limit forces, at a centre whose work is tailing off.

    It is if it ends before the horizon does, or falls after its last release. With a Usual load
    there are none, as the plan then knows what work is to come.
    """
    if plant.settings.usual_load is not None:
        return []
    capacities, releases = capacities_of(plant), _last_releases(plant)
    loads = loads_of(capacities, plan.schedule)
    last_hires: dict[str, int] = defaultdict(int)
    for row in plan.workforce:
        if row.hired:
            last_hires[row.work_centre] = max(last_hires[row.work_centre], row.period)

    def tails_off(centre: str, period: int) -> bool:
        since = [loads[centre, t] for t in plant.periods if t >= releases[centre]]
        falls = period > releases[centre] and max(since) > since[-1] + _VISIBLE_HOURS
        return falls or since[-1] < _VISIBLE_HOURS

    return [
        row
        for row in plan.workforce
        if row.fired
        and row.period > last_hires[row.work_centre]
        and capacities[row.work_centre, row.period].max_employees
        >= people(row.employees + row.fired)
        and tails_off(row.work_centre, row.period)
    ]


def advised_workforce(plant: Plant, plan: Plan) -> list[Staffing]:
    """The plan's own, but with the people of those layoffs kept, as far as Max employees allows."""
    run_out, capacities = set(run_out_layoffs(plant, plan)), capacities_of(plant)
    kept: dict[str, float] = defaultdict(float)
    rows = []
    for row in plan.workforce:  # each centre's periods are in order
        room = capacities[row.work_centre, row.period].max_employees - row.employees
        before = kept[row.work_centre]
        now = kept[row.work_centre] = min(room, before + row.fired * (row in run_out))
        fired = people(row.fired - now + before)
        rows.append(replace(row, employees=people(row.employees + now), fired=fired))
    return rows


def _last_releases(plant: Plant) -> dict[str, int]:
    """By work centre. 0 where all is there from the start. Work that is turned down counts too."""
    last: dict[str, int] = defaultdict(int)
    for part in parts_of(plant):
        for activity in part.activities if 1 < part.release <= plant.settings.periods else ():
            last[activity.work_centre] = max(last[activity.work_centre], part.release)
    return last
