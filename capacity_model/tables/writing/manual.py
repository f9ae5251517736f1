"""The generated tables of docs/workbook.md.

python -m capacity_model.tables.writing.manual docs/workbook.md
"""

import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from capacity_model.tables import limits, schema

_GENERATED = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def updated(page: str) -> str:
    sections = {"sheets": _sheets, "limits": _limits}
    return _GENERATED.sub(lambda found: f"{found[1]}{sections[found[2]]()}\n{found[3]}", page)


def _sheets() -> str:
    sections = []
    for sheet in schema.SHEETS:
        first = "Setting" if sheet is schema.SETTINGS else "Column"
        rows = (
            [
                f"**{name}**" if column.required else name,
                column.help,
                ", ".join(column.choices) or column.unit,
                column.when_blank,
                ", ".join(column.aliases if name == column.name else ()),
            ]
            for name, column in sheet.guide
        )
        table = _table([first, "Meaning", "Unit or choices", "If blank", "Also read"], rows)
        sections.append(f"### {sheet.name}\n\n{sheet.help}\n\n{table}")
    return "\n\n".join(sections)


def _limits() -> str:
    def megabytes(size: int) -> str:
        return f"{size // limits.MEGABYTE} MB"

    sizes = [
        ["File", megabytes(limits.MOST_FILE_BYTES)],
        ["Unpacked", megabytes(limits.MOST_UNPACKED_BYTES)],
        ["Unpacked, without empty rows", megabytes(limits.MOST_CONTENT_BYTES)],
    ]
    counts = {
        "Filled cells": limits.MOST_CELLS_IN_FILE,
        "Filled cells in the columns that an import uses": limits.MOST_CELLS,
        "Filled columns on a sheet": limits.MOST_COLUMNS,
        "Characters in a name": limits.LONGEST_NAME,
        "Characters in After": limits.LONGEST_LIST,
        "Periods": limits.MOST_PERIODS,
        "Work centres": limits.MOST_WORK_CENTRES,
        "Milestones": limits.MOST_MILESTONES,
        "Calendar rows with an Until": limits.MOST_CALENDAR_SPANS,
        "Rows in Holidays": limits.MOST_HOLIDAYS,
        "Activities": limits.MOST_ACTIVITIES,
        "Periods in all activities' windows together": limits.MOST_ACTIVITY_PERIODS,
        "Hours in a cell, except Max hours": limits.MOST_HOURS,
        "Money in a cell": limits.MOST_MONEY,
        "People in a cell": limits.MOST_EMPLOYEES,
    }
    return _table(["What", "At most"], [*sizes, *([k, f"{n:,.0f}"] for k, n in counts.items())])


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headers, ["---"] * len(headers), *rows])


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8")
