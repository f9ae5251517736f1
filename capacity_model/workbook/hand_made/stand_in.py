"""A copy of a plant on which the reader finds just the faults that would falsify a plan.

The reader is stricter than a program needs: it merges names that differ in case, objects to rows
that no plan would touch, and refuses limits that contradict each other, which `solve` explains.
"""

import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from hashlib import sha256
from operator import attrgetter
from typing import Any

from capacity_model.demand import has_a_supplier, parts_of
from capacity_model.plant import ALL_CENTRES, NO_CADENCE, STANDARD_CADENCE, Order, Plant
from capacity_model.workbook import schema
from capacity_model.workbook.faults import shown
from capacity_model.workbook.hand_made.fields import columns_of
from capacity_model.workbook.names import name_key
from capacity_model.workbook.schema import NUMERIC_KINDS, Column, Sheet

_TOKEN = re.compile(r"x[0-9a-f]{16}")
_LEFT_TO_THE_SOLVER = (
    "min_intensity",
    "max_intensity",
    "min_employees",
    "max_employees",
    "subcontract",
)
# A program may append a row to override an earlier one.
_LAST_ROW_COUNTS = {
    "order_parts": ("order", "part"),
    "activities": ("order", "part", "work_centre"),
    "calendar": ("work_centre", "period", "until"),
}
_NO_DATES = {"release_date": None, "deadline_date": None}
_LARGE = 1e18  # for a column with no limit, since no cell can hold infinity
_LABELS = ("status", "currency", "customer", "supplier")


def rows_in_play(plant: Plant) -> dict[str, dict[int, Any]]:
    """By table and index, the rows that may bear on a plan."""
    orders = [order for order in plant.orders if order.include != "no"]
    names, products = {order.name for order in orders}, {order.product for order in orders}
    all_names = {order.name for order in plant.orders}
    with_work = {row.order for row in plant.activities} | {o.name for o in orders if o.product}
    with_work |= {row.order for row in plant.order_parts if has_a_supplier(row)}
    spellings = {name_key(str(name)) for name in names}

    def counts(table: str, row: Any) -> bool:
        if table == "orders":
            return row.name in names
        if table == "products":
            return row.product in products
        if table in ("order_parts", "activities"):  # an order may be gone, but not misspelt
            if table == "order_parts" and row.order in all_names and row.order not in with_work:
                return False
            known = row.order in all_names
            return row.order in names if known else name_key(str(row.order)) in spellings
        if table in ("calendar", "committed_workload"):
            periods = row.period, getattr(row, "until", None) or row.period, plant.settings.periods
            if all(type(period) is int for period in periods):
                return periods[0] <= periods[2] and max(periods[:2]) >= 1
        return True

    tables = {
        table: {index: row for index, row in enumerate(getattr(plant, table)) if counts(table, row)}
        for table in (sheet.field for sheet in schema.SHEETS[1:])
    }
    for table, fields in _LAST_ROW_COUNTS.items():
        last = {repr(attrgetter(*fields)(row)): index for index, row in tables[table].items()}
        tables[table] = {index: tables[table][index] for index in sorted(last.values())}
    return tables


def is_only_a_label(plant: Plant, row: Any, field: str) -> bool:
    if field == "period_length":
        return plant.settings.first_period is None
    return field in _LABELS or (field == "price" and row.include != "auto")


class StandIn:
    """`origins` gives each row's index in the real plant's table."""

    def __init__(self, plant: Plant, rows: dict[str, dict[int, Any]]) -> None:
        self._real = plant
        self._tokens: dict[Hashable, str] = {}
        self._cadences = {row.cadence for row in plant.milestones}
        rows = rows | {"activities": dict(self._telling(rows["activities"]))}
        self.origins = {table: list(by_index) for table, by_index in rows.items()}
        tables: dict[str, Any] = {}
        for sheet in schema.SHEETS[1:]:
            columns = columns_of(sheet)
            tables[sheet.field] = tuple(
                self._row(sheet, columns, index, row) for index, row in rows[sheet.field].items()
            )
        settings = self._row(schema.SETTINGS, columns_of(schema.SETTINGS), 0, plant.settings)
        self.plant = Plant(settings=settings, **tables)

    def with_real_names(self, text: str) -> str:
        names = {token: name for name, token in self._tokens.items()}
        return _TOKEN.sub(lambda found: shown(names.get(found[0], found[0])), text)

    def _telling(self, activities: dict[int, Any]) -> Iterator[tuple[int, Any]]:
        """This is the one long table, and a part's further plain rows have nothing to add."""
        centres = {centre.name for centre in self._real.work_centres}
        parts = set()
        for index, row in activities.items():
            plain = row.hours is not None and row.work_centre in centres
            if not (plain and (row.order, row.part) in parts):
                parts.add((row.order, row.part))
                yield index, row

    def _row(self, sheet: Sheet, columns: tuple[Column, ...], index: int, row: Any) -> Any:
        cells = {column.field: self._cell(row, column) for column in columns}
        if sheet.across == "work centre":
            column = sheet.column(None)
            cells[column.field] = {
                self._token(centre): min(figure, column.largest)
                for centre, figure in getattr(row, column.field).items()
                if figure or sheet is schema.CADENCE
            }
        if sheet is schema.ORDERS:
            cells |= {"release": 1, "deadline": self._deadline(row), **_NO_DATES}
        elif sheet is schema.ORDER_PARTS:
            cells |= {"release": None, "deadline": None, **_NO_DATES}
        elif sheet is schema.CADENCE:
            cells["name"] = f"Milestone {index + 1}"
        return replace(row, **cells)

    def _cell(self, row: Any, column: Column) -> Any:
        value = getattr(row, column.field)
        if column.field in _LEFT_TO_THE_SOLVER or is_only_a_label(self._real, row, column.field):
            return column.default
        if value is None:
            return None
        if column.kind == "name":
            return self._name(value, column)
        if column.kind == "names":
            return tuple(map(self._token, value))
        if column.kind in NUMERIC_KINDS and value != column.word:
            return min(value, column.largest, _LARGE)
        return value

    def _name(self, name: Any, column: Column) -> str | None:
        if not column.required and (name == "" or name != name):  # NaN is a blank in pandas
            return None
        means_none = name == STANDARD_CADENCE or str(name).lower() == NO_CADENCE
        if column.field == "cadence" and means_none and name not in self._cadences:
            return NO_CADENCE
        return self._token(name)

    def _token(self, name: Hashable) -> str:
        """Unlike any other, and harmless in any cell."""
        if name in (ALL_CENTRES, STANDARD_CADENCE):
            return str(name)
        if name not in self._tokens:
            self._tokens[name] = f"x{sha256(b'%d' % len(self._tokens)).hexdigest()[:16]}"
        return self._tokens[name]

    def _deadline(self, order: Order) -> int:
        """Past the horizon it is a fault only if some part's window goes there too."""
        periods = self._real.settings.periods
        if order.deadline > periods:
            alone = replace(self._real, orders=(order,))
            if all(part.deadline <= periods for part in parts_of(alone)):
                return periods
        return order.deadline
