"""What a cell looks like, before it is known which column it is in."""

from datetime import date
from typing import Any

from capacity_model.tables.cells.dates import date_readings
from capacity_model.tables.cells.numbers import number_readings
from capacity_model.tables.names import tidy

NULLS = {"NULL", "null"}
NO_VALUE = {*NULLS, "00.00.0000", "00/00/0000", "0000-00-00"}  # as databases write a blank


def is_day(value: Any) -> bool:
    return bool(date_readings(tidy(value))) if isinstance(value, str) else isinstance(value, date)


def is_figure(value: Any) -> bool:
    if not isinstance(value, str):
        return not isinstance(value, bool | date)
    return any(number_readings(tidy(value), kind) for kind in ("hours", "share", "money"))


def is_word(value: Any) -> bool:
    return isinstance(value, str) and not is_figure(value) and not is_day(value)
