"""How an order would run with the plan's people to itself, and where it waits instead.

Nothing is solved here. Parts are made or bought as in the plan, with all the overtime allowed.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from capacity_model.plan import Plan
from capacity_model.plan.check import SHARE_TOLERANCE
from capacity_model.plan.costing import loads_of
from capacity_model.plan.finishes import in_sequence, planned_spans
from capacity_model.plan.full_speed import Spans, at_full_speed, most_share, ready_in
from capacity_model.plan.in_force import hours_by_activity
from capacity_model.plan.loans import hours_gained
from capacity_model.plant import Plant
from capacity_model.plant.capacity import Slot, capacities_of
from capacity_model.plant.demand import Activity, Part, parts_of

_TELLING = 0.02  # a smaller share of a period's hours is not what an order waits for


@dataclass(frozen=True)
class Wait:
    work_centre: str
    periods: tuple[int, ...]  # in which the order gets fewer hours than it could take
    behind: tuple[str, ...]  # the orders that have those hours, the largest first


class Waits:
    def __init__(self, plant: Plant, plan: Plan) -> None:
        self._last, self._capacities = plant.settings.periods, capacities_of(plant)
        self._loads = loads_of(self._capacities, plan.schedule)
        self._room: dict[Slot, float] = {}  # the most hours that one order could have
        gained = hours_gained(plant, plan.lent)
        for row in plan.workforce:
            capacity = self._capacities[slot := (row.work_centre, row.period)]
            most = capacity.hours_with(row.employees, max(0.0, gained[slot]))
            self._room[slot] = max(most, self._loads[slot]) - capacity.committed_hours
        self._bought = plan.bought
        self._hours = hours_by_activity(plan)
        self._users: dict[Slot, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for work in plan.schedule:
            self._users[work.work_centre, work.period][work.order] += work.hours
        spans = planned_spans(plant, plan)
        self._planned: dict[str, dict[str, range]] = defaultdict(dict)
        self._parts: dict[str, list[Part]] = defaultdict(list)
        for part in parts_of(plant):
            if part.key in spans:
                self._planned[part.order][part.name] = spans[part.key]
                self._parts[part.order].append(part)

    def is_bought(self, part: Part) -> bool:
        return part.key in self._bought

    def alone(self, order: str) -> Spans:
        """Where its own parts compete for a centre, the one with most still to come goes first."""
        parts, ahead = in_sequence(self._parts[order]), dict[str, int]()
        for part in reversed(parts):
            later = (ahead[each.name] + each.wait for each in parts if part.name in each.after)
            ahead[part.name] = self._finish(part, 1, {}) - 1 + max(later, default=0)
        spans: dict[str, range] = {}
        taken: dict[Slot, float] = {}
        for part in sorted(parts, key=lambda part: -ahead[part.name]):
            ready = ready_in(part, spans)
            spans[part.name] = range(ready, self._finish(part, ready, taken) + 1)
        return min(spans, self._planned[order], key=lambda way: max(s[-1] for s in way.values()))

    def chain(self, order: str, spans: Spans) -> list[Part]:
        """The parts that decide the finish, first to last."""
        parts = {part.name: part for part in in_sequence(self._parts[order])}
        chain = [parts[max(reversed(parts), key=lambda name: spans[name][-1])]]
        while before := [name for name in chain[0].after if name in spans]:
            last = max(before, key=lambda name: spans[name][-1])
            if spans[last][-1] + chain[0].wait < chain[0].release:
                break
            chain.insert(0, parts[last])
        return chain

    def longest_wait(self, order: str) -> Wait | None:
        spans, lost = self._planned[order], Counter[str]()
        short: dict[str, set[int]] = defaultdict(set)
        for part in self.chain(order, spans):
            ready, end = ready_in(part, spans), spans[part.name][-1]
            if (delay := end - self._finish(part, ready, {})) > 0:
                held = {
                    activity.work_centre: self._held_back(part, activity, range(ready, end))
                    for activity in part.activities
                }
                centre = max(held, key=lambda at: sum(self._fullness(at, p) for p in held[at]))
                lost[centre] += delay
                short[centre].update(held[centre] or range(ready, end))
        if not lost:
            return None
        waits = (self._wait(order, centre, sorted(short[centre])) for centre in lost)
        return max(waits, key=lambda w: (bool(w.behind), lost[w.work_centre], len(w.periods)))

    def _wait(self, order: str, centre: str, periods: list[int]) -> Wait:
        others: dict[str, float] = defaultdict(float)
        for period in periods:
            for name, hours in self._users[centre, period].items():
                if name != order and hours > _TELLING * self._room[centre, period]:
                    others[name] += hours
        return Wait(centre, tuple(periods), tuple(sorted(others, key=lambda name: -others[name])))

    def _fullness(self, centre: str, period: int) -> float:
        most = self._room[centre, period] + self._capacities[centre, period].committed_hours
        return self._loads[centre, period] / most if most else 1.0

    def _held_back(self, part: Part, activity: Activity, periods: range) -> list[int]:
        worked = self._hours.get((*part.key, activity.work_centre), {})
        left, found = 1.0, []
        for period in periods:
            share = worked.get(period, 0.0) / activity.hours
            if (
                share
                < min(left, most_share(activity, self._free({}, activity, period)))
                - SHARE_TOLERANCE
            ):
                found.append(period)
            left -= share
        return found

    def _free(self, taken: Mapping[Slot, float], activity: Activity, period: int) -> float:
        capacity = self._capacities[slot := (activity.work_centre, period)]
        room = self._room[slot]
        if overrun := min(capacity.gamma, 1) * activity.deviation:
            room = min(room, (capacity.most_hours - capacity.committed_hours) / (1 + overrun))
        return room - taken.get(slot, 0.0)

    def _finish(self, part: Part, ready: int, taken: dict[Slot, float]) -> int:
        """At full speed from `ready`. The hours that it uses are added to `taken`."""
        if self.is_bought(part):
            return ready + part.lead_time
        work, last = at_full_speed(part, range(ready, self._last + 1), partial(self._free, taken))
        for each in work:
            slot = each.work_centre, each.period
            taken[slot] = taken.get(slot, 0.0) + each.hours
        return last
