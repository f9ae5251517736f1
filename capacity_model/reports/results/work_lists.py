"""What each work centre works on in this period and the next, and what goes out to suppliers."""

from collections.abc import Iterator

import pandas as pd

from capacity_model.plan import Plan, ScheduledWork, Staffing
from capacity_model.plan.finishes import PartKey, finishes_of, in_sequence, planned_spans
from capacity_model.plan.in_force import hours_by_activity
from capacity_model.plant import Plant, as_typed
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import Part, parts_of
from capacity_model.reports.results.actions import people_for
from capacity_model.reports.results.dates import end_label, period_name, start_label
from capacity_model.reports.results.purchases import purchases
from capacity_model.wording import hours, listed

PERIODS_LISTED = 2
HOW_TO_READ = (
    "Work from the top. Steps that are under way, or that another waits for, come first, and then "
    "the earliest due. A step that waits for another in the same period comes after."
)

_LEAST_HOURS = 0.05  # less would read 0.0
_NAMED = 3


def work_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """By work centre and period, in the order in which to work."""
    steps = _Steps(plant, plan)
    centres = {centre.name: at for at, centre in enumerate(plant.work_centres)}
    listing = [w for w in plan.schedule if w.period <= PERIODS_LISTED and w.hours >= _LEAST_HOURS]
    rows = [
        (
            work.work_centre,
            period_name(plant.settings, work.period),
            *steps.named(part := steps.parts[work.order, work.part]),
            round(work.hours, 1),
            round(steps.left_after(work)),
            steps.due(part),
            steps.waits_for(part, work.period),
        )
        for work in sorted(listing, key=lambda w: (centres[w.work_centre], w.period, steps.turn(w)))
    ]
    columns = ["Work centre", "When", "Order", "Customer", "Step", "Hours", "Left after", "Due"]
    return _without_empty(pd.DataFrame(rows, columns=[*columns, "Waits for"]))


def supplier_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """What goes out in those periods, or is away already."""
    steps, settings = _Steps(plant, plan), plant.settings
    sent = [each for each in purchases(plant, plan) if each.sent <= PERIODS_LISTED]
    rows = [
        (
            each.part.supplier or "",
            *steps.named(each.part),
            period_name(settings, each.sent),
            period_name(settings, each.period),
            steps.waits_for(each.part, each.sent),
        )
        for each in sorted(sent, key=lambda each: (each.part.supplier or "", each.sent))
    ]
    columns = ["Supplier", "Order", "Customer", "Step", "Goes out", "Due back", "Waits for"]
    return _without_empty(pd.DataFrame(rows, columns=columns))


def centres_listed(plant: Plant, plan: Plan, work: pd.DataFrame) -> list[str]:
    """Those in a work table, and any that only lends or borrows people."""
    loans = (loan for loan in plan.lent if loan.period <= PERIODS_LISTED and round(loan.hours))
    names = {*work["Work centre"], *(at for x in loans for at in (x.from_centre, x.to_centre))}
    return [centre.name for centre in plant.work_centres if centre.name in names]


def period_totals(plant: Plant, plan: Plan, centre: str) -> dict[str, str]:
    """By the table's When: all the hours of a centre, for the head of its list."""
    totals = {}
    for row in plan.workforce:
        if row.work_centre == centre and row.period <= PERIODS_LISTED:
            listing, other = (
                sum(w.hours for w in work if (w.work_centre, w.period) == (centre, row.period))
                for work in (plan.schedule, plant.committed_workload)
            )
            words = hours(round(listing))
            words += f" and {hours(round(other))} of committed work" * bool(round(other))
            overtime = round(row.overtime_hours)
            words += f", with {hours(overtime)} of overtime" * bool(overtime)
            totals[period_name(plant.settings, row.period)] = "; ".join(
                [words, *_helpers(plant, plan, row)]
            )
    return totals


def _helpers(plant: Plant, plan: Plan, row: Staffing) -> Iterator[str]:
    """Who comes to help in the period, and who goes to help elsewhere."""
    capacities = capacities_of(plant)
    if hired_in := round(row.agency_hours):
        people = people_for(row.agency_hours, capacities[row.work_centre, row.period])
        yield f"{people} from the agency ({hours(hired_in)})"
    for loan in plan.lent:
        if loan.period == row.period and round(loan.hours):
            people = people_for(loan.hours, capacities[loan.from_centre, loan.period])
            if loan.to_centre == row.work_centre:
                yield f"{people} on loan from {loan.from_centre} ({hours(round(loan.hours))})"
            elif loan.from_centre == row.work_centre:
                yield f"{people} lent to {loan.to_centre} ({hours(round(loan.hours))})"


def _without_empty(table: pd.DataFrame) -> pd.DataFrame:
    optional = [name for name in ("Supplier", "Customer", "Waits for") if name in table]
    return table.drop(columns=[name for name in optional if not table[name].any()])


class _Steps:
    def __init__(self, plant: Plant, plan: Plan) -> None:
        self.parts = {part.key: part for part in in_sequence(parts_of(plant))}
        self._settings, self._spans = plant.settings, planned_spans(plant, plan)
        self._finishes = finishes_of(self._spans)
        self._orders = {order.name: order for order in plant.orders}
        self._bought = plan.bought
        self._hours = hours_by_activity(plan)
        self._depth: dict[PartKey, int] = {}  # the steps before it within its first period
        self._awaited: set[tuple[PartKey, int]] = set()
        for key, part in self.parts.items():
            start = self._spans[key][0] if key in self._spans else 0
            same = [each.key for each in self._before(part) if self._spans[each.key][-1] == start]
            self._depth[key] = 1 + max((self._depth[each] for each in same), default=-1)
            self._awaited.update((each, start) for each in same)

    def named(self, part: Part) -> tuple[str, str, str]:
        return part.order, self._orders[part.order].customer or "", part.name

    def due(self, part: Part) -> str:
        order = self._orders[part.order]
        due = end_label(self._settings, as_typed(self._settings, order)[1] or order.deadline)
        return due + " (late)" * (self._finishes.get(order.name, 0) > order.deadline)

    def left_after(self, work: ScheduledWork) -> float:
        worked = self._hours[work.order, work.part, work.work_centre]
        return sum((hours for period, hours in worked.items() if period > work.period), 0.0)

    def turn(self, work: ScheduledWork) -> tuple[int, bool, bool, int, str]:
        part, order = self.parts[work.order, work.part], self._orders[work.order]
        started = self._is_under_way(part, work.period)
        return (
            0 if started else self._depth[part.key],
            (part.key, work.period) not in self._awaited,
            not started,
            order.deadline,
            str(order.deadline_date or "~"),
        )

    def waits_for(self, part: Part, period: int) -> str:
        """What is not there today."""
        if self._is_under_way(part, period):
            return ""
        awaited = [f"{each.name} at {self._place(each)}" for each in self._before(part)]
        if part.release == period > 1:
            own = part.release > self._orders[part.order].release
            since = start_label(self._settings, period)
            awaited.append(f"{'material' if own else 'its release'}, {since}")
        return listed(awaited, _NAMED)

    def _is_under_way(self, part: Part, period: int) -> bool:
        return bool(part.hours_done) or self._spans[part.key][0] < period

    def _before(self, part: Part) -> list[Part]:
        keys = ((part.order, name) for name in part.after)
        return [self.parts[key] for key in keys if key in self._spans]

    def _place(self, part: Part) -> str:
        if part.key in self._bought:
            return part.supplier or "a supplier"
        return listed((activity.work_centre for activity in part.activities), _NAMED)
