"""The order book after some periods of a plan: what is finished, and what is left of the rest."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import date

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.finishes import planned_spans
from capacity_model.plant import (
    Dated,
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    Settings,
    as_typed,
    with_window,
)
from capacity_model.plant.demand import Part, parts_of

_NOISE = 2e-6  # a smaller share of an activity's hours is the solver's rounding error


class RolledBook:
    """`settings` are those of the plant after `elapsed` periods. Finished orders stay in it.

    No work is done on the `standing` orders, and the `still_open` ones do not lapse.
    """

    def __init__(
        self,
        plant: Plant,
        plan: Plan,
        elapsed: int,
        settings: Settings,
        standing: Collection[str],
        still_open: Collection[str],
    ) -> None:
        self._plant, self._plan, self._elapsed, self._settings = plant, plan, elapsed, settings
        self._spans = {k: s for k, s in planned_spans(plant, plan).items() if k[0] not in standing}
        self._started = {key for key, span in self._spans.items() if span[0] <= elapsed}
        self._ended = {key for key, span in self._spans.items() if span[-1] <= elapsed}
        self._bought = plan.bought & {*self._spans}
        self._left = self._hours_left()
        self.begun = {order for order, _ in self._started}
        self.finished: list[str] = []
        self.lapsed: list[str] = []
        self._sort_out()
        self.lapsed = [name for name in self.lapsed if name not in still_open]
        self._gone = set(self.lapsed)

    def orders(self) -> tuple[Order, ...]:
        return tuple(
            self._shifted(
                replace(o, status="Committed", include="yes", win_chance=None)
                if o.name in self.begun
                else o
            )
            for o in self._plant.orders
            if o.name not in self._gone
        )

    def order_parts(self) -> tuple[OrderPart, ...]:
        rows = {(row.order, row.part): self._shifted(row) for row in self._plant.order_parts}
        for part in parts_of(self._plant):
            row = rows.get(part.key) or OrderPart(order=part.order, part=part.name)
            if part.key in self._ended:
                row = replace(row, done=1.0, release=None, deadline=None)
                row = replace(row, release_date=None, deadline_date=None)
            elif part.key in self._bought:
                row = row if part.outside else replace(row, subcontract="always")
                if part.key in self._started:  # it is away
                    row = replace(row, lead_time=self._spans[part.key][-1] - self._elapsed - 1)
            if (ready := self._end_of_wait(part)) > max(part.release, self._elapsed + 1):
                row = with_window(self._settings, replace(row, release=ready - self._elapsed))
            rows[part.key] = row
        return tuple(
            row
            for (order, name), row in rows.items()
            if order not in self._gone and row != OrderPart(order=order, part=name)
        )

    def activities(self) -> tuple[OrderActivity, ...]:
        """A part in progress gets Remaining hours. One that has ended is Done as a whole."""
        rows = {(row.order, row.part, row.work_centre): row for row in self._plant.activities}
        for part in parts_of(self._plant):
            away = part.key in self._bought and part.key not in self._ended
            if away or (part.key not in self._started and not self._has_grown(part)):
                continue
            for activity in (*part.activities, *part.finished_activities):
                key = part.order, part.name, activity.work_centre
                blank = OrderActivity(order=part.order, part=part.name, work_centre=key[2])
                row = rows.get(key, blank)
                if row.remaining_hours and not activity.hours_done:
                    row = replace(row, hours=activity.hours)  # progress counts from this estimate
                left = None if part.key in self._ended else self._left.get(key, 0.0)
                if (row := replace(row, done=None, remaining_hours=left)) != blank:
                    rows[key] = row
                else:
                    rows.pop(key, None)
        return tuple(row for row in rows.values() if row.order not in self._gone)

    def work_ahead(self) -> list[ScheduledWork]:
        return [
            replace(work, period=work.period - self._elapsed)
            for work in self._plan.schedule
            if work.period > self._elapsed
            and (work.order, work.part, work.work_centre) in self._left
        ]

    def _hours_left(self) -> dict[tuple[str, str, str], float]:
        ahead: dict[tuple[str, str, str], float] = defaultdict(float)
        for work in self._plan.schedule:
            if work.period > self._elapsed:
                ahead[work.order, work.part, work.work_centre] += work.hours
        return {
            key: round(ahead[key], 9)
            for part in parts_of(self._plant)
            for activity in part.activities
            if part.key not in self._ended
            and ahead[key := (part.order, part.name, activity.work_centre)]
            > _NOISE * activity.hours
        }

    def _has_grown(self, part: Part) -> bool:
        return any(
            self._left.get((*part.key, each.work_centre), 0) > each.hours * (1 + 2 * _NOISE)
            for each in part.activities
        )

    def _sort_out(self) -> None:
        declined = self._plan.declined_orders
        parts = defaultdict(list)
        for part in parts_of(self._plant, excluded_too=True, finished_too=True):
            parts[part.order].append(part)
        for order in self._plant.orders:
            own = parts[order.name]
            to_do = [part for part in own if not part.finished and part.key not in self._ended]
            touched = order.name in self.begun or any(
                part.hours_done or (part.outside and part.finished) for part in own
            )
            passed = min([order.deadline, *(part.deadline for part in to_do)]) <= self._elapsed
            left_out = order.include == "no" or order.name in declined
            if not to_do and (touched or passed):
                self.finished.append(order.name)
            elif left_out and passed and not touched and order.status == "Proposal":
                self.lapsed.append(order.name)

    def _end_of_wait(self, part: Part) -> int:
        """A link out of a finished part binds nothing, so its Wait has to live on as a release."""
        if part.key in self._started:
            return 0
        ended = (key for name in part.after if (key := (part.order, name)) in self._ended)
        return max((self._spans[key][-1] + part.wait for key in ended), default=0)

    def _shifted(self, row: Dated) -> Dated:
        """A typed date stays, unless it would now narrow the window."""
        release, deadline = (
            p if p is None else p - self._elapsed for p in (row.release, row.deadline)
        )
        if isinstance(row, Order):
            release = max(1, release or 0)
        else:  # a part's own limits end when they have passed
            release, deadline = (p if p and p > 0 else None for p in (release, deadline))
        first, last = as_typed(self._plant.settings, row)
        dated = with_window(
            self._settings,
            row,
            release=first if isinstance(first, date) and release is not None else release,
            deadline=last if isinstance(last, date) and deadline is not None else deadline,
        )
        if (dated.release or 0) <= (release or 0) and (dated.deadline or 0) >= (deadline or 0):
            return dated
        return with_window(self._settings, row, release=release, deadline=deadline)
