"""Makes a plant of a set of sheets, or finds every reason why not."""

from collections.abc import Mapping
from typing import Any

from capacity_model.plant import Plant, Settings
from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import Grid
from capacity_model.tables.faults import Findings, Refusal
from capacity_model.tables.reading.cross_references import Book, check_centre_names, link
from capacity_model.tables.reading.layout import Table, find_table
from capacity_model.tables.reading.numbered import settle_numbers, warn_of_single_days
from capacity_model.tables.reading.order_lines import settle_orders
from capacity_model.tables.reading.repeats import add_up
from capacity_model.tables.reading.rows import Record
from capacity_model.tables.reading.sheet_rows import RecordReader
from capacity_model.tables.reading.validate import check_centre_count, validate
from capacity_model.tables.reading.windows import count_dates

# By the schema's name: the user's title and the cells, or None if a fault has said why not.
Sheets = Mapping[str, tuple[str, Grid] | None]


def assemble(sheets: Sheets, findings: Findings) -> Plant | None:
    """A sheet that is absent is empty."""
    tables: dict[str, Table] = {}
    for sheet in schema.SHEETS:
        source = sheets.get(sheet.name, (sheet.name, Grid()))
        listing = tables.get("work_centres")
        known = listing.name_keys("Work centre") if listing else ()
        if source and (table := find_table(sheet, *source, findings, known)):
            tables[sheet.field] = table
    settle_orders(tables, findings)
    reader = RecordReader(tables.values(), findings)
    settings = _settings(tables.pop("settings"), reader) if "settings" in tables else None
    reader.values.settings = settings
    for each in tables.values():
        settle_numbers(each, settings, findings)

    book: Book = {}
    centres = None
    if table := tables.pop("work_centres", None):
        check_centre_count(len(table.rows), table.title, findings)
        book["work_centres"] = reader.records(table, None)
        centres = [row["name"] for row in book["work_centres"] if row["name"]] or None
    book |= {field: reader.records(table, centres) for field, table in tables.items()}
    if centres is None:
        book.pop("work_centres", None)
    link(book)
    check_centre_names(book.get("work_centres", []))
    if "committed_workload" in book:
        book["committed_workload"] = [
            row for row in book["committed_workload"] if row.values.get("hours", True)
        ]
    for field in ("orders", "order_parts"):
        if field in book:
            count_dates(book[field], settings, explain=not tables[field].exact)
    add_up(book, tables)
    if "calendar" in book:
        warn_of_single_days(book["calendar"], tables["calendar"], reader.values)
    validate(book, settings, findings)
    return _plant(settings, book) if settings and not findings.faults else None


def _settings(table: Table, reader: RecordReader) -> Settings | None:
    found = reader.settings(table)
    values = {
        column.field: found[column.field].values.get(column.field, ...)
        if column.field in found
        else column.default
        for column in schema.SETTING_ROWS
    }
    version = values.pop("format_version")
    if version is not ... and version > schema.FORMAT_VERSION:
        reader.findings.faults.clear()  # they may be no faults in that version
        raise Refusal(
            f"The workbook has Format version {version}; this program reads up to version "
            f"{schema.FORMAT_VERSION}.",
            "Install a newer ETO Capacity Planner.",
        )
    if values["dates_inside_a_period"] is None:
        values["dates_inside_a_period"] = "containing" if version in (1, 2) else "nearest"
    if "periods" not in found:
        cure = "Add a row with Periods and the length of the horizon."
        reader.findings.fault(table.title, "", "The setting Periods is missing.", cure)
        return None
    if ... in (values["periods"], values["first_period"], values["period_length"]):
        return None
    settings = Settings(**{field: value for field, value in values.items() if value is not ...})
    if settings.gamma and values["fixed_capacity_periods"] == 0:
        found["gamma"].notice(
            "value",
            "Gamma has no effect, because it protects only the fixed capacity periods.",
            "Set Fixed capacity periods to 1 or more.",
        )
    return settings


def _plant(settings: Settings, book: Book) -> Plant:
    # The wide and the long form must give the same plant.
    rank = {row["name"]: place for place, row in enumerate(book["work_centres"])}
    book["committed_workload"].sort(key=lambda row: (rank[row["work_centre"]], row["period"]))
    tables = {
        sheet.field: tuple(_row(sheet, record) for record in book[sheet.field])
        for sheet in schema.SHEETS[1:]
    }
    return Plant(settings=settings, **tables)


def _row(sheet: schema.Sheet, record: Record) -> Any:
    if sheet.across == "work centre":
        return sheet.row_type(**record.values, **{sheet.column(None).field: record.by_centre})
    return sheet.row_type(**record.values)
