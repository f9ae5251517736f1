"""The advice in sentences. They are plain text and hold users' names."""

from collections.abc import Mapping

from capacity_model.plant import Plant
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.headlines import percent
from capacity_model.studies.bids.findings import (
    Future,
    Outlook,
    Rule,
    RuleOfThumb,
    moves,
    running_out,
    swings,
)
from capacity_model.studies.bids.futures import (
    Headcount,
    chances_of,
    open_bids,
    period_to_decide,
)
from capacity_model.wording import counted, listed, money, number

HOW_TO_BEGIN = (
    "No included proposal has a Win chance, so there is only one future. Give each open bid its "
    "chance of being won, such as 40%."
)
RULES: dict[Rule, str] = {
    "all": "all bids",
    "none": "no bids",
    "weighted": "their weighted hours",
}
_NAMED = 3
_NOISE = 1e-9


def chance(share: float) -> str:
    """Never rounded to nothing, or to certainty."""
    if _NOISE < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - _NOISE else f"{share:z.0%}"


def advice(plant: Plant, outlook: Outlook) -> list[str]:
    """The first sentence is the answer."""
    if outlook.now is None:
        return [_no_advice(outlook)]
    cost = money(outlook.expected_cost or 0.0, plant.settings.currency)
    among = " where there is a plan" if outlook.without_plan else ""
    sentences = [_what_to_do(plant, outlook, outlook.now), f"Expect a cost of {cost}{among}."]
    sentences += [risks(outlook), *filter(None, [matters_most(plant, outlook)])]
    if run_out := running_out(plant, outlook):
        sentences.append(
            f"The cost counts on letting go {_people(run_out)} only because the order book runs "
            "out. If you expect other orders, give a Usual load on Decisions."
        )
    return sentences


def _no_advice(outlook: Outlook) -> str:
    total = len(outlook.futures)
    if outlook.waiting or outlook.planned:
        planned = f"{total - outlook.waiting} of {counted(total, 'future')} planned"
        return f"There is no advice yet: {planned}."
    if all(future.hopeless for future in outlook.futures):
        return "No future has a plan, whoever is hired."
    return "No plan was found for any future. Allow more time for each."


def _what_to_do(plant: Plant, outlook: Outlook, now: Headcount) -> str:
    if (period := period_to_decide(plant)) is None:
        return "The headcount is fixed in every period, so there is nobody to hire."
    when, changes = periods_in_words(plant.settings, [period]), moves(plant, now)
    hires = {centre: count for centre, count in changes.items() if count > 0}
    run_out = running_out(plant, outlook)
    layoffs = {at: -count for at, count in changes.items() if count < 0 and at not in run_out}
    sentence = f"Hire {_people(hires)} for {when} now" if hires else f"Hire nobody for {when}"
    if layoffs:
        sentence += f", and let go {_people(layoffs)}"
    for swing in swings(plant, outlook):
        extra = zip(plant.work_centres, map(round, swing.peaks), strict=True)
        if held := {centre.name: count for centre, count in extra if count > 0}:
            joint = ". Hold" if layoffs else ", and hold"
            more = _people(held, "more" if hires else "")
            return f"{sentence}{joint} {more} until {swing.bid} is decided."
    return f"{sentence}."


def _people(counts: Mapping[str, float], noun: str = "") -> str:
    total = sum(counts.values())
    people = f"{number(total)} {noun}" if noun else counted(total, "person", "people")
    if len(counts) == 1:
        return f"{people} at {next(iter(counts))}"
    largest = sorted(counts.items(), key=lambda pair: -pair[1])
    return f"{people} ({listed((f'{number(n)} at {centre}' for centre, n in largest), _NAMED)})"


def moves_in_words(plant: Plant, now: Headcount) -> str:
    changes = (
        f"{centre} {count:+,}".replace(" -", " −") for centre, count in moves(plant, now).items()
    )
    return listed(changes, 5) or "No change"


def risks(outlook: Outlook) -> str:
    anyway, every = outlook.late_anyway, f"every {'sampled ' * outlook.sampled}future"
    found = [
        f"{chance(share)} that {what}"
        for share, what in (
            (outlook.no_plan, "the work has no plan"),
            (0 if anyway else outlook.late, "an order is late"),
        )
        if share
    ]
    sentences = [f"The chance is {', and '.join(found)}."] if found else []
    if anyway:
        verb, among = "is" if len(anyway) == 1 else "are", " with a plan" * bool(outlook.no_plan)
        further = [f"{order} ({chance(share)})" for order, share in outlook.at_risk.items()]
        sentences += [
            f"{listed(anyway, _NAMED)} {verb} late in {every}{among}.",
            f"Also at risk: {listed(further, _NAMED)}."
            if further
            else "No other order is at risk.",
        ]
    return " ".join(sentences) or f"In {every} the work fits, and no order is late."


