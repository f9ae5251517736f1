"""What a cell's format makes of its number. The three Excel formats share these codes."""

import re
from datetime import datetime, timedelta
from typing import Any

from capacity_model.tables.cells.dates import ShownAsMonth
from capacity_model.tables.cells.sheet import From1904, Percent

BUILT_IN = {
    **dict.fromkeys([9, 10], "0%"),
    **dict.fromkeys([*range(14, 17), 22, *range(27, 37), *range(50, 59)], "d"),
    17: "mmm-yy",
    **dict.fromkeys([*range(18, 22), 45, 46, 47], "h"),
}


def meaning_of(code: str) -> str:
    """A "percent", "date", "month", "duration", the zeros that pad a code like 007, or nothing."""
    if re.fullmatch("00+", code):
        return code[:20]
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', "", code[:255].lower())
    if "%" in bare:
        return "percent"
    if re.search(r"\[[hms]+\]", bare):
        return "duration"
    if re.search("[dy]|mmm", bare):
        return "date" if "d" in bare else "month"
    return "duration" if re.search("[hs]", bare) else ""


def as_shown(number: float, meaning: str, from_1904: bool) -> Any:
    try:
        if not meaning:
            return From1904(number) if from_1904 else number
        if meaning == "percent":
            return Percent(number)
        if meaning == "duration":
            return timedelta(days=number)
        if meaning in ("date", "month"):
            day_zero = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
            day = day_zero + timedelta(seconds=round(number * 86_400))
            whole_month = meaning == "month" and day.day == 1
            return ShownAsMonth(day.year, day.month, 1) if whole_month else day
    except (ValueError, OverflowError):  # no date is that large
        return number
    return f"{int(number):0{len(meaning)}}" if number.is_integer() else number
