"""Capacity planning for engineer-to-order plants.

The names in `__all__` are the Python contract. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from capacity_model.plan import Plan, Result, SolveOptions
from capacity_model.plant import Plant

if TYPE_CHECKING:
    from capacity_model.optimise.solve import solve
    from capacity_model.reports.documents.plan_workbook import write_workbook
    from capacity_model.tables.faults import WorkbookError
    from capacity_model.tables.read import read_workbook

__all__ = [
    "Plan",
    "Plant",
    "Result",
    "SolveOptions",
    "WorkbookError",
    "read_workbook",
    "solve",
    "write_workbook",
]

# Loaded on first use, so that reading a workbook does not wait for Pyomo, nor solving for pandas.
_HOMES = {
    "solve": "optimise.solve",
    "WorkbookError": "tables.faults",
    "read_workbook": "tables.read",
    "write_workbook": "reports.documents.plan_workbook",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
