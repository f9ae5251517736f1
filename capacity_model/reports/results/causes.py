"""Why each late order is late. The sentences are plain text and hold users' names."""

from collections.abc import Sequence
from dataclasses import dataclass

from capacity_model.plan import LateOrder, Plan
from capacity_model.plan.full_speed import Spans
from capacity_model.plant import Order, Plant, Settings, as_typed
from capacity_model.plant.demand import Part
from capacity_model.reports.results.dates import end_label, start_label, stretch_in_words
from capacity_model.reports.results.waits import Wait, Waits
from capacity_model.wording import counted, listed, money

_NAMED = 3


@dataclass(frozen=True, kw_only=True)
class Cause:
    late: LateOrder
    customer: str | None
    due: str
    ends: str
    alone_finish: int  # if no other order needed the plan's people
    wait: Wait | None  # the longest; None if it ends at `alone_finish`
    why: str

    @property
    def work_centre(self) -> str | None:
        return self.wait.work_centre if self.wait else None


def late_causes(plant: Plant, plan: Plan) -> list[Cause]:
    """The dearest first, and then the latest."""
    if not plan.late:
        return []
    waits, orders = Waits(plant, plan), {order.name: order for order in plant.orders}
    return [
        _cause(plant.settings, waits, orders[late.order], late)
        for late in sorted(plan.late, key=lambda late: (-late.cost, -late.periods_late))
    ]


def cause_in_words(plant: Plant, cause: Cause) -> str:
    """For where there is no room for a table."""
    late, settings = cause.late, plant.settings
    whose = f" for {cause.customer}" if cause.customer else ""
    cost = f", which costs {money(late.cost, settings.currency)}" if late.cost else ""
    by = counted(late.periods_late, settings.period_length)
    return f"{late.order}{whose} is {by} late{cost}. {cause.why}"


def _cause(settings: Settings, waits: Waits, order: Order, late: LateOrder) -> Cause:
    spans = waits.alone(order.name)
    alone = max(span[-1] for span in spans.values())
    wait = waits.longest_wait(order.name) if alone < late.finish else None
    sentences = []
    if alone > order.deadline:
        sentences.append(_late_even_alone(settings, waits, order, spans))
    if wait:
        sentences.append(_waiting(settings, wait, also=bool(sentences)))
    return Cause(
        late=late,
        customer=order.customer,
        due=end_label(settings, as_typed(settings, order)[1] or order.deadline),
        ends=end_label(settings, late.finish),
        alone_finish=alone,
        wait=wait,
        why=" ".join(sentences),
    )


def _late_even_alone(settings: Settings, waits: Waits, order: Order, spans: Spans) -> str:
    chain, unit = waits.chain(order.name, spans), settings.period_length
    first, over = chain[0], spans[chain[-1].name][-1] - order.deadline
    if order.deadline < 1 and first.release == 1:
        return f"Already overdue, and even alone {_steps(settings, chain, spans)}."
    if first.release > max(1, order.release):
        until = start_label(settings, first.release)
        return f"Waits for material until {until}, and then {_steps(settings, chain, spans)}."
    away = [part for part in chain if waits.is_bought(part) and part.lead_time]
    if sum(part.lead_time for part in away) >= over:
        trips = (
            f"{part.supplier or 'a supplier'} ({part.name}, {counted(part.lead_time, unit)})"
            for part in away
        )
        return f"Waits for {listed(trips, _NAMED)}: {counted(over, unit)} late even alone."
    start = f"from {start_label(settings, first.release)}, " if first.release > 1 else ""
    return f"{counted(over, unit)} too long even alone: {start}{_steps(settings, chain, spans)}."


def _steps(settings: Settings, chain: Sequence[Part], spans: Spans) -> str:
    """For a sentence: "Cut → Weld take 5 weeks". A long chain names its ends and its longest."""
    longest = max(chain[1:-1], key=lambda part: len(spans[part.name]) + part.wait, default=None)
    names = [part.name if part in (chain[0], longest, chain[-1]) else "…" for part in chain]
    path = " → ".join(n for at, n in enumerate(names) if n != "…" or names[at - 1] != "…")
    periods = spans[chain[-1].name][-1] - chain[0].release + 1
    return f"{path} take{'s' * (len(chain) == 1)} {counted(periods, settings.period_length)}"


def _waiting(settings: Settings, wait: Wait, *, also: bool) -> str:
    where = f"at {wait.work_centre}, {stretch_in_words(settings, wait.periods)}"
    if wait.behind:
        return f"{'Also waits' if also else 'Waits'} {where}, behind {listed(wait.behind, _NAMED)}."
    return f"{'Also gets' if also else 'Gets'} fewer hours than it could {where}."
