"""Drafts that keep the links: from a guide, and from another draft by moving its windows."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from capacity_model.optimise.rules.shapes import Flags, Floats
from capacity_model.optimise.schedules.guides import Guide
from capacity_model.optimise.schedules.timetable import Timetables, Windows
from capacity_model.optimise.schedules.valid import hours_done
from capacity_model.optimise.search.local.trial import Draft, TrialProgram


def draft_of(guide: Guide, trials: TrialProgram) -> Draft:
    problem, timetables = trials.problem, trials.timetables
    made, windows = guide.made.copy(), Windows()
    for order in problem.timed_orders.keys() - problem.declined_orders(guide.declined):
        if (fitted := windows_for(order, guide, made, timetables)) is None:
            timetables.hurry(order, made)
            fitted = windows_for(order, guide, made, timetables)
        windows |= fitted or {}
    walks = [
        timetables.schedules.walk(s, guide.progress.get(s.index), windows.get(s.part_index))
        for s in problem.strands
    ]
    return Draft(walks, made, guide.declined, trials.fewest, trials.most, windows)


def windows_for(order: str, guide: Guide, made: Flags, timetables: Timetables) -> Windows | None:
    """Each link divides where the fewest of the guide's hours are on its wrong side."""
    problem, sequence = timetables.problem, timetables.sequences[order]
    if (even := timetables.evenly(order, made)) is None:
        return None
    done = {p: hours_done(problem, p, guide.progress) for p in sequence}
    periods, lasts = np.arange(problem.plant.settings.periods + 1), {}
    for p in filter(timetables.after.__getitem__, sequence):
        astray = done[p][-1] - done[p]
        for q in timetables.after[p]:
            astray = astray + done[q].take(periods + problem.parts[q].wait - 1, mode="clip")
        ties = periods[astray <= astray.min() + 1e-6]
        lasts[p] = int(np.clip(even[p].last, ties[0], ties[-1])) if done[p][-1] else 0
    return timetables.fitted(order, made, guide.finishes.get(order, 0), lasts)


def retimed(
    draft: Draft, windows: Windows, wishes: Mapping[int, Floats | None], timetables: Timetables
) -> Draft:
    """With these windows, and new walks for these strands: near their wishes, if any."""
    strands, walk = timetables.problem.strands, timetables.schedules.walk
    windows = {**draft.windows, **windows}
    walks = {s: walk(strands[s], wishes[s], windows.get(strands[s].part_index)) for s in wishes}
    return replace(draft.with_walks(walks), windows=windows)
