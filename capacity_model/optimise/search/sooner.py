"""A plan's work brought forward wherever that costs no more, and started work first."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, takewhile

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.costing import loads_of, recosted
from capacity_model.plan.finishes import finishes_of, planned_spans
from capacity_model.plan.in_force import hours_by_activity
from capacity_model.plan.loans import hours_gained
from capacity_model.plant import Plant
from capacity_model.plant.capacity import buffer_hours, capacities_of
from capacity_model.plant.demand import Activity, Part, parts_of

_WORTH_MOVING = 1e-3  # hours
# A cadence creeps forward one milestone at a time, so a large plant does only its first periods.
_MOST_PACING = 150_000  # periods filled x the windows of all pairs of paced activities
_LEVEL = 1e-7  # shares this close are equal but for the LP's arithmetic


@dataclass(eq=False)
class _Step:
    part: Part
    activity: Activity
    hours: dict[int, float]  # by period; none is 0
    paced_with: list["_Step"]  # the others under its cadence

    @property
    def may_pause(self) -> bool:
        return not (self.activity.min_intensity or self.paced_with)

    def room(self, period: int) -> float:
        return self.activity.max_intensity * self.activity.hours - self.hours.get(period, 0.0)

    def shares(self, periods: range) -> Iterator[float]:
        """Done by the end of each."""
        so_far = sum(hours for period, hours in self.hours.items() if period < periods.start)
        for period in periods:
            so_far += self.hours.get(period, 0.0)
            yield so_far / self.activity.hours

    @cached_property
    def marks(self) -> list[float]:
        """Its share at each milestone, and one that it never reaches."""
        milestones = self.part.milestones if self.paced_with else ()
        return [*(milestone[self.activity.work_centre] for milestone in milestones), 2.0]


def brought_forward(plant: Plant, plan: Plan) -> Plan:
    """It has not been checked. The same plan if nothing can move."""
    floor = _Floor(plant, plan)
    for period in plant.periods[:-1]:
        floor.fill(period)
    schedule = tuple(
        ScheduledWork(*step.part.key, step.activity.work_centre, period, hours)
        for steps in floor.steps.values()
        for step in steps
        for period, hours in sorted(step.hours.items())
    )
    return recosted(plant, replace(plan, schedule=schedule)) if floor.has_moved else plan


class _Floor:
    def __init__(self, plant: Plant, plan: Plan) -> None:
        self.has_moved = False
        self._capacities = capacities_of(plant)
        self._loads = loads_of(self._capacities, plan.schedule)
        self._people = plan.employees
        self._gained = hours_gained(plant, plan.lent)
        self._parts = {part.key: part for part in parts_of(plant)}
        finishes = finishes_of(planned_spans(plant, plan))
        self._ends = {o.name: max(o.deadline, finishes.get(o.name, 0)) for o in plant.orders}
        self._followers = defaultdict(list)
        self.steps: dict[tuple[str, str], list[_Step]] = {}
        self._at: dict[str, list[_Step]] = defaultdict(list)
        worked = hours_by_activity(plan)
        for part in self._parts.values():
            for name in part.after:
                self._followers[part.order, name].append(part)
            own = ((each, worked.get((*part.key, each.work_centre))) for each in part.activities)
            self.steps[part.key] = steps = [
                _Step(part, each, hours, []) for each, hours in own if hours
            ]
            paced = [
                s for s in steps if part.milestones and s.activity.work_centre in part.milestones[0]
            ]
            for step in steps:
                step.paced_with += [s for s in paced if s is not step] * (step in paced)
                self._at[step.activity.work_centre].append(step)
        every = (step for steps in self.steps.values() for step in steps)
        self._pacing = sum(len(step.part.window) * len(step.paced_with) for step in every)

    def fill(self, period: int) -> None:
        """One step's move may let another follow, at any centre."""
        waiting = {
            centre: sorted(
                (s for s in steps if s.part.release <= period < max(s.hours)),
                key=lambda s: (not s.part.hours_done, min(s.hours)),
            )
            for centre, steps in self._at.items()
            if not self._capacities[centre, period].closed
        }
        moved = True
        while moved:
            moved = False
            for centre, steps in waiting.items():
                for step in steps:
                    if step.part.hours_done:
                        moved |= self._overtake(step, period)
                    elif self._free(centre, period) < _WORTH_MOVING:
                        break
                    moved |= self._advance(step, period)
            self.has_moved |= moved

    def _free(self, centre: str, period: int) -> float:
        capacity = self._capacities[centre, period]
        regular = (
            capacity.regular_hours * self._people[centre, period] + self._gained[centre, period]
        )
        return min(regular, capacity.max_hours) - self._loads[centre, period]

    def _advance(self, step: _Step, period: int) -> bool:
        """Into regular hours that are free, from its last periods first."""
        if step.paced_with and period * self._pacing > _MOST_PACING:
            return False
        activity, centre = step.activity, step.activity.work_centre
        room = min(step.room(period), self._free(centre, period))
        if room < _WORTH_MOVING or max(step.hours) <= period or self._ready(step.part) > period:
            return False
        if (capacity := self._capacities[centre, period]).gamma:
            overruns = (s.hours.get(period, 0.0) * s.activity.deviation for s in self._at[centre])
            spare = (
                capacity.hours_with(self._people[centre, period], self._gained[centre, period])
                - self._loads[centre, period]
                - buffer_hours(overruns, capacity.gamma)
            )
            room = min(room, spare / (1 + activity.deviation))
        least, last = activity.min_intensity * activity.hours, max(step.hours)
        skipped = range(period + 1, min(step.hours))
        if least and not all(self._capacities[centre, t].closed for t in skipped):
            return False
        leeways = accumulate(self._leeways(step, range(period, last)), min)
        within = list(takewhile(lambda leeway: leeway > 0, leeways))
        for source in sorted(
            (t for t in step.hours if 0 < t - period <= len(within)), reverse=True
        ):
            hours, there = min(room, within[source - period - 1]), step.hours[source]
            hours = there if hours >= there and source == last else min(hours, there - least)
            if hours >= max(least - step.hours.get(period, 0.0), min(there, _WORTH_MOVING)):
                self._move(step, source, period, hours)
                return True
        return False

    def _leeways(self, step: _Step, periods: range) -> Iterator[float]:
        """By period, the hours up to the first milestone that another activity is short of."""
        others = step.paced_with
        for own, *theirs in zip(*(each.shares(periods) for each in (step, *others)), strict=True):
            passed = map(bisect_right, (o.marks for o in others), (s + _LEVEL for s in theirs))
            yield (step.marks[min(passed, default=0)] - own) * step.activity.hours

    def _overtake(self, step: _Step, period: int) -> bool:
        """Started work changes places with work that has not started, and can wait."""
        centre, last = step.activity.work_centre, max(step.hours)
        buffered = self._capacities[centre, period].gamma or self._capacities[centre, last].gamma
        for other in self._at[centre] if last > period and step.may_pause and not buffered else ():
            if period in other.hours and other.may_pause and not other.part.hours_done:
                hours = min(
                    step.hours[last], step.room(period), other.hours[period], other.room(last)
                )
                if hours >= _WORTH_MOVING and self._needed_by(other.part) >= last:
                    self._move(step, last, period, hours)
                    self._move(other, period, last, hours)
                    return True
        return False

    def _move(self, step: _Step, source: int, target: int, hours: float) -> None:
        step.hours[target] = step.hours.get(target, 0.0) + hours
        step.hours[source] -= hours
        if not step.hours[source]:
            del step.hours[source]
        self._loads[step.activity.work_centre, source] -= hours
        self._loads[step.activity.work_centre, target] += hours

    def _ready(self, part: Part) -> int:
        """The first period that its links allow."""
        ready = part.release
        for earlier in (self._parts[part.order, name] for name in part.after):
            lasts = [max(step.hours) for step in self.steps[earlier.key]]
            ready = max(ready, max(lasts or [self._ready(earlier) + earlier.lead_time]) + part.wait)
        return ready

    def _needed_by(self, part: Part) -> int:
        """The last period that holds nothing up."""
        needed = min(part.deadline, self._ends[part.order])
        for later in self._followers[part.key]:
            firsts = [min(step.hours) for step in self.steps[later.key]]
            needed = min(
                needed, min(firsts or [self._needed_by(later) - later.lead_time]) - later.wait
            )
        return needed
