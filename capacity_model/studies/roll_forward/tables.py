"""The closed periods as tables: what the plan expected, and plan against actual."""

from collections import defaultdict

import pandas as pd

from capacity_model.plan import Plan
from capacity_model.plan.in_force import ActivityKey
from capacity_model.plan.run_out import advised_workforce
from capacity_model.plant import People, Plant
from capacity_model.plant.demand import Activity, parts_of
from capacity_model.studies.roll_forward.actuals import activities_of
from capacity_model.studies.roll_forward.findings import Rolled
from capacity_model.wording import counted, hours, listed

_ADDED = "Hours added"
_NAMED = 3
_NOTICED = 0.5  # hours: an export rounds its figures


def expected_progress(plant: Plant, plan: Plan, elapsed: int) -> pd.DataFrame:
    """By order, those worked on first: all its in-house hours, and those left after `elapsed`."""
    total: dict[str, float] = defaultdict(float)
    left = dict.fromkeys((w.order for w in sorted(plan.schedule, key=lambda w: w.period)), 0.0)
    for part in parts_of(plant, finished_too=True):
        total[part.order] += part.hours_done
    for work in plan.schedule:
        total[work.order] += work.hours
        left[work.order] += work.hours * (work.period > elapsed)
    rows = [(order, total[order], hours) for order, hours in left.items()]
    return pd.DataFrame(rows, columns=["Order", "Hours", "Hours left"])


def expected_people(plant: Plant, plan: Plan, elapsed: int) -> dict[str, People]:
    rows = advised_workforce(plant, plan)
    return {row.work_centre: row.employees for row in rows if row.period == elapsed}


def plan_against_actual(
    plant: Plant, plan: Plan, elapsed: int, rolled: Rolled
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By order and by work centre, for the orders of the plan whose progress is known.

    Actual hours are progress: by how much the hours left fell, apart from the hours added.
    """
    planned: dict[ActivityKey, float] = defaultdict(float)
    for work in plan.schedule:
        planned[work.order, work.part, work.work_centre] += work.hours * (work.period <= elapsed)
    actual, bought = rolled.plant, plan.bought
    before, after = activities_of(plant), activities_of(actual)
    known = {key[0] for key in planned} - {*rolled.cancelled, *rolled.removed, *rolled.unreported}
    rows = []
    for key in dict.fromkeys([*planned, *after]):
        if key[0] in known and key[:2] not in bought:
            (had, was), (has, now) = (_left_and_whole(each.get(key)) for each in (before, after))
            added = max(0.0, now - was)
            rows.append((key[0], key[2], planned[key], had - has + added, added))
    figures = ["Planned hours", "Actual hours", _ADDED]
    table = pd.DataFrame(rows, columns=["Order", "Work centre", *figures])
    table = table.astype(dict.fromkeys(figures, float))
    added_hours = table.pop(_ADDED)
    table["Difference"] = table["Actual hours"] - table["Planned hours"]
    if added_hours.sum() > _NOTICED:
        table[_ADDED] = added_hours
    orders = table.drop(columns="Work centre").groupby("Order", sort=False).sum().round(2) + 0
    orders = orders[orders.any(axis="columns")].sort_values("Difference", kind="stable")
    people = {centre.name: centre.employees for centre in actual.work_centres}
    centres = table.drop(columns="Order").groupby("Work centre").sum().round(2) + 0
    centres = centres.reindex(pd.Index(people, name="Work centre"), fill_value=0)
    centres["Planned people"] = pd.Series(expected_people(plant, plan, elapsed))
    centres["Actual people"] = pd.Series(people)
    for each in (orders, centres):
        each.loc[each["Difference"].abs() <= _NOTICED, "Difference"] = 0.0
    return orders.reset_index(), centres.reset_index()


def _left_and_whole(activity: Activity | None) -> tuple[float, float]:
    return (activity.hours, activity.hours + activity.hours_done) if activity else (0.0, 0.0)


def actuals_headline(orders: pd.DataFrame, centres: pd.DataFrame, rolled: Rolled) -> str:
    off = orders[orders["Difference"] != 0]
    phrases = [
        f"{order} is {hours(abs(gap))} {'ahead' if gap > 0 else 'behind'}"
        for order, gap in zip(off["Order"], off["Difference"], strict=True)
    ]
    gaps = centres["Actual people"] - centres["Planned people"].fillna(0)
    staff = [
        f"{centre} has {counted(abs(gap), 'person', 'people')} {'more' if gap > 0 else 'fewer'}"
        for centre, gap in zip(centres["Work centre"], gaps, strict=True)
        if gap
    ]
    sentences = [f"{listed(each, _NAMED)}." for each in (phrases, staff) if each]
    if _ADDED in orders:
        grown = listed(orders["Order"][orders[_ADDED] > _NOTICED], _NAMED)
        sentences.append(f"The work on {grown} grew by {hours(orders[_ADDED].sum())}.")
    if not (sentences or rolled.cancelled or rolled.removed or rolled.unreported):
        return "Everything went as planned."
    planned, done = (hours(orders[name].sum()) for name in ("Planned hours", "Actual hours"))
    return " ".join([f"{done} done, of {planned} planned.", *sentences])
