"""Reads a workbook, or one table of it, into a plant."""

from dataclasses import replace

from capacity_model.plant import Plant
from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import Grid, Tab
from capacity_model.tables.faults import (
    Findings,
    Reading,
    Refusal,
    WorkbookError,
    quoted,
    shown,
)
from capacity_model.tables.formats.opening import Source, tabs_of
from capacity_model.tables.names import Vocabulary, name_key, term_key, tidy
from capacity_model.tables.plant_sheets import sheets_of
from capacity_model.tables.reading.assemble import assemble
from capacity_model.tables.reading.layout import IGNORE_IT, find_table, sheet_by_headers
from capacity_model.tables.reading.order_lines import settle_orders
from capacity_model.wording import listed

__all__ = ["Reading", "inspect_workbook", "read_workbook"]

_SHEET_NAMES = Vocabulary(schema.SHEETS)
_RESULTS = {name_key(name) for name in schema.RESULT_SHEETS}
_MOST_SHEETS = 1_000
_IMPORT_IT = "If it is another system's export, `capacity-planner import` can match its columns."
_NOT_OURS = Refusal(
    "The file is not a planning workbook: none of its tables is known by name or headers.",
    f"{_IMPORT_IT} Or start from the template, whose sheets are "
    f"{listed(sheet.name for sheet in schema.SHEETS)}.",
)

_Sheets = dict[str, tuple[str, Grid] | None]


def read_workbook(source: Source) -> Plant:
    """The plant in a path, bytes or binary file. Raises WorkbookError with every fault."""
    reading = inspect_workbook(source)
    if reading.plant is None:
        raise WorkbookError(reading.faults, reading.notices)
    return reading.plant


def inspect_workbook(
    source: Source, *, file_name: str | None = None, base: Plant | None = None
) -> Reading:
    """The plant with its notices, or every fault. Bad input never raises.

    A workbook with Settings and Work centres is a whole plant. Any other, or a CSV file,
    replaces its own tables in `base`.
    """
    findings = Findings()
    try:
        sheets = _recognise(tabs_of(source, file_name, findings), findings)
        if not sheets:
            return replace(findings.refused(_NOT_OURS), foreign=True)
        missing = [s.name for s in schema.SHEETS if s.required and s.name not in sheets]
        if missing and base is not None:
            replaced = [sheet.name for sheet in schema.SHEETS if sheet.name in sheets]
            kept = sheets_of(_without_lost_orders(base, sheets, findings), {})
            inherited = {n: (f"{n} (already loaded)", grid) for n, (_, grid) in kept.items()}
            plant = assemble({**inherited, **sheets}, findings)
            _note_emptied(base, plant, replaced, findings)
            return findings.reading(plant, replaced)
        for name in missing:
            cure = "Add it, as in the template. A whole plant needs Settings and Work centres."
            cure = f"{cure} {_IMPORT_IT}" if len(missing) > 1 else cure
            findings.fault(name, "", "The sheet is missing.", cure)
            sheets[name] = None
        return findings.reading(None if len(missing) > 1 else assemble(sheets, findings))
    except Refusal as refusal:
        return findings.refused(refusal)


def _recognise(tabs: list[Tab], findings: Findings) -> _Sheets:
    if len(tabs) > _MOST_SHEETS:
        raise Refusal(f"The workbook has more than {_MOST_SHEETS:,} sheets.", "Delete some.")
    tabs = [replace(tab, name=tidy(tab.name)) for tab in tabs]
    if len(tabs) > 1:  # a lone "Proposals" is no result, but somebody's Orders
        tabs = [t for t in tabs if not t.name.startswith("#") and name_key(t.name) not in _RESULTS]
    chosen: dict[schema.Sheet, Tab] = {}
    unknown = []
    for tab in sorted(tabs, key=_distance_from_a_name):
        sheet = _SHEET_NAMES.find(tab.name)
        if sheet and chosen.setdefault(sheet, tab) is tab:
            continue
        if sheet and _distance_from_a_name(tab) == _distance_from_a_name(chosen[sheet]):
            problem = f"This sheet and {quoted(chosen[sheet].name)} are both {sheet.name}."
            findings.fault(shown(tab.name), "", problem, f"Delete one, or {IGNORE_IT}.")
        else:
            unknown.append(tab)
    if not chosen:
        return _recognise_by_headers(unknown, findings)
    sheets: _Sheets = {sheet.name: _load(tab, findings) for sheet, tab in chosen.items()}
    for tab in unknown:
        if meant := _SHEET_NAMES.misspelt(tab.name, chosen):
            problem = f"The sheet is not known, and {meant.name} is missing."
            cure = f"Rename it {quoted(meant.name)}, or {IGNORE_IT}."
            findings.fault(shown(tab.name), "", problem, cure)
            sheets[meant.name] = None
        else:
            hint = _SHEET_NAMES.hint(tab.name, chosen)
            findings.notice(shown(tab.name), "", "The sheet is not known, and was ignored.", hint)
    return sheets


def _distance_from_a_name(tab: Tab) -> tuple[bool, bool]:
    """ "Orders" beats its copy "Orders (2)", and both beat "Projects"."""
    sheet = _SHEET_NAMES.find(tab.name)
    return not sheet or term_key(tab.name) != term_key(sheet.name), tab.name.endswith(")")


def _recognise_by_headers(tabs: list[Tab], findings: Findings) -> _Sheets:
    """For a lone table, in "export.csv" or on "Sheet1"."""
    filled = [(tab, grid) for tab in tabs if (grid := tab.load()).rows]
    if len(filled) == 1:
        tab, grid = filled[0]
        if sheet := sheet_by_headers(grid) or _SHEET_NAMES.misspelt(tab.name, ()):
            findings.notice(sheet.name, "", f"The table was taken for {sheet.name}.")
            return {sheet.name: (sheet.name, grid)}
    return {}


def _load(tab: Tab, findings: Findings) -> tuple[str, Grid]:
    if tab.hidden:
        problem = "The sheet is hidden, but counts like any other."
        findings.notice(shown(tab.name), "", problem, f"If it should not, {IGNORE_IT}.")
    return shown(tab.name), tab.load()


def _note_emptied(base: Plant, plant: Plant | None, names: list[str], findings: Findings) -> None:
    for sheet in map(schema.sheet_named, names):
        if plant and getattr(base, sheet.field) and not getattr(plant, sheet.field):
            findings.notice(
                sheet.name, "", "The table is empty, so all its loaded rows are removed."
            )


def _without_lost_orders(base: Plant, sheets: _Sheets, findings: Findings) -> Plant:
    """An order that has left the order book takes its own parts and activities with it."""
    source = sheets.get(schema.ORDERS.name)
    table = find_table(schema.ORDERS, *source, Findings()) if source else None
    if table is None:
        return base
    settle_orders({schema.ORDERS.field: table}, Findings())
    kept = table.name_keys("Order")
    for sheet in (schema.ORDER_PARTS, schema.ACTIVITIES):
        rows = getattr(base, sheet.field)
        lost = dict.fromkeys(row.order for row in rows if name_key(row.order) not in kept)
        if lost and sheet.name not in sheets:
            orders = listed(map(shown, lost), most=5)
            problem = f"The rows of {orders} are removed, because Orders no longer has them."
            findings.notice(sheet.name, "", problem)
            remaining = tuple(row for row in rows if row.order not in lost)
            base = replace(base, **{sheet.field: remaining})  # type: ignore[arg-type]
    return base
