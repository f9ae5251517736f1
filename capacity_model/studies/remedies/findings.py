"""What each change saves once it is planned, or the rate at which it breaks even."""

from collections.abc import Iterable
from concurrent.futures import CancelledError, Executor
from contextlib import suppress
from dataclasses import dataclass, replace

from capacity_model.plan import Plan, Result, SolveOptions
from capacity_model.plan.best_result import handed_over
from capacity_model.plan.check import carried_over
from capacity_model.plan.costing import recosted
from capacity_model.plant import Plant
from capacity_model.studies.remedies.candidates import Candidate, candidates
from capacity_model.studies.tasks import find_plan

_PATIENCE = 0.3
_PAID_FOR = {
    "agency_cost": "agency_hours",
    "overtime_cost": "overtime_hours",
    "hiring_cost": "hired",
}


@dataclass(frozen=True)
class Remedy:
    change: Candidate
    result: Result

    @property
    def plan(self) -> Plan:
        assert self.result.plan is not None
        return self.result.plan

    def saving(self, before: Plan) -> float:
        """Where a rate is missing, before it is paid."""
        return before.objective - (self.at_rate(0) if self.change.missing else self).plan.objective

    def break_even(self, before: Plan) -> tuple[float, float]:
        """The missing rate below which the change pays, and for how many hours or people.

        That is this plan's, or the same schedule's with cheap hours in place of the overtime.
        """
        rate = getattr(self._centre(), self.change.missing)
        rivals = ((rate, self.plan), (0.0, self.at_rate(0).plan))
        return max(
            (
                (paid + (before.objective - plan.objective) / amount, amount)
                for paid, plan in rivals
                if (amount := self._amount(plan))
            ),
            default=(0.0, 0.0),
        )

    def at_rate(self, rate: float) -> "Remedy":
        """The same schedule, with the missing rate given."""
        change = self.change
        plant = change.plant.with_work_centre(change.centre, **{change.missing: float(rate)})
        result = handed_over(recosted(plant, self.plan))
        return Remedy(replace(change, plant=plant, missing=""), result)

    def _centre(self) -> object:
        return next(c for c in self.change.plant.work_centres if c.name == self.change.centre)

    def _amount(self, plan: Plan) -> float:
        own = (row for row in plan.workforce if row.work_centre == self.change.centre)
        return sum(getattr(row, _PAID_FOR[self.change.missing]) for row in own)


def plan_remedies(
    executor: Executor, plant: Plant, result: Result, options: SolveOptions
) -> list[Remedy]:
    """Each candidate that has a plan. After Stop, those that had one by then."""
    tasks = [
        (each, executor.submit(find_plan, each.plant, options, result.plan, patience=_PATIENCE))
        for each in candidates(plant, result)
    ]
    remedies = []
    for change, task in tasks:
        with suppress(CancelledError):
            if (found := task.result()).plan:
                remedies.append(Remedy(change, found))
    return remedies


def those_that_pay(plant: Plant, plan: Plan, remedies: Iterable[Remedy]) -> list[Remedy]:
    """The best first, and those with a missing rate last.

    A plan that is as good without its change was only luckier, and is left out.
    """

    def pays(remedy: Remedy) -> bool:
        new = (remedy.at_rate(0) if remedy.change.missing else remedy).plan
        unchanged = carried_over(plant, remedy.plan)
        rivals = filter(None, (plan, unchanged))
        return all(new.rank < (each.overdue_finishes, each.objective - 0.5) for each in rivals)

    return sorted(filter(pays, remedies), key=lambda r: (bool(r.change.missing), r.plan.rank))
