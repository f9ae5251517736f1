"""Each order and part on the calendar: what is done, when it is worked, due and finished."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import pandas as pd

from capacity_model.plan import Plan
from capacity_model.plan.finishes import PartKey, in_sequence, may_run_late, planned_spans
from capacity_model.plant import Order, OrderPart, OrderStatus, Plant, Settings, as_typed
from capacity_model.plant.demand import Part, parts_of
from capacity_model.plant.periods import period_label
from capacity_model.reports.results.causes import Cause
from capacity_model.reports.results.dates import end_label
from capacity_model.reports.results.lateness import days_over
from capacity_model.wording import counted

Outcome = Literal["made", "bought", "declined", "finished"]
Awaited = Literal["Waits for hours", "Waits for material", "Wait between steps"]


@dataclass(frozen=True, kw_only=True)
class Timing:
    """An order or a part. `deadline` is the period in which it is due, which may have passed."""

    name: str
    status: OrderStatus
    outcome: Outcome
    release: int
    deadline: int
    due: int | date  # the deadline as it was typed
    worked: tuple[int, ...]  # in-house
    effort: tuple[float, ...]  # the hours in each of those periods
    away: tuple[int, ...]  # with a supplier, from when it goes out to when it is back
    hours: float  # in-house, still to work
    done: float  # the share of its hours that is worked before period 1
    start: int | None
    finish: int | None
    days_over: int  # by which the period of its finish outlasts a typed date
    after: tuple[str, ...] = ()
    wait: int = 0
    customer: str | None = None
    supplier: str | None = None  # of a part that is bought
    waits: tuple[tuple[Awaited, int], ...] = ()  # of a part: the periods in which it stands still

    @property
    def periods_late(self) -> int:
        return 0 if self.finish is None else max(0, self.finish - self.deadline)


def order_timings(plant: Plant, plan: Plan) -> list[Timing]:
    """The included and optional orders, earliest release first."""
    planned = _Planned(plant, plan)
    return [
        planned.timing(order.name, order, planned.parts[order.name], order, order.release)
        for order in sorted(plant.orders, key=lambda order: (order.release, order.deadline))
        if order.include != "no"
    ]


def part_timings(plant: Plant, plan: Plan, name: str) -> list[Timing]:
    planned = _Planned(plant, plan)
    order = next(row for row in plant.orders if row.name == name)
    own = {row.part: row for row in plant.order_parts if row.order == name}

    def due_by(part: Part) -> Order | OrderPart:
        row = own.get(part.name)
        binds = row and row.deadline and 1 <= row.deadline <= order.deadline
        return row if row and binds else order

    parts = sorted(planned.parts[name], key=lambda part: not part.finished)
    timings = [
        planned.timing(part.name, order, [part], due_by(part), part.release, part.after, part.wait)
        for part in parts
    ]
    if not any(each.after or each.periods_late for each in timings):
        return timings  # with room to spare and nothing to follow, a part is not kept waiting
    finishes = {each.name: each.finish for each in timings if each.finish}
    return [replace(each, waits=_waits(order, each, finishes)) for each in timings]


def _waits(order: Order, part: Timing, finishes: dict[str, int]) -> tuple[tuple[Awaited, int], ...]:
    before = max((finishes[name] for name in part.after if name in finishes), default=0)

    def awaited(period: int) -> Awaited:
        if before and period < before + part.wait:
            return "Wait between steps"
        return "Waits for material" if period < part.release else "Waits for hours"

    periods = range(max(order.release, before + 1), part.finish or 0)
    return tuple((awaited(p), p) for p in periods if p not in (*part.worked, *part.away))


def standing(settings: Settings, timing: Timing) -> str:
    """How the finish compares with the due date: "On time", "2 months late" and so on."""
    if timing.finish is None:
        return {"declined": "Declined", "finished": "Done"}.get(timing.outcome, "No work")
    if timing.periods_late:
        return f"{counted(timing.periods_late, settings.period_length)} late"
    return f"May be {counted(timing.days_over, 'day')} late" if timing.days_over else "On time"


def finish_table(plant: Plant, plan: Plan) -> pd.DataFrame:
    """Each order's due date against its finish, the latest first."""
    timings = sorted(order_timings(plant, plan), key=lambda t: (-t.periods_late, -t.days_over))
    table = _table(plant.settings, "Order", timings)
    if any(each.customer for each in timings):
        table.insert(1, "Customer", [each.customer or "" for each in timings])
    if locked := {order.name for order in plant.orders if order.locked}:
        table["Locked"] = ["yes" * (each.name in locked) for each in timings]
    if costs := {row.order: row.cost for row in plan.late if row.cost}:
        table["Cost of lateness"] = table["Order"].map(costs)
    return table


