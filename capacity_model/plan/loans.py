"""Who helps out where: the cheapest loans for a schedule and headcounts that are settled."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import inf

from capacity_model.plan import Loan
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Slot, capacities_of, most_lent
from capacity_model.plant.sources import PAID_SOURCES, REGULAR

# As multiples of the dearest rate. Nobody is moved for nothing, and anybody is to make a load fit.
_PER_HOUR_LENT, _PER_HOUR_SHORT = 1e-6, 1e5
_NOISE_HOURS = 1e-6


def hours_gained(plant: Plant, lent: Iterable[Loan]) -> dict[Slot, float]:
    """What each work centre borrows in each period, less what it lends."""
    efficiency = {(row.from_centre, row.to_centre): row.efficiency for row in plant.shared_people}
    gained: dict[Slot, float] = defaultdict(float)
    for loan in lent:
        gained[loan.from_centre, loan.period] -= loan.hours
        pair = loan.from_centre, loan.to_centre
        gained[loan.to_centre, loan.period] += loan.hours * efficiency.get(pair, 0.0)
    return gained


def cheapest_loans(
    plant: Plant,
    employees: Mapping[Slot, People],
    loads: Mapping[Slot, float],
    buffers: Mapping[Slot, float],
) -> tuple[Loan, ...]:
    """Where no loans make the loads and buffers fit, those that come nearest.

    A lender may work overtime or call the agency in its people's place, so this takes an LP.
    """
    capacities, rows = capacities_of(plant), plant.shared_people
    regular = {slot: REGULAR.limit(each, employees[slot]) for slot, each in capacities.items()}
    over = {slot for slot in capacities if loads[slot] + buffers[slot] > regular[slot]}
    periods = [t for t in plant.periods if any((row.to_centre, t) in over for row in rows)]
    if not periods:
        return ()
    names = dict.fromkeys(name for row in rows for name in (row.from_centre, row.to_centre))
    slots = [(name, period) for period in periods for name in names]
    dearest = max(s.rate(centre) for s in PAID_SOURCES for centre in plant.work_centres) or 1.0

    # Three rows for each slot: the load fits, so does its buffer, and it lends only its own hours.
    first = {slot: 3 * index for index, slot in enumerate(slots)}
    least, columns = [], []
    for slot, row in first.items():
        capacity = capacities[slot]
        paid = {source: source.limit(capacity, employees[slot]) for source in PAID_SOURCES}
        beyond = loads[slot] - regular[slot]
        least += [beyond, beyond + buffers[slot] - sum(paid.values()), -regular[slot]]
        columns += [(s.rate(capacity.centre) / dearest, paid[s], {row: 1.0}) for s in paid]
        columns.append((_PER_HOUR_SHORT, inf, {row: 1.0, row + 1: 1.0}))
    offers = [(shared, period) for period in periods for shared in rows]
    for shared, period in offers:
        gives, gets = first[shared.from_centre, period], first[shared.to_centre, period]
        entries = dict.fromkeys(range(gives, gives + 3), -1.0)
        entries |= dict.fromkeys((gets, gets + 1), shared.efficiency)
        most = most_lent(shared, capacities[shared.from_centre, period])
        columns.append((_PER_HOUR_LENT, most, entries))
    lent = _cheapest(least, columns)[-len(offers) :]
    return tuple(
        Loan(shared.from_centre, shared.to_centre, period, hours)
        for (shared, period), hours in zip(offers, lent, strict=True)
        if hours > _NOISE_HOURS
    )


def _cheapest(
    least: list[float], columns: list[tuple[float, float, dict[int, float]]]
) -> list[float]:
    """Each column is its cost, its upper limit and its entries by row."""
    import highspy  # only here, so that a plant that shares nobody never loads it

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    for hours in least:
        highs.addRow(hours, inf, 0, [], [])
    for cost, most, entries in columns:
        highs.addCol(cost, 0, most, len(entries), list(entries), list(entries.values()))
    if highs.run() == highspy.HighsStatus.kError:  # the caller's own HiGHS has settled the threads
        highs.setOptionValue("threads", 0)
        highs.run()
    return list(highs.getSolution().col_value)
