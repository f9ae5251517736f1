"""What the bounds prove about a difference between two plans."""

from dataclasses import dataclass

from capacity_model.plan import Result


class ProvenRange:
    """The difference between the two best possible plans lies from `low` to `high`."""

    low: float
    high: float

    @property
    def exact(self) -> bool:
        """Both plans are the best possible, to within the smallest amount that is shown."""
        return self.high - self.low < 1

    @property
    def within_gap(self) -> bool:
        """The two ranges, from bound to objective, overlap: solver slack may be all there is."""
        return self.low <= 0 <= self.high and not self.exact


@dataclass(frozen=True, kw_only=True)
class AddedCost(ProvenRange):
    amount: float  # the difference of the two plans, so that its breakdown adds up to it
    share: float | None  # of the looser plant's objective
    low: float
    high: float


def added_cost(loose: Result | None, strict: Result | None) -> AddedCost | None:
    """What more work or a stricter rule adds to the objective. None unless both have a plan."""
    if not (loose and loose.plan and strict and strict.plan):
        return None
    before, after = loose.plan.objective, strict.plan.objective
    low = round((strict.lower_bound or 0.0) - before, 4)  # rounding error must prove nothing
    if strict.plan.overdue_finishes == loose.plan.overdue_finishes:
        low = max(0.0, low)  # it can save money only by making an overdue order wait
    high = 0.0 if strict is loose else after - (loose.lower_bound or 0.0)
    share = after / before - 1 if before else None
    return AddedCost(amount=after - before, share=share, low=low, high=high)