def late_table(causes: Sequence[Cause]) -> pd.DataFrame:
    table = pd.DataFrame(
        [(c.late.order, c.customer or "", c.due, c.ends, c.late.cost, c.why) for c in causes],
        columns=["Order", "Customer", "Due", "Ends", "Costs", "Why"],
    )
    return table.drop(columns=[name for name in ("Customer", "Costs") if not table[name].any()])


def part_table(settings: Settings, timings: Sequence[Timing]) -> pd.DataFrame:
    table = _table(settings, "Part", timings)
    if any(len(each.away) > 1 or each.supplier for each in timings):
        table["At a supplier"] = [trip_in_words(settings, each) for each in timings]
    if any(each.after for each in timings):
        table["After"] = [link_in_words(settings, each) for each in timings]
    return table


def trip_in_words(settings: Settings, part: Timing) -> str:
    if not part.away:
        return ""
    out, back = (period_label(settings, period) for period in (part.away[0], part.away[-1]))
    return f"{f'{part.supplier}: out' if part.supplier else 'Out'} {out}, back {back}"


def link_in_words(settings: Settings, timing: Timing) -> str:
    wait = f", then wait {counted(timing.wait, settings.period_length)}" if timing.wait else ""
    return f"{'; '.join(timing.after)}{wait}" if timing.after else ""


def is_live(plant: Plant) -> bool:
    """Whether finishes are worth a table: something is dated, linked, begun or may be late."""
    return (
        may_run_late(plant)
        or any(row.deadline_date for rows in (plant.orders, plant.order_parts) for row in rows)
        or any(
            part.after or part.hours_done or part.lead_time
            for part in parts_of(plant, finished_too=True)
        )
    )


def _table(settings: Settings, noun: str, timings: Sequence[Timing]) -> pd.DataFrame:
    rows = [
        (
            each.name,
            each.done,
            each.hours,
            end_label(settings, each.due),
            "" if each.finish is None else end_label(settings, each.finish),
            standing(settings, each),
        )
        for each in timings
    ]
    table = pd.DataFrame(rows, columns=[noun, "Done", "Hours to work", "Due", "Finish", "Standing"])
    return table if table["Done"].any() else table.drop(columns="Done")


class _Planned:
    """A plan, indexed by order and part."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        self.parts: dict[str, list[Part]] = defaultdict(list)
        for part in in_sequence(parts_of(plant, finished_too=True)):
            if not part.finished or part.hours_done or part.outside:  # 0 hours make no part
                self.parts[part.order].append(part)
        self._settings = plant.settings
        self._spans = planned_spans(plant, plan)
        self._bought = plan.bought
        self._declined = plan.declined_orders
        self._hours: dict[PartKey, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for work in plan.schedule:
            self._hours[work.order, work.part][work.period] += work.hours

    def timing(
        self,
        name: str,
        order: Order,
        parts: Sequence[Part],
        due_by: Order | OrderPart,
        release: int,
        after: tuple[str, ...] = (),
        wait: int = 0,
    ) -> Timing:
        spans = {part.key: self._spans[part.key] for part in parts if part.key in self._spans}
        worked = _sorted(p for key in spans for p in self._hours[key] if p in spans[key])
        away = _sorted(p for key, span in spans.items() if key in self._bought for p in span)
        finish = max((span[-1] for span in spans.values()), default=None)
        done, left = sum(part.hours_done for part in parts), sum(part.hours for part in parts)
        due = as_typed(self._settings, due_by)[1]
        assert due is not None and due_by.deadline is not None
        outcome: Outcome = "bought" if away and not worked else "made"
        if order.name in self._declined:
            outcome = "declined"
        elif parts and finish is None:
            outcome = "finished"
        return Timing(
            name=name,
            status=order.status,
            outcome=outcome,
            release=max(1, release),
            deadline=due_by.deadline,
            due=due,
            worked=worked,
            effort=tuple(sum(self._hours[key].get(p, 0.0) for key in spans) for p in worked),
            away=away,
            hours=sum(sum(self._hours[part.key].values()) for part in parts),
            done=1.0 if outcome == "finished" else done and done / (done + left),
            start=min((span[0] for span in spans.values()), default=None),
            finish=finish,
            days_over=0 if finish is None else days_over(self._settings, due_by, finish),
            after=after,
            wait=wait,
            customer=order.customer,
            supplier=parts[0].supplier if outcome == "bought" else None,
        )


def _sorted(periods: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(set(periods)))
