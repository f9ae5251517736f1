"""What every plan of a plant pays. The rest of a plan's cost is avoidable."""

from itertools import accumulate
from math import ceil

from capacity_model.plant import Plant, WorkCentre
from capacity_model.plant.capacity import capacities_of, people
from capacity_model.plant.demand import optional_orders, parts_of
from capacity_model.plant.once import once_per_plant

_AVOIDABLE_PER_COST = 4  # so that a gap of 0.5% is also within 2% of the avoidable cost


@once_per_plant
def unavoidable_cost(plant: Plant) -> float:
    """The smallest payroll, the processing that cannot be bought, and what must be bought."""
    rates = {centre.name: centre.processing_cost for centre in plant.work_centres}
    cost = sum(centre.salary * _fewest_people(plant, centre) for centre in plant.work_centres)
    cost += sum(rates[name] * c.committed_hours for (name, _), c in capacities_of(plant).items())
    optional = optional_orders(plant)
    for part in (part for part in parts_of(plant) if part.order not in optional):
        if part.must_buy:
            cost += part.price or 0.0
        elif part.price is None:
            cost += sum(rates[each.work_centre] * each.hours for each in part.activities)
    return float(cost)


def at_stake(cost: float, unavoidable: float) -> float:
    """What a gap or a gain is a share of: the cost, or less where little of it can be avoided."""
    return max(0.0, min(cost, _AVOIDABLE_PER_COST * (cost - unavoidable)))


def _fewest_people(plant: Plant, centre: WorkCentre) -> float:
    """Summed over the periods."""
    settings, capacities = plant.settings, capacities_of(plant)
    before, fewest, hires = centre.employees, [], []
    for period in plant.periods:
        capacity = capacities[centre.name, period]
        protected = centre.employees if period == 1 and settings.protect_current_staff else 0
        hires.append(protected + max(0, capacity.min_employees - before) * capacity.fixed)
        staying = sum(hires[max(0, period - settings.minimum_employment_periods) :])
        whole = ceil(people(staying - capacity.part_time)) + capacity.part_time
        fewest.append(max(before := capacity.min_employees, whole))
    if settings.hiring_freeze:  # whoever is needed later must be kept until then
        fixed = settings.fixed_capacity_periods
        fewest[fixed:] = [*accumulate(fewest[fixed:][::-1], max)]
    return sum(fewest)
