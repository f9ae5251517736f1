"""What each Gamma of a sweep costs beyond the lowest, and which plan to choose."""

from capacity_model.plan import Plan
from capacity_model.plant import Plant
from capacity_model.reports.results.lateness import delays, delays_listed
from capacity_model.reports.results.risk import Distribution
from capacity_model.reports.results.risk_words import chance, interval_in_words
from capacity_model.studies.proven_range import AddedCost, added_cost
from capacity_model.studies.sweep.findings import Point, Sweep
from capacity_model.studies.sweep.gammas import full_protection
from capacity_model.wording import money

ACCEPTED_RISK = 0.05  # until the planner says otherwise


def extra_cost(sweep: Sweep, point: Point) -> AddedCost | None:
    """Over the lowest Gamma with a plan. None unless the point has one."""
    return added_cost(sweep.planned[0][0].result, point.result) if point.result.plan else None


def recommended(sweep: Sweep, distribution: Distribution, accepted: float) -> Point | None:
    """The cheapest plan whose estimated risk of any overload is at most `accepted`."""
    return _cheapest(
        [pair for pair in sweep.planned if pair[0].risks[distribution].probability <= accepted],
        distribution,
    )


def advice(plant: Plant, sweep: Sweep, distribution: Distribution, accepted: float) -> list[str]:
    """The recommendation, then the sentences that say how sure it is."""
    if not sweep.planned:
        proven = sweep.points and all(each.result.status == "infeasible" for each in sweep.points)
        if proven and not sweep.waiting:
            return ["No Gamma of this sweep has a possible plan."]
        return ["No plan has been found yet."]
    limit = f"{accepted * 100:.6g}%"
    point = recommended(sweep, distribution, accepted)
    if point is None:
        last = sweep.planned[-1][0].gamma
        untried = distribution == "uniform" and last == sweep.gammas[-1] < full_protection(plant)
        return _none_meets(sweep, distribution, limit) + ["Try a higher Gamma."] * untried
    risk = point.risks[distribution]
    alike = len({plan.overdue_finishes for _, plan in sweep.planned}) == 1
    best = "cheapest plan found" if alike else "best plan found, overdue orders first,"
    sentences = [
        f"{point.name} gives the {best} with a risk of at most {limit}.",
        f"Its chance of any overload is {chance(risk.probability)} ({interval_in_words(risk)}).",
    ]
    if risk.interval[1] > accepted:
        sure = [
            pair for pair in sweep.planned if pair[0].risks[distribution].interval[1] <= accepted
        ]
        safer = _cheapest(sure, distribution)
        instead = f"; that of {safer.name} does not" if safer else ""
        sentences.append(f"That range reaches above {limit}{instead}.")
    return sentences + _price(plant, sweep, point)


def _cheapest(planned: list[tuple[Point, Plan]], distribution: Distribution) -> Point | None:
    """Among those that finish the overdue orders soonest.

    Of several values that share a plan, the highest: planning again keeps its protection.
    """

    def rank(pair: tuple[Point, Plan]) -> tuple[tuple[int, ...], float, float, float]:
        point, plan = pair
        risk = point.risks[distribution].probability
        return plan.overdue_finishes, round(plan.objective, 4), risk, -point.gamma

    return min(planned, key=rank)[0] if planned else None


def _none_meets(sweep: Sweep, distribution: Distribution, limit: str) -> list[str]:
    safest = min(
        (point for point, _ in sweep.planned), key=lambda each: each.risks[distribution].probability
    )
    risk = safest.risks[distribution]
    return [
        f"No plan found has a risk of at most {limit}.",
        f"The safest is that of {safest.name}: its chance of any overload is "
        f"{chance(risk.probability)} ({interval_in_words(risk)}).",
    ]


def _price(plant: Plant, sweep: Sweep, point: Point) -> list[str]:
    currency, base = plant.settings.currency, sweep.planned[0][0]
    extra, plan = extra_cost(sweep, point), point.result.plan
    assert extra is not None and plan is not None
    counting = "Counting the prices of declined orders, it" if declines_orders(sweep) else "It"
    costs = f"{counting} costs {money(plan.objective, currency)}"
    if point is base:
        return [f"{costs}."]
    share = f" ({abs(extra.share):.2%})" if extra.share else ""
    more = (
        f"{money(abs(extra.amount), currency)}{share} {'more' if extra.amount > 0 else 'less'} than"
    )
    if round(extra.amount) or extra.exact:
        than = more if round(extra.amount) else "the same as"
        sentences = [f"{costs}, which is {than} at {base.name}."]
    else:
        sentences = [f"{costs}, with no clear difference from {base.name}."]
    if lost := delays(sweep.planned[0][1], plan):
        sentences.append(f"It makes orders later: {delays_listed(plant.settings, lost)}.")
    if extra.within_gap and round(extra.amount):
        sentences.append("That is too close to call.")
    return sentences


def how_sure(plant: Plant, sweep: Sweep, point: Point | None) -> list[str]:
    """The proven range of a point's extra cost. Nothing, where it is exact."""
    extra, currency = point and extra_cost(sweep, point), plant.settings.currency
    if not extra or extra.exact:
        return []
    span = f"between {money(extra.low, currency)} and {money(extra.high, currency)}"
    return [f"With the best possible plans the extra cost lies {span}."]


def declines_orders(sweep: Sweep) -> bool:
    return any(plan.declined for _, plan in sweep.planned)
