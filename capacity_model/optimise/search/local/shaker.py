"""Random changes to a draft, large enough that improving it does not just undo them."""

import numpy as np

from capacity_model.optimise.rules.shapes import EPSILON, Floats
from capacity_model.optimise.schedules.timetable import Windows
from capacity_model.optimise.search.local.retiming import retimed
from capacity_model.optimise.search.local.trial import Draft, TrialProgram

_SHIFT_RATE, _PAIR_RATE = 0.3, 0.25  # of the changes to a plan's staff
_FEWER_RATE = 0.6
_STRANDS_SHIFTED = 2, 3
_LEAST_SHIFT, _MOST_SHIFT = 0.05, 0.4  # of the window


class Shaker:
    def __init__(self, trials: TrialProgram, random: np.random.Generator) -> None:
        self._problem = trials.problem
        self._trials = trials
        self.random = random

    def _shifted(self, draft: Draft) -> Draft:
        """The bulk of a few strands' work comes sooner or later. Large ones are picked oftener."""
        strands, random = self._problem.strands, self.random
        hours = np.array(
            [s.total_hours * draft.made[s.part_index] * (not s.shape.is_free) for s in strands]
        )
        if not (count := min(random.choice(_STRANDS_SHIFTED), np.count_nonzero(hours))):
            return draft
        way = random.choice([-1, 1])
        wishes: dict[int, Floats | None] = {}
        for s in random.choice(len(hours), count, replace=False, p=hours / hours.sum()).tolist():
            middle = draft.walks[s].middle
            periods = max(1.0, random.uniform(_LEAST_SHIFT, _MOST_SHIFT) * len(middle))
            share, way = random.uniform(0.2, 0.8), -way
            wishes[s] = shifted_progress(middle, strands[s].hours, share, way * periods)
        return retimed(draft, Windows(), wishes, self._trials.timetables)

    def shaken(self, draft: Draft) -> Draft:
        """Most of its whole headcounts are held, and the rest must be rounded anew."""
        trials, random = self._trials, self.random
        open_to_change = np.argwhere(trials.fewest < trials.most)
        chance = random.random()
        if chance < _SHIFT_RATE or not open_to_change.size:
            return self._set_free(self._shifted(draft), 1)
        if chance > 1 - _PAIR_RATE:
            return self._set_free(draft, 2)
        return self._differing_in(draft, *random.choice(open_to_change))

    def _set_free(self, draft: Draft, centres: int) -> Draft:
        fewest, most = draft.fewest.copy(), draft.most.copy()
        free = self.random.permutation(len(most))[:centres]
        fewest[free], most[free] = self._trials.fewest[free], self._trials.most[free]
        return draft.with_headcount(fewest, most)

    def _differing_in(self, draft: Draft, centre: int, period: int) -> Draft:
        """The centre's other periods are free."""
        fewest, most = draft.fewest.copy(), draft.most.copy()
        fewest[centre], most[centre] = self._trials.fewest[centre], self._trials.most[centre]
        now = draft.fewest[centre, period]
        if now == most[centre, period] or (
            now > fewest[centre, period] and self.random.random() < _FEWER_RATE
        ):
            most[centre, period] = now - 1
        else:
            fewest[centre, period] = now + 1
        return draft.with_headcount(fewest, most)


def shifted_progress(progress: Floats, hours: Floats, share: float, periods: float) -> Floats:
    """This share of the hours is done so many periods later, and the rest is stretched to suit."""
    course, ends = np.vstack([0 * hours, progress]), np.arange(len(progress) + 1)
    done = course @ hours / hours.sum() + EPSILON * ends  # it must rise, to be inverted
    then = float(np.interp(share, done, ends))
    now = np.clip(then + periods, 0.5, ends[-1] - 0.5)
    times = np.interp(ends[1:], [0, now, ends[-1]], [0, then, ends[-1]])
    return np.array([np.interp(times, ends, column) for column in course.T]).T
