"""Which Gamma values are worth planning for a plant."""

from collections import Counter
from dataclasses import replace

from capacity_model.plan import SolveOptions
from capacity_model.plant import Plant
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of
from capacity_model.plant.working_days import calendar_of
from capacity_model.reports.results.risk import uncertain_activities
from capacity_model.studies.sweep.options import SWEEP_OPTIONS

_STEPS = 6  # from Gamma 1 to full protection
_USUAL_ACTIVITIES = 250  # as many as the usual time limit is meant for


def nothing_to_protect(plant: Plant) -> str | None:
    """Why no plan of this plant can be overloaded, if that is so."""
    if not plant.settings.fixed_capacity_periods:
        return (
            "There is nothing to protect: Gamma guards the fixed capacity periods, and this plant "
            "has none."
        )
    if not uncertain_activities(plant):
        return (
            "There is nothing to protect: no activity that can be worked on in the fixed capacity "
            "periods has a deviation."
        )
    return None


def nothing_to_sweep(plant: Plant) -> str | None:
    """Why the plant-wide Gamma changes nothing, if that is so."""
    if full_protection(plant):
        return None
    return nothing_to_protect(plant) or (
        "The plant-wide Gamma changes nothing: wherever a job could run long, the Calendar sets a "
        "Gamma of its own or closes the work centre."
    )


def full_protection(plant: Plant) -> int:
    """The plant-wide Gamma past which nothing changes.

    That is the most activities that can overrun at one work centre in one fixed period.
    """
    capacities = capacities_of(plant)
    own = {slot for slot, entry in calendar_of(plant).items() if entry.gamma is not None}
    slots = (
        (activity.work_centre, period)
        for part, activity in uncertain_activities(plant)
        for period in part.window
    )
    swept = {slot for slot, each in capacities.items() if each.fixed and not each.closed} - own
    return max(Counter(slot for slot in slots if slot in swept).values(), default=0)


def proposed_gammas(plant: Plant) -> list[float]:
    """From 0 to full protection, closest together at the low end, where risk falls fastest."""
    full = full_protection(plant)
    if full <= 2:
        return [quarters / 4 * full for quarters in range(5 if full else 1)]
    return sorted({0.0, *(float(round(full ** (step / _STEPS))) for step in range(_STEPS + 1))})


def proposed_options(plant: Plant) -> SolveOptions:
    """A larger plant gets more time, or its first sweep would end with no plan."""
    activities = sum(len(part.activities) for part in parts_of(plant))
    size = max(1, round(activities / _USUAL_ACTIVITIES))
    return replace(SWEEP_OPTIONS, time_limit=SWEEP_OPTIONS.seconds * size)
