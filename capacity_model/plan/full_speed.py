"""One part as fast as its cadence and some free hours allow. Nothing is solved here."""

from collections.abc import Callable, Mapping

from capacity_model.plan import ScheduledWork
from capacity_model.plan.check import SHARE_TOLERANCE
from capacity_model.plant.demand import Activity, Part

Spans = Mapping[str, range]  # of one order's parts, by name


def ready_in(part: Part, spans: Spans) -> int:
    """The first period that its release and the parts before it allow."""
    return max([part.release, *(spans[n][-1] + part.wait for n in part.after if n in spans)])


def at_full_speed(
    part: Part, periods: range, free: Callable[[Activity, int], float]
) -> tuple[list[ScheduledWork], int]:
    """Its work, and its last period: the one after `periods`, if they are too few."""
    done, work = {activity.work_centre: 0.0 for activity in part.activities}, []
    for period in periods:
        reach = {
            a.work_centre: min(1.0, done[a.work_centre] + most_share(a, free(a, period)))
            for a in part.activities
        }
        for milestone in part.milestones:
            marks = {at: share for at, share in milestone.items() if at in reach}
            if any(reach[at] < share - SHARE_TOLERANCE for at, share in marks.items()):
                reach |= {at: min(reach[at], max(done[at], marks[at])) for at in marks}
        for activity in part.activities:
            if share := reach[at := activity.work_centre] - done[at]:
                work.append(ScheduledWork(*part.key, at, period, share * activity.hours))
        if min((done := reach).values()) >= 1 - SHARE_TOLERANCE:
            return work, period
    return work, max(periods.start, periods.stop)


def most_share(activity: Activity, hours: float) -> float:
    return max(0.0, min(activity.max_intensity, hours / activity.hours))
