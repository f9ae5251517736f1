"""Locking an order where it is shown. A lock holds it to the plan of record."""

import streamlit as st

from capacity_model.plan import Plan, Result
from capacity_model.plan.in_force import lined_up
from capacity_model.plant import Plant
from capacity_model.reports.results.timeline import is_live
from capacity_model.store.database.records import Record
from capacity_model.store.keeping import keeping_of
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.keep_plan.locks import Locks, locked_orders
from capacity_model.ui.shell.editing import (
    as_seen,
    attempt_as_shown,
    edit_plant,
)
from capacity_model.ui.shell.session import may_edit, services, tell


def offer_lock(scenario: Scenario, result: Result, plan: Plan, name: str) -> None:
    plant, keeping = scenario.plant, keeping_of(services().store, scenario)
    record, key = keeping.record, f"lock {as_seen(scenario)} {name}"
    if next(order.locked for order in plant.orders if order.name == name):
        st.button(
            "Unlock",
            key=f"un{key}",
            icon=":material/lock_open:",
            disabled=not may_edit(),
            on_click=edit_plant,
            args=(scenario, lambda plant: plant.with_order(name, locked=False), f"{name} unlocked"),
        )
        idle = "This lock holds nothing until a plan of record has work for the order."
        held = "Locked: it stays as it is in the plan of record."
        st.caption(held if name in keeping.locks else idle)
    elif (record or is_live(plant)) and any(
        row.order == name for rows in (plan.schedule, plan.subcontracted) for row in rows
    ):
        on_record = record and _would_hold(plant, record, plan, name)
        st.button(
            "Lock" if on_record else "Lock, and make this the plan of record",
            key=key,
            icon=":material/lock:",
            disabled=not may_edit(),
            on_click=_lock,
            args=(scenario, result, name, not on_record),
            help="For an order that has been promised, or issued to the floor. It then stays as it "
            "is in the plan of record, whatever that costs.",
        )


def _would_hold(plant: Plant, record: Record, plan: Plan, name: str) -> bool:
    """Whether this record would hold the order as it is shown."""
    locked = plant.with_order(name, locked=True)
    in_force = lined_up(record.plant, record.plan, locked)
    return name in locked_orders(locked, in_force) and Locks(locked, in_force, [name]).hold_in(plan)


def _lock(seen: Scenario, result: Result, name: str, make_record: bool) -> None:
    def lock(scenario: Scenario) -> Scenario:
        store, plant = services().store, scenario.plant.with_order(name, locked=True)
        locked = store.update(scenario, plant, f"{name} locked", hold=result)
        return store.make_record(locked, result) if make_record else locked

    if attempt_as_shown(seen, lock):
        tell(f"{name} is locked.", good=True)
