"""What `solve` asks of a plant: the reader's checks, with each fault named by its field."""

import re
from string import ascii_uppercase

from capacity_model.plant import Plant
from capacity_model.workbook import schema
from capacity_model.workbook.cells.sheet import address
from capacity_model.workbook.faults import Finding, WorkbookError, quoted
from capacity_model.workbook.hand_made.fields import BadField, read_fields
from capacity_model.workbook.hand_made.stand_in import StandIn, is_only_a_label, rows_in_play
from capacity_model.workbook.limits import MOST_FINDINGS
from capacity_model.workbook.tables import table_of, validated


def checked(plant: Plant) -> Plant:
    """The plant as the reader would understand it. Raises WorkbookError with every fault."""
    if not isinstance(plant, Plant):
        raise TypeError(f"A Plant is needed, not a {type(plant).__name__}: see read_workbook.")
    plant, bad = read_fields(plant)
    if all(each.field for each in bad):  # or a row is of the wrong class
        rows = rows_in_play(plant)
        bad = [each for each in bad if _matters(plant, each, rows)]
    if bad:
        raise WorkbookError(_finding(plant, each) for each in bad[:MOST_FINDINGS])
    stand_in = StandIn(plant, rows)
    if faults := validated(stand_in.plant).faults:
        raise WorkbookError(_traced(plant, stand_in, fault) for fault in faults)
    return plant


def _matters(plant: Plant, bad: BadField, rows: dict[str, dict[int, object]]) -> bool:
    if bad.index is None:
        return not is_only_a_label(plant, plant.settings, bad.field)
    row = rows[bad.sheet.field].get(bad.index)
    return row is not None and not is_only_a_label(plant, row, bad.field)


def _traced(plant: Plant, stand_in: StandIn, fault: Finding) -> Finding:
    """From a cell of the stand-in's sheet back to a field of the plant."""
    problem, cure = map(stand_in.with_real_names, (fault.problem, fault.cure))
    problem = re.sub(r"; it is also in [A-Z]+\d+", "", problem)
    sheet = next((sheet for sheet in schema.SHEETS if sheet.name == fault.sheet), None)
    if sheet is None or not fault.cell:
        return Finding(fault.sheet, "", problem, cure)
    line = int(fault.cell.lstrip(ascii_uppercase))
    headers, _ = table_of(stand_in.plant, sheet.name)
    header = next((h for at, h in enumerate(headers) if address(line, at + 1) == fault.cell), None)
    is_a_row = line > 1 and sheet not in (schema.SETTINGS, schema.COMMITTED_WORKLOAD)
    index = stand_in.origins[sheet.field][line - 2] if is_a_row else None
    field = sheet.column(header).field if header and sheet is not schema.SETTINGS else ""
    return _finding(plant, BadField(sheet, index, field, problem, cure))


def _finding(plant: Plant, bad: BadField) -> Finding:
    place, name = bad.sheet.field, None
    if bad.index is not None:
        row = getattr(plant, place)[bad.index]
        place, name = f"{place}[{bad.index}]", getattr(row, bad.sheet.key[0], None)
    place += f".{bad.field}" if bad.field else ""
    place += "" if name is None else f", of {quoted(name)}"
    return Finding(bad.sheet.name, "", f"{place}: {bad.problem}", bad.cure)
