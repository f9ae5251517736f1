"""An order book as other systems keep it: with several lines to an order, and closed orders."""

from collections import Counter
from collections.abc import Mapping

from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import address
from capacity_model.tables.cells.words import LINE_HEADERS, status_of
from capacity_model.tables.faults import Findings, quoted, shown
from capacity_model.tables.names import name_key, tidy
from capacity_model.tables.reading.layout import Table
from capacity_model.wording import counted, listed


def line_name(order: object, line: object) -> str:
    return f"{tidy(order)}/{tidy(line)}"


def settle_orders(tables: Mapping[str, Table], findings: Findings) -> None:
    """Gives each line a name of its own, and takes closed orders out, in all three tables."""
    orders = tables.get(schema.ORDERS.field)
    if orders is None or orders.exact or not orders.rows:
        return
    fields = (schema.ORDER_PARTS.field, schema.ACTIVITIES.field)
    details = [tables[field] for field in fields if field in tables and tables[field].rows]
    repeated = {key for key, count in Counter(_keys(orders).values()).items() if key and count > 1}
    if repeated and _name_lines(orders, repeated, findings):
        for table in details:
            _name_lines(table, repeated, Findings())
    closed = _drop_closed(orders, findings) - set(_keys(orders).values())
    for table in details if closed else ():
        keys = _keys(table)
        table.rows = {n: cells for n, cells in table.rows.items() if keys[n] not in closed}


def _keys(table: Table) -> dict[int, str]:
    (index,) = table.at(table.sheet.column("Order"))
    return {number: name_key(tidy(cells.get(index, ""))) for number, cells in table.rows.items()}


def _name_lines(table: Table, repeated: set[str], findings: Findings) -> bool:
    (index,), line = table.at(table.sheet.column("Order")), table.other_headed(LINE_HEADERS)
    if line is None:
        return False
    table.others.remove(line)
    for number, key in _keys(table).items():
        cells = table.rows[number]
        if key in repeated and line in cells:
            name = line_name(cells[index], cells[line])
            table.rows[number] = cells | {index: name}
            problem = f"The order has several lines, so this one is the order {quoted(name)}."
            findings.notice(table.title, address(number, index), problem)
    return True


def _drop_closed(orders: Table, findings: Findings) -> set[str]:
    (name,), keys = orders.at(schema.ORDERS.column("Order")), _keys(orders)
    for index in orders.at(schema.ORDERS.column("Status")):
        closed = [n for n, row in orders.rows.items() if status_of(row.get(index)) == "Closed"]
        if closed:
            names = [shown(orders.rows.pop(number).get(name, "")) for number in closed]
            findings.notice(
                orders.title,
                address(closed[0], index),
                f"Left out as closed or cancelled: {counted(len(closed), 'order')}, "
                f"{listed(names, most=5)}.",
            )
        return {keys[number] for number in closed}
    return set()
