"""What has changed, and the price of changing little, in plain sentences that hold users' names."""

from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import people
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.lateness import delays_listed
from capacity_model.studies.keep_plan.findings import Changes
from capacity_model.studies.keep_plan.solving import Kept
from capacity_model.wording import counted, hours, listed, money, number

_NAMED = 4


def changes_in_words(changes: Changes) -> list[str]:
    """The cost comes last, and is always there."""
    settings = changes.settings
    shifts = {order: now - then for order, (then, now) in changes.finishes.items()}
    later = {order: shift for order, shift in shifts.items() if shift > 0}
    sooner = {order: -shift for order, shift in shifts.items() if shift < 0}
    groups = {
        "Finishing later": delays_listed(settings, later),
        "Finishing sooner": delays_listed(settings, sooner),
        "New in the plan": listed(changes.added, _NAMED),
        "No longer in the plan": listed(changes.dropped, _NAMED),
        **_people(changes),
        "Now bought": listed((f"{part} of {order}" for order, part in changes.now_bought), _NAMED),
        "Now made": listed((f"{part} of {order}" for order, part in changes.now_made), _NAMED),
    }
    lines = [f"{label}: {names}." for label, names in groups.items() if names]
    lines = lines or ["No finish, hire, layoff or bought part has changed."]
    if changes.hours_moved >= 0.5:
        share = changes.hours_moved / changes.hours_shared
        lines.append(f"Work in another period: {hours(changes.hours_moved)} ({share:.1%}).")
    return [*lines, _cost(changes)]


def price_in_words(plant: Plant, kept: Kept) -> str:
    if kept.price < 0.5:
        return "No cheaper plan was found, so keeping to the plan costs nothing."
    share = f" ({kept.price / cheapest:.2%})" if (cheapest := kept.cheapest.objective) else ""
    price = money(kept.price, plant.settings.currency)
    return f"Keeping to the plan costs {price}{share} more than the cheapest plan found."


def move_in_words(move: People) -> str:
    if not move:
        return "no change"
    return f"{'hire' if move > 0 else 'let go'} {counted(abs(move), 'person', 'people')}"


def _people(changes: Changes) -> dict[str, str]:
    def where(sign: int, more: int) -> str:
        """The largest first."""
        counts = {
            slot: count
            for slot, (then, now) in changes.moves.items()
            if (count := people(more * (max(0, sign * now) - max(0, sign * then)))) > 0
        }
        phrases = [
            f"{number(count)} at {centre} in {periods_in_words(changes.settings, [period])}"
            for (centre, period), count in sorted(counts.items(), key=lambda pair: -pair[1])
        ]
        if len(phrases) > _NAMED:
            return f"{number(sum(counts.values()))} in all, such as {listed(phrases[:2])}"
        return listed(phrases)

    return {
        f"{kind} {way}": where(sign, more)
        for kind, sign in (("Hires", 1), ("Layoffs", -1))
        for way, more in (("added", 1), ("dropped", -1))
    }


def _cost(changes: Changes) -> str:
    (then, now), currency = changes.costs, changes.settings.currency
    gap = f"which is {money(abs(now - then), currency)} {'more' if now > then else 'less'}"
    when = periods_in_words(changes.settings, changes.periods)
    line = f"Cost in {when}: {money(now, currency)}, {gap if round(now - then) else 'as before'}."
    if added := range(changes.periods.stop, changes.settings.periods + 1):
        beyond = money(changes.cost_beyond, currency)
        line += f" Planning for {periods_in_words(changes.settings, added)} too adds {beyond}."
    return line
