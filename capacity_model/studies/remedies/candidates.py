"""One change of each kind, at the work centre where the values of an hour say that it pays best."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import ceil, floor

from capacity_model.plan import Plan, Result
from capacity_model.plan.costing import loads_of
from capacity_model.plan.loans import hours_gained
from capacity_model.plant import Plant, SharedPeople, WorkCentre
from capacity_model.plant.capacity import Slot, capacities_of
from capacity_model.plant.edits import with_calendar
from capacity_model.plant.periods import periods_in_words
from capacity_model.plant.working_days import calendar_of
from capacity_model.wording import counted, hours

_MUCH_OVERTIME = 0.02  # of the load
_SHARE_OF_CREW = 0.2  # that an agency or a loan adds, rounded up to whole people
_MORE_OVERTIME, _MOST_OVERTIME = 0.1, 0.5  # of regular hours
_NOISE_HOURS = 0.01

Values = Mapping[int, float]  # of one more hour at a work centre, in the periods that want one


@dataclass(frozen=True, kw_only=True)
class Candidate:
    lever: str
    message: str
    plant: Plant
    centre: str
    missing: str = ""  # a rate of that centre which the plant has not given
    estimate: float = 0.0  # of the saving; it only picks the centre


def wants_help(plan: Plan) -> bool:
    overtime = sum(row.overtime_hours for row in plan.workforce)
    much = overtime > _MUCH_OVERTIME * sum(work.hours for work in plan.schedule)
    return much or any(order.finish > max(order.deadline, 1) for order in plan.late)


def candidates(plant: Plant, result: Result) -> list[Candidate]:
    assert result.plan is not None
    values, shop = _values(plant, result), _Shop(plant, result.plan)
    kinds: list[Callable[[WorkCentre, Values], Iterator[Candidate]]]
    kinds = [shop.agency, shop.loan, shop.hire, shop.overtime]
    short = [centre for centre in plant.work_centres if values[centre.name]]
    found = ([each for at in short for each in kind(at, values[at.name])] for kind in kinds)
    return [max(rivals, key=lambda each: each.estimate) for rivals in found if rivals]


def _values(plant: Plant, result: Result) -> dict[str, dict[int, float]]:
    """Without the solver's estimates, a centre is short wherever its regular hours are full."""
    values: dict[str, dict[int, float]] = defaultdict(dict)
    for hour in result.hour_values:
        if round(hour.value, 2) > 0:
            values[hour.work_centre][hour.period] = hour.value
    if not values and result.plan:
        for (name, period), idle in _idle_hours(plant, result.plan).items():
            capacity = capacities_of(plant)[name, period]
            if idle < _NOISE_HOURS and not capacity.closed:
                values[name][period] = capacity.centre.overtime_cost + 1
    return values


def _idle_hours(plant: Plant, plan: Plan) -> dict[Slot, float]:
    capacities, gained = capacities_of(plant), hours_gained(plant, plan.lent)
    loads = loads_of(capacities, plan.schedule)
    return {
        slot: row.employees * capacities[slot].regular_hours + gained[slot] - loads[slot]
        for row in plan.workforce
        for slot in [(row.work_centre, row.period)]
    }


