"""The plan in a download, read back. Only its decisions are read; costs are worked out again."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

from openpyxl.utils import get_column_letter

from capacity_model.plan import Plan, ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plant import People, Plant
from capacity_model.plant.capacity import Slot, capacities_of, people
from capacity_model.plant.demand import optional_orders, parts_of
from capacity_model.plant.periods import period_label
from capacity_model.tables.cells.sheet import Tab
from capacity_model.tables.faults import Findings, Refusal
from capacity_model.tables.formats.opening import Source, tabs_of
from capacity_model.tables.names import name_key


class UnreadablePlanError(ValueError):
    """The message is for the planner."""


def read_plan(source: Source, plant: Plant) -> Plan | None:
    """A checked plan of `plant`, which was read from the same file; None if there is no plan."""
    try:
        tabs = {name_key(tab.name): tab for tab in tabs_of(source, None, Findings())}
        workforce, schedule, bought = (
            list(_rows(tabs.get(name_key(name))))
            for name in ("Workforce", "Schedule", "Subcontracting")
        )
    except Refusal:
        raise UnreadablePlanError("Its sheets are damaged.") from None
    if not workforce:
        return None
    parts = {(name_key(p.order), name_key(p.name)): p.key for p in parts_of(plant)}
    centres = {name_key(centre.name): centre.name for centre in plant.work_centres}
    periods = {name_key(period_label(plant.settings, p)): p for p in plant.periods}

    employees: dict[Slot, People] = {
        (centre, period): people(row.figure(name_key("Employees")))
        for row in workforce
        if (centre := centres.get(row.key("Work centre")))
        and (period := periods.get(row.key("Period")))
    }
    for centre, period in sorted(capacities_of(plant).keys() - employees.keys()):
        when = period_label(plant.settings, period)
        raise UnreadablePlanError(f"Workforce has no row for {centre} in period {when}.")
    work = [
        ScheduledWork(*part, centre, period, hours)
        for row in schedule
        if (part := parts.get((row.key("Order"), row.key("Part"))))
        and (centre := centres.get(row.key("Work centre")))
        for label, period in periods.items()
        if (hours := row.figure(label))
    ]
    buys = {part for row in bought if (part := parts.get((row.key("Order"), row.key("Part"))))}
    taken = {each.order for each in work} | {order for order, _ in buys}
    left_out = {order for order, _ in parts.values()} - taken
    declined = left_out & optional_orders(plant).keys()
    plan = costed_plan(plant, schedule=work, employees=employees, bought=buys, declined=declined)
    if broken := breaches(plant, plan):
        rule = broken[0].rule.replace("_", " ")
        raise UnreadablePlanError(
            f"It no longer fits the plant in the same file: it breaks the {rule} rule "
            f"({broken[0].where})."
        )
    return plan


class _Row:
    def __init__(self, sheet: str, number: int, headers: dict[str, int], cells: Any) -> None:
        self._sheet, self._number, self._headers, self._cells = sheet, number, headers, cells

    def key(self, header: str) -> str:
        return _key(self._cells.get(self._headers.get(name_key(header)), ""))

    def figure(self, header_key: str) -> float:
        column = self._headers.get(header_key, 0)
        value = self._cells.get(column, 0)
        if not isinstance(value, int | float) or not isfinite(value) or value < 0:
            cell = f"{self._sheet}!{get_column_letter(column)}{self._number}"
            raise UnreadablePlanError(f"{cell} is not a number from 0 up.")
        return float(value)


def _rows(tab: Tab | None) -> Iterator[_Row]:
    if tab is not None:
        rows = tab.load().rows
        headers = {_key(text): column for column, text in rows.get(1, {}).items()}
        yield from (_Row(tab.name, n, headers, cells) for n, cells in rows.items() if n > 1)


def _key(cell: object) -> str:
    return name_key(f"{cell:g}" if isinstance(cell, float) else str(cell))
