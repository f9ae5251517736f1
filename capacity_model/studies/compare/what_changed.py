"""A what-if in one sentence: what was changed, what that costs, and why."""

from collections import defaultdict
from collections.abc import Iterator

from capacity_model.plan import Plan
from capacity_model.plant import Plant
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.costs import cost_components
from capacity_model.reports.results.differences import Difference
from capacity_model.reports.results.lateness import delays, delays_listed
from capacity_model.studies.compare.findings import Alternative, contrast
from capacity_model.studies.compare.levers import levers_and_cells
from capacity_model.studies.compare.words import effect, luck_in_words
from capacity_model.wording import counted, hours, listed, money

_SETTINGS = {
    "fixed capacity periods": "FC",
    "minimum employment periods": "ME",
    "gamma": "Gamma",
    "usual load": "Usual load",
    "no layoffs": "No layoffs",
    "hiring freeze": "Hiring freeze",
}
_INCLUDE = {"yes": "{} planned", "no": "{} left out", "auto": "{} optional"}


def what_changed(baseline: Alternative, other: Alternative) -> str:
    """Both must have a plan."""
    found = contrast(baseline, other)
    assert found is not None and baseline.plan is not None and other.plan is not None
    currency = other.plant.settings.currency
    changes = changes_in_words(baseline.plant, other.plant)
    sentence = f"With {changes}, the plan {effect(found, currency)}"
    if luck := luck_in_words(found, currency):
        return f"{sentence}. {luck}"
    if found.within_gap and round(found.change):
        sentence += ", which is too close to call"
    elif round(found.revenue):
        more = "more" if found.revenue > 0 else "less"
        sentence += f" for {money(abs(found.revenue), currency)} {more} revenue"
    reasons = list(_reasons(baseline.plant, baseline.plan, other.plant, other.plan))
    return f"{sentence}: it {listed(reasons[:2])}." if reasons else f"{sentence}."


def changes_in_words(before: Plant, after: Plant) -> str:
    levers, cells = levers_and_cells(before, after)
    phrases = [*levers, *map(_phrase, cells)]
    if len(phrases) > 3:
        phrases[2:] = [counted(len(phrases) - 2, "other change")]
    return listed(phrases) or "the same data"


def _phrase(change: Difference) -> str:
    if change.sheet == "Settings" and change.field in _SETTINGS:
        value = {"yes": "on", "no": "off", "blank": "off"}.get(change.after, f"at {change.after}")
        return f"{_SETTINGS[change.field]} {value}"
    if change.field == "include":
        return _INCLUDE[change.after].format(change.subject)
    return str(change).replace(f"{change.subject}: ", f"{change.subject}’s ", 1)


def _reasons(was: Plant, old: Plan, plant: Plant, new: Plan) -> Iterator[str]:
    """What the plan does differently: who waits, and then what moves the most money."""
    if lost := delays(old, new):
        yield f"delays {delays_listed(plant.settings, lost)}"
    elif gained := delays(new, old):
        yield f"speeds up {delays_listed(plant.settings, gained)}"
    before, after = cost_components(was, old), cost_components(plant, new)
    moved = {name: abs(after.get(name, 0) - before.get(name, 0)) for name in before | after}
    overtime = sum(r.overtime_hours for r in new.workforce)
    overtime -= sum(r.overtime_hours for r in old.workforce)
    agency = sum(r.agency_hours for r in new.workforce) - sum(r.agency_hours for r in old.workforce)
    lent = sum(loan.hours for loan in new.lent) - sum(loan.hours for loan in old.lent)
    bought = len(new.subcontracted) - len(old.subcontracted)
    declined = len(new.declined) - len(old.declined)
    if declined:
        yield f"declines {_more(declined, 'order', 'orders')}"
    reasons = [
        (moved["Payroll"] + moved["Hiring"] + moved["Firing"], _people(plant, old, new)),
        (moved["Overtime"], _hours("works", overtime, "overtime")),
        (moved["Subcontracting"], bought and f"buys in {_more(bought, 'part', 'parts')}"),
        (moved.get("Agency", 0), _hours("uses", agency, "from the agency")),
        (moved["Overtime"], _hours("lends", lent, "between work centres")),
    ]
    yield from (words for _, words in sorted(reasons, key=lambda pair: -pair[0]) if words)


def _hours(verb: str, change: float, what: str) -> str:
    words = f"{verb} {hours(abs(change))} {'more' if change > 0 else 'less'} {what}"
    return words if round(change) else ""


def _people(plant: Plant, old: Plan, new: Plan) -> str:
    """The widest gap in headcount, at the work centre whose headcount differs most."""
    before = old.employees
    gaps: dict[str, dict[int, float]] = defaultdict(dict)
    for row in new.workforce:
        if gap := round(row.employees - before.get((row.work_centre, row.period), 0), 2):
            gaps[row.work_centre][row.period] = gap
    if not gaps:
        return ""
    centre = max(gaps, key=lambda name: sum(map(abs, gaps[name].values())))
    period = max(gaps[centre], key=lambda at: abs(gaps[centre][at]))
    when = periods_in_words(plant.settings, [period])
    return f"has {_more(gaps[centre][period], 'person', 'people')} at {centre} in {when}"


def _more(change: float, one: str, many: str) -> str:
    word = "more" if change > 0 else "fewer"
    return counted(abs(change), f"{word} {one}", f"{word} {many}")
