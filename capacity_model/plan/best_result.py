"""What two solves of one plant know together."""

from collections.abc import Sequence
from dataclasses import replace

from capacity_model.plan import TIE, Plan, Result, Status


def handed_over(plan: Plan) -> Result:
    """For a checked plan that was not searched for, and so has no bound."""
    return Result(status="stopped", seconds=0, plan=plan)


def unproven(plan: Plan | None) -> Result | None:
    return None if plan is None else handed_over(plan)


def without_locks(result: Result) -> Result:
    """What a result that kept locks says of the plant itself: a plan, but no proof."""
    if not result.locked:
        return result
    status: Status = "stopped" if result.plan else "no_plan"
    return replace(result, status=status, lower_bound=None, reasons=(), repairs=(), locked=False)


def with_bound_of(result: Result, other: Result | None) -> Result:
    """The same plan, with the other's bound if that is higher and holds for it."""
    if not (result.plan and other and other.plan) or other.lower_bound is None:
        return result
    if other.plan.overdue_finishes != result.plan.overdue_finishes:
        return result
    bound = max(other.lower_bound, result.lower_bound or 0.0)
    return replace(result, lower_bound=min(bound, result.plan.objective))


def has_slack(result: Result | None) -> bool:
    """It has a plan, which is not proven to be the best."""
    return bool(result and result.plan and (result.gap is None or result.gap > TIE))


def is_draft(results: Sequence[Result]) -> bool:
    """Of the best of these plans: one search was cut short, and none ran its course."""
    searched = [result for result in results if result.plan and (result.draft or result.seconds)]
    return bool(searched) and all(result.draft for result in searched)


def best_of(known: Result | None, found: Result) -> Result:
    """The better plan and the higher bound. Running out of time undoes nothing that is known."""
    if known is None:
        return found
    if known.plan is None:
        says_less = found.plan is None and found.status != "infeasible"
        return known if known.status == "infeasible" and says_less else found
    if found.plan and found.plan.overdue_finishes != known.plan.overdue_finishes:
        return found if found.plan.rank < known.plan.rank else known  # the bounds do not mix
    plan = found.plan if found.plan and found.plan.beats(known.plan) else known.plan
    # Without a plan, a bound does not say for which finishes of the overdue orders it holds.
    offered = found.lower_bound if found.plan or not plan.overdue_finishes else None
    bounds = [bound for bound in (known.lower_bound, offered) if bound is not None]
    return replace(
        known,
        status="solved" if found.status == "solved" else known.status,
        seconds=(found.plan and found.seconds) or known.seconds,
        plan=plan,
        lower_bound=min(max(bounds), plan.objective) if bounds else None,
        hour_values=found.hour_values or known.hour_values,
        draft=is_draft([known, found]),
    )
