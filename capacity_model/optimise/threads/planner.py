"""Runs the prover and the finder, gathers what they find, and decides when to stop."""

from collections.abc import Iterable
from copy import copy
from time import monotonic

from capacity_model.optimise.clock import Clock
from capacity_model.optimise.exact import TINY, hardness
from capacity_model.optimise.incumbent import Incumbent, Standing
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.rules.program import SolverFailure
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.optimise.search.sooner import brought_forward
from capacity_model.optimise.search.staffing import restaff
from capacity_model.optimise.threads.finder import Finder
from capacity_model.optimise.threads.partner import Message, Setting, Stop
from capacity_model.optimise.threads.prover import Prover
from capacity_model.optimise.threads.stopping import StopRule, never
from capacity_model.optimise.threads.team import Member, Stamped, Team
from capacity_model.plan import Plan, Result, plan_in
from capacity_model.plan.check import carried_over

_MOST_TIDYING = 4  # rounds, as each of its two steps can leave the other something to do
_MOST_ROWS_AFTER_TIME = 8_000  # a larger draft would take seconds past its limit
_SECONDS_BETWEEN_LOOKS = 0.01
_SECONDS_UNTIL_SHOWN = 0.5  # a finding is shown even if the other thread has not caught up by then


class Planner:
    def __init__(
        self, problem: Problem, schedules: Schedules, incumbent: Incumbent, clock: Clock, seed: int
    ) -> None:
        self._setting = Setting(problem, schedules, clock, seed)
        self._incumbent = incumbent

    def run(
        self,
        start: Plan | Result | None = None,
        stop_rule: StopRule = never,
        patience: float = 1.0,
    ) -> None:
        """Fill the incumbent until it is finished or the rule says stop, or else raise TimeUp.

        The MILP and the prover's own search take seconds to pay, so a low `patience` does
        without. If one thread fails in HiGHS or runs out of memory, the other goes on, and the
        error is raised at the end.
        """
        setting, incumbent = self._setting, self._incumbent
        setting.stop_rule, setting.patience, earlier = stop_rule, patience, plan_in(start)
        if earlier and (plan := carried_over(setting.problem.plant, earlier)):
            incumbent.offer(plan)
        if incumbent.finished:
            return
        if incumbent.plan:
            incumbent.report(incumbent)
        setting.clock.check()  # before any thread can race a Stop that has already come
        known, small = (
            copy(incumbent),
            hardness(setting.problem) <= TINY or not setting.problem.strands,
        )

        def prove(member: Member[Message]) -> None:
            prover = Prover(setting, known, member)
            prover.solve_small(earlier) if small else prover.run(start)

        def find(member: Member[Message]) -> None:
            if not small:
                Finder(setting, known, member).run(start)

        team, reached = Team(prove, find), False
        try:
            with team:
                reached = self._referee(team)
        finally:
            for standing in () if reached else _standings(team.out_of_order()):
                incumbent.adopt(standing)
        for member in team.members:
            if member.error and not (incumbent.finished and _is_survivable(member.error)):
                raise member.error

    def tidy_up(self) -> None:
        """The cheapest and steadiest headcounts, and no work that waits beside idle people."""
        incumbent = self._incumbent
        if incumbent.plan is None:
            return
        small = len(incumbent.plan.schedule) <= _MOST_ROWS_AFTER_TIME
        restaff(self._setting.plant(), incumbent)
        for _ in range(int(small) if self._setting.clock.up else _MOST_TIDYING):
            plan = incumbent.plan
            if plan is None or (sooner := brought_forward(incumbent.problem.plant, plan)) is plan:
                return
            incumbent.offer(sooner, ties_too=True)
            if incumbent.plan is plan:
                return
            restaff(self._setting.plant(), incumbent)

    def _referee(self, team: Team[Message]) -> bool:
        """Whether the gap or a Stop is reached. Findings count in the order of their stamps, so
        that every run ends with the same one."""
        incumbent = self._incumbent
        while True:
            news, complete = team.in_order(_SECONDS_BETWEEN_LOOKS)
            for message in (each.message for each in news):
                if isinstance(message, Standing):
                    incumbent.adopt(message)
                if incumbent.finished or isinstance(message, Stop):
                    return True
            if complete or any(not _is_survivable(one.error) for one in team.members):
                return False
            ahead = team.out_of_order()
            shown = monotonic() - _SECONDS_UNTIL_SHOWN
            incumbent.report(incumbent.knowing(_standings(m for m in ahead if m.sent_at < shown)))
            self._setting.clock.check()


def _standings(news: Iterable[Stamped[Message]]) -> list[Standing]:
    return [each.message for each in news if isinstance(each.message, Standing)]


def _is_survivable(error: BaseException | None) -> bool:
    return error is None or isinstance(error, SolverFailure | MemoryError)
