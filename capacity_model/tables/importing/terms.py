"""Figures that an export gives and the planner may overrule. As imported tells which is which."""

from dataclasses import replace
from typing import Any

from capacity_model.plant import NEVER, Order
from capacity_model.tables.faults import Findings, quoted
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.line import Line
from capacity_model.tables.names import tidy


def noted(name: str, value: object) -> str:
    """One entry of As imported."""
    return f"{name} {tidy(value)}"


def is_silent_on(key: str, lines: list[Line]) -> bool:
    """As opposed to leaving it blank."""
    return key not in lines[0].columns or any(key in line.unread for line in lines)


def with_terms(order: Order, lines: list[Line], findings: Findings) -> Order:
    """An export's Price and Late cost replace an earlier export's, but not the planner's."""
    customer = next((line["customer"] for line in lines if line["customer"]), order.customer)
    terms: dict[str, Any] = {}
    before, notes = (order.imported or "").split("; "), []
    for column in (fields.PRICE, fields.LATE_COST):
        if column.field not in lines[0].columns and not before[0]:
            continue
        figures = {line[column.field] for line in lines} - {None}
        if column is fields.LATE_COST:  # no damages in the contract do not make lateness free
            figures -= {0}
        own = getattr(order, column.field)
        theirs = NEVER if NEVER in figures else max(figures, default=None)
        typed = own is not None and noted(column.name, own) not in before
        needed = column is fields.PRICE and order.include == "auto"
        if theirs is None and (needed or is_silent_on(column.field, lines)):
            notes += [note for note in before if note.startswith(column.name)]
            continue
        terms[column.field] = own if typed else theirs
        notes += [noted(column.name, theirs)] * (theirs is not None)
        name = f"The order {quoted(order.name)}"
        if typed and theirs not in (None, own):
            problem = (
                f"{name} keeps the {column.name} that was typed, though the export has another."
            )
            findings.notice("", "", problem, "Clear it in Orders to take the export's.")
        elif len(figures) > 1:
            problem = f"{name} has several figures for {column.name}, and takes the largest."
            findings.warn("", "", problem)
    return replace(order, customer=customer, imported="; ".join(notes) or None, **terms)
