"""What each work centre offers in each period, with the calendar applied."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import ceil, floor, inf

from capacity_model.plant import CalendarEntry, People, Plant, SharedPeople, WorkCentre
from capacity_model.plant.demand import given
from capacity_model.plant.once import once_per_plant
from capacity_model.plant.sources import REGULAR, SOURCES, Source
from capacity_model.plant.usual_load import booked_hours, expected_hours
from capacity_model.plant.working_days import calendar_of, working_shares

Slot = tuple[str, int]  # a work centre's name and a period


@dataclass(frozen=True)
class Capacity:
    """One work centre in one period. Regular and overtime hours are per employee."""

    centre: WorkCentre
    period: int
    committed_hours: float  # the load that no plan can move, expected hours included
    regular_hours: float
    overtime_hours: float
    max_hours: float  # inf: no limit
    fixed: bool  # within the fixed capacity periods, where both limits below are the headcount
    min_employees: People
    max_employees: float  # inf: no limit
    gamma: float  # 0 after the fixed capacity periods
    part_time: float = 0.0  # the fraction of a person in every headcount that is allowed
    may_hire: bool = True
    may_fire: bool = True
    agency_hours: float = 0.0
    expected_hours: float = 0.0  # from the Usual load
    most_borrowed: float = 0.0  # if every lender gave all that it may, at its largest headcount

    @cached_property
    def closed(self) -> bool:
        return self.max_hours == 0 or not any(source.hours(self) for source in SOURCES)

    @property
    def most_hours(self) -> float:
        """The load that the largest allowed headcount can carry, with all the help it may get."""
        return self.hours_with(self.max_employees, self.most_borrowed)

    def hours_with(self, employees: float, gained: float = 0.0) -> float:
        """The load that this many employees can carry, with every source and `gained` by loans."""
        if self.closed:
            return 0.0
        own: float = sum(source.limit(self, employees) for source in SOURCES)
        return min(self.max_hours, own + gained)


@once_per_plant
def capacities_of(plant: Plant) -> Mapping[Slot, Capacity]:
    """Every work centre and period, centre by centre."""
    calendar, working = calendar_of(plant), working_shares(plant)
    committed: dict[Slot, float] = defaultdict(float)
    for work in plant.committed_workload:
        committed[work.work_centre, work.period] += work.hours
    capacities = {
        (centre.name, capacity.period): capacity
        for centre in plant.work_centres
        for capacity in _periods_of(plant, centre, calendar, working, committed)
    }
    for shared, period in product(plant.shared_people, plant.periods):
        lender, to = capacities[shared.from_centre, period], capacities[shared.to_centre, period]
        hours = min(most_lent(shared, lender), REGULAR.limit(lender, lender.max_employees))
        most = to.most_borrowed + shared.efficiency * hours
        capacities[shared.to_centre, period] = replace(to, most_borrowed=most)
    for slot, hours in expected_work(plant, capacities, {}).items():
        load = capacities[slot].committed_hours + hours
        capacities[slot] = replace(capacities[slot], committed_hours=load, expected_hours=hours)
    return capacities


def sources_of(plant: Plant) -> list[Source]:
    """Those that its tables show: its own people's, and any other that it can call on."""
    capacities = capacities_of(plant).values()
    return [s for s in SOURCES if s.per_employee or any(map(s.hours, capacities))]


def most_lent(shared: SharedPeople, lender: Capacity) -> float:
    """The hours that the row's People allow in the lender's period."""
    return float(REGULAR.limit(lender, given(shared.people, inf)))


def expected_work(
    plant: Plant, capacities: Mapping[Slot, Capacity], chances: Mapping[str, float]
) -> dict[Slot, float]:
    """The hours that bring each work centre up to the Usual load, wherever there are any."""
    share, fixed = plant.settings.usual_load, plant.settings.fixed_capacity_periods
    if not share:
        return {}
    booked, expected = booked_hours(plant, chances), dict[Slot, float]()
    for centre in plant.work_centres:
        slots = [(centre.name, period) for period in plant.periods]
        paces = (
            min(each.max_hours, share * REGULAR.limit(each, centre.employees))
            for each in map(capacities.__getitem__, slots)
        )
        hours = expected_hours(paces, (booked[slot] for slot in slots), fixed)
        expected.update(zip(slots, hours, strict=True))
    return {slot: hours for slot, hours in expected.items() if hours}


def _periods_of(
    plant: Plant,
    centre: WorkCentre,
    calendar: Mapping[Slot, CalendarEntry],
    working: Mapping[Slot, float],
    committed: Mapping[Slot, float],
) -> Iterator[Capacity]:
    settings, blank = plant.settings, CalendarEntry(work_centre=centre.name, period=0)
    usual_overtime = centre.overtime_hours if centre.overtime_allowed else 0.0
    fewest = most = headcount = centre.employees
    for period in plant.periods:
        slot, fixed = (centre.name, period), period <= settings.fixed_capacity_periods
        entry, share = calendar.get(slot, blank), working.get(slot, 1.0)
        staying = min(entry.must_stay or 0, headcount)
        if fixed:  # an agreed headcount holds from then on
            agreed = headcount + (entry.agreed_hires or 0) - (entry.agreed_layoffs or 0)
            if entry.agreed_layoffs:  # a leaver may already have made the room
                agreed = max(agreed, staying)
            fewest = most = headcount = given(entry.employees, people(agreed))
        else:
            low = max(given(entry.min_employees, centre.min_employees), staying)
            high = given(entry.max_employees, given(centre.max_employees, inf))
            low, high = _within_whole_people(headcount, low, high)
            fewest = max(low, fewest) if settings.no_layoffs else low
            most = min(high, most) if settings.hiring_freeze else high
        regular = given(entry.regular_hours, share * centre.regular_hours)
        overtime = given(entry.overtime_hours, share * usual_overtime)
        shut = centre.regular_hours and not regular + overtime  # to the agency's people too
        yield Capacity(
            centre=centre,
            period=period,
            committed_hours=committed[slot],
            regular_hours=centre.efficiency * regular,
            overtime_hours=centre.efficiency * overtime,
            max_hours=given(entry.max_hours, share and share * given(centre.max_hours, inf)),
            fixed=fixed,
            min_employees=people(fewest),
            max_employees=people(most),
            gamma=given(entry.gamma, settings.gamma) if fixed else 0.0,
            part_time=people(headcount % 1),
            may_hire=fixed or not settings.hiring_freeze,
            may_fire=fixed or not settings.no_layoffs,
            agency_hours=0.0 if shut else given(entry.agency_hours, share * centre.agency_hours),
        )


def _within_whole_people(headcount: People, low: People, high: People) -> tuple[People, People]:
    """The nearest limits that hiring or releasing whole people can reach."""
    low = headcount + ceil(people(low - headcount))
    return low, high if high == inf else headcount + floor(people(high - headcount))


def people(count: float) -> People:
    """Without rounding error, and an int if it is whole: 3, not 3.0."""
    count = round(count, 9)
    return count if count == inf or count % 1 else int(count)


def buffer_hours(overruns: Iterable[float], gamma: float) -> float:
    """The Gamma largest overruns; a fractional Gamma counts that share of the next largest."""
    whole = int(gamma)
    largest = sorted(overruns, reverse=True)
    return sum(largest[:whole]) + (gamma - whole) * sum(largest[whole : whole + 1])
