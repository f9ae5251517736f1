"""What each work centre offers in each period, with the calendar applied."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from capacity_model.demand import given
from capacity_model.plant import CalendarEntry, Plant, WorkCentre

Slot = tuple[str, int]  # a work centre's name and a period


@dataclass(frozen=True)
class Capacity:
    """One work centre in one period. Regular and overtime hours are per employee."""

    centre: WorkCentre
    period: int
    committed_hours: float
    regular_hours: float
    overtime_hours: float
    max_hours: float  # inf: no limit
    fixed: bool  # within the fixed capacity periods, where both limits below are the headcount
    min_employees: int
    max_employees: float  # inf: no limit
    gamma: float  # 0 after the fixed capacity periods

    @property
    def closed(self) -> bool:
        return self.max_hours == 0 or self.regular_hours + self.overtime_hours == 0

    @property
    def most_hours(self) -> float:
        """The load that the largest allowed headcount can carry; the buffer must fit in it too."""
        return self.hours_with(self.max_employees)

    def hours_with(self, employees: float) -> float:
        """The load that this many employees can carry, overtime included."""
        if self.closed:
            return 0.0
        return min(self.max_hours, employees * (self.regular_hours + self.overtime_hours))


def capacities_of(plant: Plant) -> dict[Slot, Capacity]:
    """Every work centre and period, centre by centre."""
    calendar = {(entry.work_centre, entry.period): entry for entry in plant.calendar}
    committed: dict[Slot, float] = defaultdict(float)
    for work in plant.committed_workload:
        committed[work.work_centre, work.period] += work.hours

    capacities = {}
    for centre in plant.work_centres:
        usual_overtime = centre.overtime_hours if centre.overtime_allowed else 0.0
        headcount = centre.employees
        for period in plant.periods:
            slot = centre.name, period
            entry = calendar.get(slot) or CalendarEntry(work_centre=centre.name, period=period)
            fixed = period <= plant.settings.fixed_capacity_periods
            headcount = given(entry.employees, headcount)  # an agreed headcount holds from then on
            most = given(entry.max_employees, centre.max_employees)
            capacities[slot] = Capacity(
                centre=centre,
                period=period,
                committed_hours=committed[slot],
                regular_hours=given(entry.regular_hours, centre.regular_hours),
                overtime_hours=given(entry.overtime_hours, usual_overtime),
                max_hours=given(entry.max_hours, given(centre.max_hours, inf)),
                fixed=fixed,
                min_employees=(
                    headcount if fixed else given(entry.min_employees, centre.min_employees)
                ),
                max_employees=headcount if fixed else given(most, inf),
                gamma=given(entry.gamma, plant.settings.gamma) if fixed else 0.0,
            )
    return capacities


def buffer_hours(overruns: Iterable[float], gamma: float) -> float:
    """The Gamma largest overruns; a fractional Gamma counts that share of the next largest."""
    whole = int(gamma)
    largest = sorted(overruns, reverse=True)
    return sum(largest[:whole]) + (gamma - whole) * sum(largest[whole : whole + 1])
