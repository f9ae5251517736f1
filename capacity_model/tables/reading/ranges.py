"""A row's minimum against its maximum, each its own or else its work centre's."""

from math import ceil

from capacity_model.plant.capacity import people
from capacity_model.plant.demand import given
from capacity_model.tables.faults import shown
from capacity_model.tables.reading.rows import Record


def check_ranges(row: Record, centre: Record, agreed: float | None = None) -> None:
    """`agreed` is the headcount at the end of the fixed periods, if the Calendar sets one."""
    if row["max_intensity"] == 0:
        row.conflict("max_intensity", "Max intensity is 0, so no work can be done.", "Raise it.")
        return
    for what in ("intensity", "employees"):
        low, high = f"min_{what}", f"max_{what}"
        own = [field for field in (low, high) if row[field] is not None]
        if not own or not {low, high} <= row.values.keys():
            continue
        least, most = given(row[low], centre[low]), given(row[high], centre[high])
        if least is None or most is None:
            continue
        if least > most:
            row.conflict(
                own[0],
                f"Min {what} ({shown(least)}) is above Max {what} ({shown(most)})"
                f"{'' if len(own) == 2 else ', counting the one in Work centres'}.",
                "Lower the minimum or raise the maximum.",
            )
        elif what == "employees" and (now := given(agreed, centre["employees"])) is not None:
            _check_whole_people(row, own[-1], now, least, most)


def _check_whole_people(row: Record, field: str, now: float, least: float, most: float) -> None:
    fewest = people(now + ceil(people(least - now)))
    if fewest > most:
        row.conflict(
            field,
            f"Hiring or releasing whole people cannot take {shown(now)} employees to between "
            f"{shown(least)} and {shown(most)}.",
            f"Raise Max employees to {shown(fewest)}, or change Employees.",
        )
