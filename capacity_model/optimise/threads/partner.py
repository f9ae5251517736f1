"""What the prover and the finder have in common: the problem, an annealer, and their news."""

from dataclasses import dataclass
from functools import cached_property
from threading import Lock

from capacity_model.optimise.bound.master import within_reach
from capacity_model.optimise.clock import Clock, TimeUp, spend, work_so_far
from capacity_model.optimise.incumbent import Incumbent, Standing
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.optimise.search.annealing.annealer import Annealer
from capacity_model.optimise.search.annealing.layout import Layout
from capacity_model.optimise.search.guides import Guide, guide_of_plan
from capacity_model.optimise.threads.stopping import StopRule, never
from capacity_model.optimise.threads.team import Member

WORK_PER_TURN = 0.012  # of a search method, besides what it counts itself
_WORK_PER_RUN, _WORK_PER_FEW_STEPS, _WORK_PER_MANY_STEPS = 2.0, 0.01, 2.5e-4  # of annealing
_REHEAT = 0.5
# Of work. While the gap is wide, hearing late costs less than waiting for the other.
_SHORT_LAG, _LAG, _LONG_LAG = 0.03, 0.15, 1.2


@dataclass(frozen=True)
class Lead:
    """A guide from the prover. Not every one is worth following."""

    guide: Guide
    follow: bool


class Stop:
    """Planning has stopped paying. Nothing that is found after this counts."""


Message = Standing | Lead | Stop


class Setting:
    """The plant's rules are compiled once, by whichever thread needs them first."""

    def __init__(self, problem: Problem, schedules: Schedules, clock: Clock, seed: int) -> None:
        self.problem = problem
        self.schedules = schedules
        self.clock = clock
        self.seed = seed
        self.stop_rule: StopRule = never
        self.patience = 1.0
        self._layout: Layout | None = None
        self._compiled: EmptyPlant | None = None
        self._compiling = Lock()

    def plant(self) -> EmptyPlant:
        with self._compiling:
            if self._compiled is None:
                problem = within_reach(self.problem) if self.problem.is_routed else self.problem
                self._compiled = EmptyPlant(problem, self.clock, self.seed)
        # Each pays, as either may have been the first.
        spend(self._compiled.work)
        return self._compiled

    def layout(self) -> Layout:
        with self._compiling:
            if self._layout is None:
                self._layout = Layout(self.problem, self.schedules.copy())
        return self._layout


class Partner:
    _STREAM = 0  # of random numbers, so that two searches try different things

    def __init__(self, setting: Setting, known: Incumbent, member: Member[Message]) -> None:
        self.setting = setting
        self.problem = setting.problem
        self.clock = setting.clock
        self.schedules = setting.schedules.copy()
        self.incumbent = known.branch(member.tell)
        self.member = member
        self.guide: Guide | None = None  # the latest
        self.lead: Guide | None = None  # the latest that is still to be followed

    def listen(self, *, closely: bool = False) -> None:
        far_off = self.incumbent.searched and self.incumbent.is_far_off
        self._hear(self.member.listen(_SHORT_LAG if closely else _LONG_LAG if far_off else _LAG))

    def wait(self) -> bool:
        """For the other's next message. False if there will be none."""
        self._hear(messages := self.member.wait())
        return bool(messages)

    def _stop_if_due(self) -> None:
        """By work and by what this thread has heard, so that a busy machine stops no sooner."""
        if not self.incumbent.finished and self.setting.stop_rule(self.incumbent, work_so_far()):
            self.member.tell(Stop())
            raise TimeUp

    def _anneal(self, *, afresh: bool, share: float = 1.0) -> None:
        """From the best plan, unless `afresh`. A larger shop takes longer."""
        problem, plan = self.problem, None if afresh else self.incumbent.plan
        steps = sum(strand.shape.width for strand in problem.strands)
        work = max(min(_WORK_PER_RUN, _WORK_PER_FEW_STEPS * steps), _WORK_PER_MANY_STEPS * steps)
        guide = guide_of_plan(plan, problem) if plan else self.guide
        work *= share * self.setting.patience**1.5
        self._annealer.run(work, _REHEAT if plan else 1.0, plan, guide)

    def _hear(self, messages: list[Message]) -> None:
        for message in messages:
            if isinstance(message, Standing):
                self.incumbent.adopt(message)
            elif isinstance(message, Lead):
                self.guide = message.guide
                self.lead = message.guide if message.follow else self.lead

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._plant, self.setting.layout(), self.incumbent, self._STREAM)

    @cached_property
    def _plant(self) -> EmptyPlant:
        return self.setting.plant()
