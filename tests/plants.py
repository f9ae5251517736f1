"""Plants small enough to plan by hand."""

from itertools import pairwise
from pathlib import Path

from capacity_model.plant import (
    CommittedWork,
    Order,
    OrderActivity,
    OrderPart,
    Plant,
    Settings,
    SharedPeople,
    WorkCentre,
)

DATA = Path(__file__).parent / "data"


def centre(name="Welding", **changes):
    """One employee with 100 regular hours, and nothing costs anything."""
    return WorkCentre(**{"name": name, "employees": 1, "regular_hours": 100.0, **changes})


def job(name, hours, release=1, deadline=1, *, activity=None, **changes):
    """An order with one part, Body. `hours` is Welding's, or a dict by work centre."""
    by_centre = hours if isinstance(hours, dict) else {"Welding": hours}
    order = Order(name=name, release=release, deadline=deadline, **changes)
    return order, [
        OrderActivity(order=name, part="Body", work_centre=at, hours=h, **(activity or {}))
        for at, h in by_centre.items()
    ]


def chain(name, parts, release=1, deadline=1, wait=0, **changes):
    """A job whose parts, with their hours at Welding, follow one another; and its Order parts."""
    order = Order(name=name, release=release, deadline=deadline, **changes)
    activities = [
        OrderActivity(order=name, part=part, work_centre="Welding", hours=hours)
        for part, hours in parts.items()
    ]
    links = [OrderPart(order=name, part=b, after=(a,), wait=wait) for a, b in pairwise(parts)]
    return (order, activities), links


def plant_of(*jobs, periods, centres=None, committed=(), settings=None, **tables):
    """Headcount is fixed throughout unless `settings` says otherwise.

    `committed` lists Welding's committed hours from period 1.
    """
    return Plant(
        settings=Settings(
            **{"periods": periods, "fixed_capacity_periods": periods, **(settings or {})}
        ),
        work_centres=tuple(centres or [centre()]),
        orders=tuple(order for order, _ in jobs),
        activities=tuple(activity for _, activities in jobs for activity in activities),
        committed_workload=tuple(
            CommittedWork(work_centre="Welding", period=period, hours=hours)
            for period, hours in enumerate(committed, 1)
            if hours
        ),
        **{name: tuple(rows) for name, rows in tables.items()},
    )


def fitters_who_weld(welding, fitting=0, *, activity=None, plant=None, **shared):
    """One period, in which Fitting may lend to Welding. `plant` has more tables or settings."""
    return plant_of(
        job("Tank", {"Welding": welding, "Fitting": fitting}, activity=activity),
        periods=1,
        centres=[centre(), centre("Fitting")],
        shared_people=[SharedPeople(from_centre="Fitting", to_centre="Welding", **shared)],
        **(plant or {}),
    )
