"""Which of an export's columns of times make up the estimate, the hours worked and those left."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from math import isclose

from capacity_model.tables.cells.numbers import number_readings
from capacity_model.tables.cells.sheet import Cells
from capacity_model.tables.importing import fields, headers
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.headers import KNOWN, header_score, rate_in, units_in
from capacity_model.tables.importing.mapping import UNUSED, also
from capacity_model.tables.names import tidy
from capacity_model.tables.schema import Column

_ROWS_ADDED_UP = 50


@dataclass
class Guess:
    columns: dict[str, str]
    doubts: dict[str, list[str]] = field(default_factory=dict)  # headers that fit equally well
    answers: dict[str, str] = field(default_factory=dict)  # to what the file itself settles


def guess_times(export: Export, guess: Guess, free: list[str]) -> None:
    """Adds to `guess`. A total stands alone, and without one its parts are added up."""
    roles = {header: role for header in free if (role := _role(export, header))}
    for stage in (fields.HOURS, fields.WORKED, fields.REMAINING):
        parts = (fields.SETUP, fields.EACH) if stage is fields.HOURS else ()
        own = [header for header, role in roles.items() if role in (stage, *parts)]
        setups = [
            header for header in own if header in headers.SETUP or roles[header] is fields.SETUP
        ]
        mains = [header for header in own if roles[header] is stage and header not in setups]
        given = export.header_like(guess.columns.get(stage.name, ""))
        totals = [
            header
            for header in ([given] if given else mains)
            if (header in headers.TOTAL and header in headers.TIME)
            or _is_a_sum(export, header, own, roles, guess.columns)
        ]
        _choose(guess, stage, totals or mains or ([] if parts else setups))
        if totals:
            guess.answers |= {h: UNUSED for h in own if h not in totals}
        elif parts:
            _choose(guess, fields.SETUP, setups[:1])
            each = [header for header in own if roles[header] is fields.EACH]
            _choose(guess, fields.EACH, [] if mains or given else each)
        if not totals and guess.columns.get(stage.name) != "":
            taken = guess.columns.values()
            guess.answers |= {h: also(stage) for h in setups if h not in taken}


def _role(export: Export, header: str) -> Column | None:
    sample = export.sample(header)
    named = next((c for c in fields.TIMES if header_score(c, header) >= KNOWN), None)
    if (sample.dated and not sample.figures) or (
        sample.counts and sample.flags and not sample.figures
    ):
        return None
    if not named and sample.counts and not sample.figures:
        return None
    if header in headers.MONEY or header in headers.SCRAP:
        return None
    if rate_in(header):
        timed = header in headers.TIME and header not in headers.WORKED
        return fields.EACH if timed else None
    timed = header in headers.TIME or header_score(fields.HOURS, header) > 0
    timed = timed or (sample.figures and headers.is_only_a_stage(header))
    if not named and (not timed or header in headers.NOT_WORK or header in headers.PIECES):
        return None
    if header in headers.LEFT:
        return fields.REMAINING
    if header in headers.WORKED:
        return fields.WORKED
    if header in headers.SETUP or header in headers.FIXED:
        return fields.SETUP
    return named or (fields.EACH if header_score(fields.EACH, header) else fields.HOURS)


def _choose(guess: Guess, column: Column, candidates: list[str]) -> None:
    if column.name not in guess.columns and candidates:
        best = max(header_score(column, header) for header in candidates)
        equals = [header for header in candidates if header_score(column, header) == best]
        if equals[1:]:
            guess.doubts[column.name] = equals
        else:
            guess.columns[column.name] = equals[0]


def _is_a_sum(
    export: Export, total: str, own: list[str], roles: Mapping[str, Column], ours: Mapping[str, str]
) -> bool:
    """Whether the others add up to it in each row, with their run time in all or per piece."""
    others = [header for header in own if header != total]
    quantity = export.header_like(ours.get(fields.QUANTITY.name, ""))

    def figure(row: Cells, header: str) -> float:
        readings = number_readings(tidy(row.get(export.columns[header], 0)), "hours")
        return min(readings.values(), default=0) * (next(iter(units_in(header)), 1) or 1)

    def adds_up(row: Cells, per_piece: bool) -> bool:
        pieces = figure(row, quantity) if per_piece and quantity else 1
        parts = (figure(row, h) * (1 if h in headers.SETUP else pieces) for h in others)
        return isclose(sum(parts), figure(row, total), rel_tol=0.005, abs_tol=0.02)

    rows = [row for row in islice(export.rows.values(), _ROWS_ADDED_UP) if figure(row, total)]
    has_parts = any(roles[h] is fields.EACH for h in others) or (
        others[1:] and any(h in headers.SETUP for h in others)
    )
    return bool(rows and has_parts) and any(
        all(adds_up(row, each) for row in rows) for each in (False, True)
    )