def matters_most(plant: Plant, outlook: Outlook) -> str | None:
    if len(ranked := swings(plant, outlook)) < 2:
        return None
    top = ranked[0]
    people, currency = round(top.people), plant.settings.currency
    adds = [
        f"{round(top.no_plan * 100)} points to the chance of no plan" * (top.no_plan >= 0.005),
        f"{counted(people, 'person', 'people')} on average" * (people > 0),
        f"{_about(top.cost, currency)} of cost" * (top.cost >= 0.5),
    ]
    if not any(adds):
        return None
    return f"{top.bid} matters most: winning it adds about {listed(filter(None, adds))}."


def saving(plant: Plant, outlook: Outlook, rule: RuleOfThumb) -> str:
    """What the advice gains over a rule of thumb."""
    if rule.now is None:
        return "That guess has no plan itself"
    if rule.now == outlook.now:
        return "Nothing: the same headcount"
    if rule.no_plan > outlook.no_plan + _NOISE or rule.objective is None:
        return f"A lower chance of no plan: {chance(outlook.no_plan)}, not {chance(rule.no_plan)}"
    ours = outlook.objective or 0.0
    saved = money(rule.objective - ours, plant.settings.currency)
    if rule.objective - ours < -0.5:
        return f"{saved}, but overdue orders finish sooner"
    if rule.lower_bound is not None and rule.objective - rule.lower_bound < 0.5:
        return saved
    proven = rule.lower_bound is not None and rule.lower_bound > ours
    about = f"About {_about(rule.objective - ours, plant.settings.currency)}"
    return about if proven else f"{about}, too close to prove"


def _about(amount: float, currency: str | None) -> str:
    return money(float(f"{amount:.2g}"), currency)


def future_name(plant: Plant, future: Future, most: int | None = None) -> str:
    bids = chances_of(plant)
    lost = [bid for bid in bids if bid not in future.won]
    if not lost or not future.won:
        return "No bid won" if not future.won else "All bids won"
    if len(lost) < len(future.won):
        return f"All won but {listed(lost, most)}"
    return f"Only {listed(future.won, most)} won"


def why_no_plan(plant: Plant, future: Future) -> str:
    assert future.result is not None
    if future.hopeless:
        cause = "no headcount gives it a plan"
    elif future.result.status == "infeasible":
        cause = "it has no plan with the advised headcount"
    else:
        cause = "no plan was found in the time allowed, though there may be one"
    reasons = [reason.message for reason in future.result.reasons]
    more = [f"There are {len(reasons) - _NAMED} more such reasons."] * (len(reasons) > _NAMED + 1)
    name = f"{future_name(plant, future, 8)} ({chance(future.weight)})"
    return " ".join([f"{name}: {cause}.", *reasons[: _NAMED + 1 - len(more)], *more])


def how_sure(plant: Plant, outlook: Outlook) -> list[str]:
    count, bids = len(outlook.futures), len(open_bids(plant))
    if outlook.sampled:
        sentences = [
            f"{counted(bids, 'bid')} can turn out in 2 to the power of {bids} ways. A sample of "
            f"{count:,} was planned, in which each bid is won about as often as its chance says. "
            "The figures are estimates, and a rare future may be missing."
        ]
    else:
        sentences = [f"Every future was planned, {count:,} in all, each at its exact weight."]
    if outlook.now is None:
        return sentences
    if outlook.exact:
        sentences.append("It is proven that no other headcount does better in these futures.")
    elif outlook.now and outlook.finished and outlook.tried == 1:
        sentences.append(
            "Each future, planned on its own, chose this same headcount. Those plans are not "
            "proven to be the best, so neither is the advice."
        )
    elif outlook.now:
        sentences.append(
            f"The advice is the best of {counted(outlook.tried, 'headcount')} tried in all of "
            "them: the median of what each future would choose, those of the rules of thumb, and "
            "others nearby. It is not proven to be the best of all."
        )
    ours, bound = outlook.objective, outlook.foresight_bound
    if ours and bound is not None and ours - bound >= 0.5:
        most = money(ours - bound, plant.settings.currency)
        sentences.append(
            f"By each future’s own proven bound, even knowing the outcome today would save at "
            f"most {most} ({percent((ours - bound) / ours)})."
        )
    elif bound is not None:
        sentences.append("Knowing the outcome today would save nothing.")
    if any(plan.declined for _, plan in outlook.planned):
        sentences.append("Savings count the Price of an order that a plan declines as a cost.")
    later = "Bids are taken to be independent, and to be decided in time for all else to adapt."
    return [*sentences, later]
