"""How one system's export is matched to a plant. It is kept for next month, and saved as JSON."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

import msgspec

from capacity_model.tables.cells.sheet import check_used_cells
from capacity_model.tables.cells.words import ExportedStatus
from capacity_model.tables.faults import Finding, Findings, WorkbookError, quoted
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.fields import (
    ADDED_UP,
    EACH,
    FIELDS,
    MAY_BE_SEVERAL,
    NEEDED,
    PIECES_DONE,
    PIECES_LEFT,
    QUANTITY,
    Kind,
    field_named,
)
from capacity_model.tables.names import name_key, suggestion
from capacity_model.tables.schema import Column
from capacity_model.wording import listed

UNUSED = "unused"  # as the answer about a column
_LEAST_SHARED = 0.6  # of two exports' headers, for them to be the same report
# A step is often named after its work centre or its number.
_MAY_SHARE = ({"Part", "Work centre"}, {"Part", "Step number"})


@dataclass(frozen=True, kw_only=True)
class NewCentre:
    employees: float | None = None
    regular_hours: float | None = None
    salary: float | None = None


@dataclass(frozen=True, kw_only=True)
class ExportMapping:
    """`centres`, `statuses` and `units` are keyed by the export's own words."""

    kind: Kind
    columns: Mapping[str, str]  # their header by our column
    centres: Mapping[str, str | None] = field(default_factory=dict)  # None: left out
    new_centres: Mapping[str, NewCentre] = field(
        default_factory=dict
    )  # added if the plant lacks it
    statuses: Mapping[str, ExportedStatus] = field(default_factory=dict)
    # The hours in one. Where no cell names the unit, the key is the column's header.
    units: Mapping[str, Annotated[float, msgspec.Meta(gt=0)]] = field(default_factory=dict)
    dates: Literal["day first", "month first"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    sheet: str | None = None
    headers: tuple[str, ...] = ()  # by which the export is recognised
    suppliers: tuple[str, ...] = ()  # the words in the work centre column that mean "outside"
    sequence: bool | None = None  # None: not said, and so in sequence
    answers: Mapping[str, str] = field(default_factory=dict)  # by the header that was asked about
    ask: bool = False  # otherwise a question with no answer is only a warning


def also(column: Column) -> str:
    """The answer for a further column that counts as this one of ours too."""
    return f"also {column.name}"


def further_columns(export: Export, mapping: ExportMapping) -> dict[str, Column]:
    ours = {name_key(also(c)): c for c in (*ADDED_UP, *MAY_BE_SEVERAL) if c in FIELDS[mapping.kind]}
    matched = set(map(export.header_like, mapping.columns.values()))
    return {
        header: ours[name_key(answer)]
        for asked, answer in mapping.answers.items()
        if name_key(answer) in ours and (header := export.header_like(asked))
        if header not in matched
    }


def new_headers(export: Export, mapping: ExportMapping) -> list[str]:
    """Those that the export did not have when the mapping was made."""
    then = set(map(name_key, mapping.headers))
    known = then and not _has_periods_across(mapping)
    return [header for header in export.columns if known and name_key(header) not in then]


def _has_periods_across(mapping: ExportMapping) -> bool:
    return mapping.kind == "committed load" and "Period" not in mapping.columns


def to_json(mapping: ExportMapping) -> bytes:
    return msgspec.json.format(msgspec.json.encode(mapping)) + b"\n"


def from_json(content: bytes) -> ExportMapping:
    """Raises WorkbookError."""
    try:
        text = content.decode("utf-8-sig")
        mapping = msgspec.json.decode(text, type=ExportMapping)
        unknown = msgspec.json.decode(text).keys() - vars(mapping).keys()
        if unknown:
            raise ValueError(f"{quoted(min(unknown))} is not one of {listed(vars(mapping))}")
    except (ValueError, RecursionError) as error:
        cure = "Correct it, or save the mapping again."
        raise WorkbookError([Finding("", "", f"This is not a mapping: {error}.", cure)]) from None
    columns = {(c.name if (c := field_named(k)) else k): v for k, v in mapping.columns.items()}
    return replace(mapping, columns=columns)


def recognised(export: Export, mappings: Iterable[ExportMapping]) -> ExportMapping | None:
    """The one made for the likest headers, and of equals the first. A column may come or go."""

    def likeness(mapping: ExportMapping) -> float:
        if not all(map(export.header_like, mapping.columns.values())):
            return 0
        if _has_periods_across(mapping):
            # Its other headers are periods, which move on each month.
            first = mapping.headers[:1] == tuple(export.columns)[:1]
            return _LEAST_SHARED if first and sum(map(_has_digit, export.columns)) > 1 else 0
        then, now = set(map(name_key, mapping.headers)), set(map(name_key, export.columns))
        return max(len(then & now) / len(then | now), _LEAST_SHARED * (set() < then <= now))

    best = max(mappings, key=likeness, default=None)
    return best if best and likeness(best) >= _LEAST_SHARED else None


def unused_columns(export: Export, mapping: ExportMapping) -> list[str]:
    if _has_periods_across(mapping):
        return []  # its other headers are periods, and one that is none gets a warning
    used = {*map(export.header_like, mapping.columns.values()), *further_columns(export, mapping)}
    return [header for header in export.columns if header not in used]


def _has_digit(header: str) -> bool:
    return any(map(str.isdigit, header))


def check_columns(mapping: ExportMapping, export: Export, findings: Findings) -> None:
    ours = [column.name for column in FIELDS[mapping.kind]]
    theirs = f"Its columns are {listed(map(quoted, export.columns), most=20)}."
    taken: dict[str, str] = {}
    for name, wanted in mapping.columns.items():
        header = export.header_like(wanted)
        if name not in ours:
            problem = f"A list of {mapping.kind} has no column {quoted(name)}."
            findings.fault("", "", problem, f"{suggestion(name, ours)}Use {listed(ours)}.")
        elif header is None:
            problem = f"{name} is matched to {quoted(wanted)}, but the export has no such column."
            findings.fault("", "", problem, f"{suggestion(wanted, export.columns)}{theirs}")
        elif (other := taken.setdefault(header, name)) != name and {other, name} not in _MAY_SHARE:
            problem = f"The column {quoted(header)} is matched to both {other} and {name}."
            findings.fault(export.sheet, export.header_cell(header), problem, "Keep one of them.")
    check_used_cells(export.rows.values(), {export.columns[header] for header in taken})
    needed = list(NEEDED[mapping.kind])
    needed += [(QUANTITY, PIECES_LEFT)] * (EACH.name in mapping.columns)
    needed += [(QUANTITY,)] * (PIECES_DONE.name in mapping.columns)
    for group in needed:
        if not any(column.name in mapping.columns for column in group):
            problem = f"No column is matched to {group[0].name}."
            findings.fault("", "", problem, f"Choose the one that holds it. {theirs}")
