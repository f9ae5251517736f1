"""What putting an order on time takes, in plain sentences that hold users' names."""

from collections import defaultdict

from capacity_model.plan import Plan, Result
from capacity_model.plant import Plant
from capacity_model.plant.sources import PAID_SOURCES
from capacity_model.reports.results.dates import end_in_words, stretch_in_words
from capacity_model.reports.results.lateness import delays, delays_listed
from capacity_model.reports.results.proof import gap_in_words
from capacity_model.studies.on_time.solving import Cure
from capacity_model.studies.proven_range import added_cost
from capacity_model.wording import counted, hours, listed, money

_HELD = "must end by"
_NAMED = 3
_LEAST_HOURS = 0.5


def cure_in_words(plant: Plant, current: Result, cure: Cure) -> list[str]:
    """The first sentence is the answer."""
    assert current.plan is not None
    before, name, settings = current.plan, cure.order, plant.settings
    late = next(row for row in before.late if row.order == name)
    obstacles = [f"In the way: {reason.message}" for reason in cure.in_the_way[:1]]
    obstacles += [f"Locked, and so not moved: {listed(cure.locks, _NAMED)}."] * bool(cure.locks)
    hopeless = cure.proven or cure.in_the_way or late.deadline < 1
    no = f"{name} cannot be on time." if hopeless else f"No plan was found with {name} on time."
    ends = end_in_words(settings, cure.finish)
    earliest = f"The earliest {'is' if cure.proven else 'found is'} {ends}"
    if cure.result is None or cure.result.plan is None:
        return [f"{no} {earliest}, as planned.", *obstacles]
    after = cure.result.plan
    extra = round(after.objective - before.objective)
    amount = money(abs(extra), settings.currency)
    price = f"for {amount} more." if extra > 0 else "at no extra cost."
    price += f" The search even came upon a plan that is {amount} cheaper." * (extra < 0)
    on_time = cure.finish == late.deadline
    answer = f"{name} can be on time, {price}" if on_time else f"{no} {earliest}, {price}"
    slips = delays_listed(settings, delays(before, after))
    return [
        answer,
        *_means(plant, before, after),
        f"Later instead: {slips}." if slips else "No other order is made late, or later.",
        *obstacles,
        *(f"{name} is then unlocked." for o in plant.orders if o.name == name and o.locked),
        *(["This plan is a draft."] * cure.result.draft),
    ]


def change_in_words(plant: Plant, cure: Cure) -> str:
    """For Undo."""
    return f"{cure.order} {_HELD} {end_in_words(plant.settings, cure.finish)}"


def is_a_cure(change: str | None) -> bool:
    return f" {_HELD} " in (change or "")


def how_sure(plant: Plant, current: Result, cure: Cure) -> list[str]:
    assert cure.result is not None and cure.result.plan and current.plan
    extra = added_cost(current, cure.result)
    alike = current.plan.overdue_finishes == cure.result.plan.overdue_finishes
    if not (extra and alike) or cure.result.draft or None in (current.gap, cure.result.gap):
        return [gap_in_words(plant, cure.result)]
    low, high = (money(max(0.0, end), plant.settings.currency) for end in (extra.low, extra.high))
    proven = f"is proven to be {low}" if low == high else f"lies between {low} and {high}"
    return [
        "The figure is what Apply does to this plan’s cost, with the lateness that it saves.",
        f"Between the best possible plans, the extra cost {proven}.",
    ]


def _means(plant: Plant, before: Plan, after: Plan) -> list[str]:
    """The hours, people and parts that are added."""
    was = {(row.work_centre, row.period): row for row in before.workforce}
    found = []
    for source in PAID_SOURCES:
        added: dict[str, dict[int, float]] = defaultdict(dict)
        for row in after.workforce:
            more = source.hours(row) - source.hours(was[row.work_centre, row.period])
            added[row.work_centre][row.period] = more
        net = {centre: sum(by_period.values()) for centre, by_period in added.items()}
        places = [
            f"{hours(round(net[centre]))} at {centre} ({stretch_in_words(plant.settings, periods)})"
            for centre in sorted(net, key=lambda centre: -net[centre])
            if net[centre] > _LEAST_HOURS
            and (periods := [p for p, more in added[centre].items() if more > _LEAST_HOURS])
        ]
        found += [f"More {source.name}: {listed(places, _NAMED)}."] if places else []
    hires = sum(row.hired - was[row.work_centre, row.period].hired for row in after.workforce)
    if hires > 0:
        found.append(f"More hires: {counted(hires, 'person', 'people')}.")
    if bought := [part for part in after.subcontracted if part not in before.subcontracted]:
        found.append(f"Now bought: {listed((f'{p.part} of {p.order}' for p in bought), _NAMED)}.")
    if declined := [row.order for row in after.declined if row not in before.declined]:
        found.append(f"Now declined: {listed(declined, _NAMED)}.")
    return found
