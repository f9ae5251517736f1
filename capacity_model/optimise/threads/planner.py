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
from capacity_model.optimise.search.staffing import restaff
from capacity_model.optimise.threads.finder import Finder
from capacity_model.optimise.threads.partner import Message, Setting
from capacity_model.optimise.threads.prover import Prover
from capacity_model.optimise.threads.stopping import StopRule, never
from capacity_model.optimise.threads.team import Member, Stamped, Team
from capacity_model.plan import Plan, Result, plan_in
from capacity_model.plan.check import carried_over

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
        *,
        patient: bool = True,
    ) -> None:
        """Fill the incumbent until it is finished or the rule says stop, or else raise TimeUp.

        The MILP and the prover's own search take seconds to pay, so they are only for the
        `patient`. If one thread fails in HiGHS or runs out of memory, the other goes on, and the
        error is raised at the end.
        """
        setting, incumbent = self._setting, self._incumbent
        earlier = plan_in(start)
        if earlier and (plan := carried_over(setting.problem.plant, earlier)):
            incumbent.offer(plan)
        if incumbent.finished:
            return
        if incumbent.plan:
            incumbent.report(incumbent)
        setting.clock.check()  # before any thread can race a Stop that has already come
        known, small = copy(incumbent), hardness(setting.problem) <= TINY

        def prove(member: Member[Message]) -> None:
            prover = Prover(setting, known, member)
            prover.solve_small(earlier) if small else prover.run(start, patient=patient)

        def find(member: Member[Message]) -> None:
            if not small:
                Finder(setting, known, member).run(start)

        team, reached = Team(prove, find), False
        try:
            with team:
                reached = self._referee(team, stop_rule)
        finally:
            for standing in () if reached else _standings(team.out_of_order()):
                incumbent.adopt(standing)
        for member in team.members:
            if member.error and not (incumbent.finished and _is_survivable(member.error)):
                raise member.error

    def restaff(self) -> None:
        if self._incumbent.plan:
            restaff(self._setting.search_plant(), self._incumbent)

    def _referee(self, team: Team[Message], stop_rule: StopRule) -> bool:
        """Whether the gap is reached. Findings count in the order of their stamps, so that every
        run reaches it with the same one."""
        incumbent = self._incumbent
        while True:
            news, complete = team.in_order(_SECONDS_BETWEEN_LOOKS)
            for standing in _standings(news):
                incumbent.adopt(standing)
                if incumbent.finished:
                    return True
            if complete or any(not _is_survivable(one.error) for one in team.members):
                return False
            ahead = team.out_of_order()
            shown = monotonic() - _SECONDS_UNTIL_SHOWN
            incumbent.report(incumbent.knowing(_standings(m for m in ahead if m.sent_at < shown)))
            self._setting.clock.check()
            latest = incumbent.knowing(_standings(ahead))
            if not latest.finished and stop_rule(latest, team.work):
                return False


def _standings(news: Iterable[Stamped[Message]]) -> list[Standing]:
    return [each.message for each in news if isinstance(each.message, Standing)]


def _is_survivable(error: BaseException | None) -> bool:
    return error is None or isinstance(error, SolverFailure | MemoryError)
