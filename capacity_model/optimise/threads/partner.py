"""What the prover and the finder have in common: the problem, a search, and news of the other."""

from collections import deque
from dataclasses import dataclass, replace
from functools import cached_property
from threading import Lock

from capacity_model.optimise.bound.master import within_reach
from capacity_model.optimise.clock import Clock, spend
from capacity_model.optimise.incumbent import Incumbent, Standing
from capacity_model.optimise.rules.empty_plant import EmptyPlant
from capacity_model.optimise.rules.problem import Problem
from capacity_model.optimise.schedules.timetable import Timetables
from capacity_model.optimise.schedules.valid import Schedules
from capacity_model.optimise.search.guides import Guide
from capacity_model.optimise.search.improver import Improver
from capacity_model.optimise.search.local.trial import Draft
from capacity_model.optimise.search.search import Search
from capacity_model.optimise.threads.team import Member

WORK_PER_TURN = 0.012  # of a search method, besides what it counts itself
_GUIDES_KEPT = 30
# Of work. While the gap is wide, hearing late costs less than waiting for the other.
_SHORT_LAG, _LAG, _LONG_LAG = 0.03, 0.15, 1.2


@dataclass(frozen=True)
class Lead:
    """A guide from the prover. Some are worth following; the rest only lend parts to crossovers."""

    guide: Guide
    follow: bool
    pooled: int


@dataclass(frozen=True)
class BestDraft:
    """From either thread's search, for the other to go on from."""

    draft: Draft
    cost: float


Message = Standing | Lead | BestDraft | None  # None: there will be no more leads


class Setting:
    """The plant's rules are compiled once, by whichever thread needs them first."""

    def __init__(self, problem: Problem, schedules: Schedules, clock: Clock, seed: int) -> None:
        self.problem = problem
        self.schedules = schedules
        self.clock = clock
        self.seed = seed
        self._compiled: EmptyPlant | None = None
        self._compiling = Lock()

    def search_plant(self) -> EmptyPlant:
        """The search keeps links and finishes by its windows, and needs no rows for them."""
        with self._compiling:
            if self._compiled is None:
                problem = replace(self.problem, watching=False)
                self._compiled = EmptyPlant(problem, self.clock, self.seed)
        # Each pays, as either may have been the first.
        spend(self._compiled.work)
        return self._compiled

    def master_plant(self) -> EmptyPlant:
        problem = within_reach(self.problem)
        if problem.timed_orders and problem.watching:
            plant = EmptyPlant(problem, self.clock, self.seed)
            spend(plant.work)
            return plant
        return self.search_plant()


class Partner:
    _STREAM = 0  # of random numbers, so that two searches try different things

    def __init__(self, setting: Setting, known: Incumbent, member: Member[Message]) -> None:
        self.setting = setting
        self.problem = setting.problem
        self.clock = setting.clock
        self.schedules = setting.schedules.copy()
        self.incumbent = known.branch(member.tell)
        self.member = member
        self.guides: deque[Guide] = deque(maxlen=_GUIDES_KEPT)
        self._listening = True
        self.lead: Lead | None = None  # the latest that is still to be followed
        self._shared: BestDraft | None = None

    def listen(self, *, closely: bool = False) -> None:
        far_off = self.incumbent.searched and self.incumbent.is_far_off
        if self._listening:
            self._hear(
                self.member.listen(_SHORT_LAG if closely else _LONG_LAG if far_off else _LAG)
            )

    def wait(self) -> bool:
        """For the other's next message. False if there will be none."""
        self._hear(messages := self.member.wait())
        return bool(messages)

    def _compare_drafts(self) -> None:
        """Both searches go on from the better of their best drafts."""
        search, shared = self._search, self._shared
        if shared and shared.cost <= search.least_cost:
            search.keep(shared.draft, shared.cost)
        elif search.best and search.aggregate and self.incumbent.is_far_off:
            self._shared = BestDraft(search.best, search.least_cost)
            self.member.tell(self._shared)

    def _hear(self, messages: list[Message]) -> None:
        for message in messages:
            if isinstance(message, Standing):
                self.incumbent.adopt(message)
            elif isinstance(message, BestDraft):
                if self._shared is None or message.cost < self._shared.cost:
                    self._shared = message
            elif message is None:  # the MILP's work is hard to count, so do not wait on it
                self._listening = False
            else:
                self.guides.append(message.guide)
                self.lead = message if message.follow else self.lead

    @cached_property
    def _improver(self) -> Improver | None:
        aggregate = self._search.aggregate
        return Improver(self._search, aggregate) if aggregate else None

    @cached_property
    def _search(self) -> Search:
        return Search(
            self._search_plant, self._timetables, self.incumbent, self._STREAM, self.listen
        )

    @cached_property
    def _search_plant(self) -> EmptyPlant:
        return self.setting.search_plant()

    @cached_property
    def _timetables(self) -> Timetables:
        return Timetables(self.problem, self.schedules)