class _Shop:
    """Each method yields its change for one work centre, if it has one."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        self._plant, self._idle = plant, _idle_hours(plant, plan)
        self._staff = {(row.work_centre, row.period): row for row in plan.workforce}
        self._period = plant.settings.period_length

    def agency(self, centre: WorkCentre, values: Values) -> Iterator[Candidate]:
        more = _more_people(centre) * centre.regular_hours
        missing = not centre.agency_cost and not self._uses(centre, "agency_hours")
        # Only to plan with: so the agency gets the work that the centre's own people cannot do.
        rate = centre.overtime_cost if missing else centre.agency_cost
        most = centre.agency_hours + more
        yield Candidate(
            lever="agency",
            message=f"Call the agency for {centre.name}, for up to {hours(most)} a {self._period}.",
            plant=self._plant.with_work_centre(centre.name, agency_hours=most, agency_cost=rate),
            centre=centre.name,
            missing="agency_cost" * missing,
            estimate=more * _above(centre.agency_cost, values),
        )

    def loan(self, centre: WorkCentre, values: Values) -> Iterator[Candidate]:
        """From the nearest in Work centres that has a person to spare: it may know the trade."""
        plant, names = self._plant, [each.name for each in self._plant.work_centres]
        lending = {row.from_centre for row in plant.shared_people if row.to_centre == centre.name}
        spare = {
            other.name: sum(max(0.0, self._idle[other.name, t]) for t in values)
            / (len(values) * other.regular_hours * other.efficiency)
            for other in plant.work_centres
            if other is not centre and other.regular_hours and other.name not in lending
        }
        lender = min(
            (name for name in spare if round(spare[name])),
            key=lambda name: (abs(names.index(name) - names.index(centre.name)), -spare[name]),
            default=None,
        )
        if lender is not None:
            count = min(_more_people(centre), floor(spare[lender] + 0.5))
            row = SharedPeople(from_centre=lender, to_centre=centre.name, people=count)
            yield Candidate(
                lever="shared_people",
                message=f"Lend up to {counted(count, 'person', 'people')} from {lender} to "
                f"{centre.name}, if they can do that work as fast.",
                plant=replace(plant, shared_people=(*plant.shared_people, row)),
                centre=centre.name,
                estimate=count * centre.regular_hours * _above(0, values),
            )

    def hire(self, centre: WorkCentre, values: Values) -> Iterator[Candidate]:
        """In a fixed period: after those, the plan already hires where that pays."""
        plant, fixed = self._plant, self._plant.settings.fixed_capacity_periods
        period = max(min(values), min(2, fixed))  # nobody starts tomorrow
        if period > fixed or plant.settings.hiring_freeze or not centre.salary:
            return
        entry = calendar_of(plant).get((centre.name, period))
        hires = 1 + ((entry and entry.agreed_hires) or 0)
        when = periods_in_words(plant.settings, [period])
        paid = centre.salary * len(plant.periods[period - 1 : fixed]) + centre.hiring_cost
        yield Candidate(
            lever="hire",
            message=f"Hire 1 person at {centre.name}, from {when}.",
            plant=with_calendar(plant, centre.name, period, agreed_hires=hires),
            centre=centre.name,
            missing="hiring_cost" * (not centre.hiring_cost and not self._uses(centre, "hired")),
            estimate=centre.regular_hours * centre.efficiency * _above(0, values) - paid,
        )

    def overtime(self, centre: WorkCentre, values: Values) -> Iterator[Candidate]:
        now = centre.overtime_hours if centre.overtime_allowed else 0.0
        most = float(now + ceil(_MORE_OVERTIME * centre.regular_hours))
        if not now and centre.overtime_hours:
            most = centre.overtime_hours
        elif most > _MOST_OVERTIME * centre.regular_hours:
            return
        missing = not centre.overtime_cost and not self._uses(centre, "overtime_hours")
        yield Candidate(
            lever="overtime",
            message=f"Allow each person at {centre.name} {hours(most)} of overtime a "
            f"{self._period}{f', instead of {hours(now)}' * bool(now)}.",
            plant=self._plant.with_work_centre(
                centre.name, overtime_allowed=True, overtime_hours=most
            ),
            centre=centre.name,
            missing="overtime_cost" * missing,
            estimate=(most - now) * centre.employees * _above(centre.overtime_cost, values),
        )

    def _uses(self, centre: WorkCentre, field: str) -> bool:
        return any(getattr(self._staff[centre.name, t], field) for t in self._plant.periods)


def _more_people(centre: WorkCentre) -> int:
    return max(1, ceil(_SHARE_OF_CREW * centre.employees))


def _above(rate: float, values: Values) -> float:
    return sum(max(0.0, value - rate) for value in values.values())
