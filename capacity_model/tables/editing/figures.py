"""A figure that is typed into the dashboard, read as the workbook reads its cell."""

from typing import Any

from capacity_model.plant import Settings
from capacity_model.tables import schema
from capacity_model.tables.cells.sheet import Unreadable
from capacity_model.tables.cells.values import ValueReader
from capacity_model.tables.faults import Refusal, unheard


def read_figure(
    text: str, column: schema.Column, settings: Settings, *, decimal_point: bool = False
) -> Any:
    """None for a blank, and an Unreadable for a fault. `decimal_point` settles what 1,500 is."""
    if not text.strip():
        return None
    reader = ValueReader()
    reader.settings = settings
    if decimal_point:
        reader.learn("0.5", column)
    try:
        percent = column.kind == "share" and _means_percent(reader, text, column)
        return reader.read(text, column, unheard, percent=percent)
    except Refusal as refusal:
        return Unreadable(refusal.problem, refusal.cure)


def _means_percent(reader: ValueReader, text: str, column: schema.Column) -> bool:
    """Shares are shown in percent, so a bare 40 is 40%. So is 0.4, as in a workbook."""
    if "%" in text:
        return False
    try:
        number = reader.number(text, column, unheard)
    except Refusal:
        return False  # a tick, or a fault that reading will name
    if 1 <= number <= column.largest:
        raise Refusal(
            f"{column.name} is {number:g}, which could be {number:g}% or {number * 100:g}%.",
            "Type it with a % sign.",
        )
    return number > 1
