"""Good guesses at a mapping, from an export's headers and from what its columns hold."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice
from typing import Any

from capacity_model.plant import Plant
from capacity_model.tables.cells.dates import date_readings, period_number
from capacity_model.tables.cells.weeks import week_label
from capacity_model.tables.cells.words import HOURS_IN, is_past_due, phrases, plain, status_of
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.fields import CALLED, FIELDS, Kind
from capacity_model.tables.importing.mapping import ExportMapping
from capacity_model.tables.names import name_key, split_unit, tidy
from capacity_model.tables.reading.layout import is_figure
from capacity_model.tables.schema import NUMERIC_KINDS, Column

_SAMPLED = 200
_MOSTLY = 0.6
_NO_WORK = {"order", "qty", "quantity", "rate", "cost", "lead", "queue", "wait", "move"}
_OF_THE_PAST = re.compile("order|creat|enter|entry|book|issue|actual|auftrag|bestell|emis|pedido")
_OF_A_NAME = {
    "no",
    "nr",
    "n",
    "num",
    "number",
    "numero",
    "id",
    "name",
    "code",
    "ref",
    "de",
    "do",
    "da",
}
_PER_PERIOD = re.compile(r"(?: per| a)? (?:day|week|wk|month)$|^(?:daily|weekly|monthly) ")
_STEP_NUMBER = re.compile(r"(?:[^\W\d]{1,4}[ .-]?)?\d[\d.,]*\w?")
# A mention is not enough for these: "Customer PO" is no customer, and "Unit price" no order's.
_BY_NAME_ONLY = {*fields.OF_A_ROUTING, fields.CUSTOMER, fields.LATE_COST}
_DAYS_IN = {
    r"\b(working|work|business) ?days?\b|arbeitstag": 7 / 5,
    r"\b(weeks?|weekly|wks?|wochen?|semaines?|semanas?)\b": 7.0,
    r"\b(months?|monthly|monate?|mois|mes|meses)\b": 365.25 / 12,
    r"\b(days?|daily|tage?|jours?|dias?)\b": 1.0,
    r"\b(h|hrs|hours)\b": 1 / 24,
}
_DESCRIPTIONS = phrases("description, Bezeichnung, désignation, descrição")
_NAMED, _KNOWN, _MENTIONED, _ONLY_ONE = 100, 70, 40, 10  # how sure a guess is


@dataclass(frozen=True)
class Guess:
    columns: dict[str, str]
    doubts: dict[str, list[str]]  # the headers that fit one of our columns equally well


class _Sample:
    """The first of a column's cells."""

    def __init__(self, values: list[Any]) -> None:
        self._counts = Counter(values)
        self.dated, self.figures = self.mostly(_is_day), self.mostly(is_figure)

    def mostly(self, test: Callable[[Any], object]) -> bool:
        passed = sum(count for value, count in self._counts.items() if test(value))
        return passed >= _MOSTLY * self._counts.total() > 0


def guess_mapping(
    export: Export, plant: Plant, given: Mapping[str, str] | None = None, kind: Kind | None = None
) -> ExportMapping:
    """The columns that are `given` stand. One that two headers fit equally is left open."""
    given = given or {}
    kind = kind or _kind(export, plant, given)
    columns = guess_columns(export, plant, kind, given).columns
    return ExportMapping(kind=kind, columns=columns)


def guess_columns(export: Export, plant: Plant, kind: Kind, given: Mapping[str, str]) -> Guess:
    free = [h for h in export.columns if h not in map(export.header_like, given.values())]
    rows = list(islice(export.rows.values(), _SAMPLED))
    samples = {h: _Sample([r[i] for r in rows if (i := export.columns[h]) in r]) for h in free}
    known = _known_words(plant)
    scores = {
        (column.name, header): score
        for column in FIELDS[kind]
        if column.name not in given
        for header in free
        if (score := _score(column, header, samples[header], known))
    }
    if kind == "operations":
        scores = _of_operations(scores, export, given)
    columns, doubts = dict(given), {}
    for (name, header), score in sorted(scores.items(), key=lambda item: -item[1]):
        if name in columns or name in doubts or header in columns.values():
            continue
        equals = [h for h in free if scores.get((name, h)) == score and h not in columns.values()]
        if len(equals) == 1:
            columns[name] = header
        else:
            doubts[name] = equals
    if kind == "operations":  # where Quantity only multiplies Hours per piece
        pair = {fields.EACH.name, fields.QUANTITY.name}
        if fields.EACH.name not in columns:
            columns = {k: v for k, v in columns.items() if k not in pair or k in given}
            doubts.pop(fields.QUANTITY.name, None)
    if kind == "committed load" and "Period" not in columns and "Hours" not in given:
        columns.pop("Hours", None)
        doubts.pop("Hours", None)
    order = [column.name for column in FIELDS[kind]]
    return Guess({k: columns[k] for k in dict.fromkeys([*order, *columns]) if k in columns}, doubts)


def with_routing_columns(export: Export, plant: Plant, mapping: ExportMapping) -> ExportMapping:
    """A mapping that was saved before routings were read had no way to name their columns."""
    if mapping.sequence is not None or not mapping.headers or mapping.kind != "operations":
        return mapping
    given = dict(mapping.columns)
    if _header_score(fields.MATERIAL, given.get("Release", "")) > _KNOWN:
        given[fields.MATERIAL.name] = given.pop("Release")
    guessed = guess_columns(export, plant, mapping.kind, given).columns
    added = {c.name: guessed[c.name] for c in fields.OF_A_ROUTING if c.name in guessed}
    return replace(mapping, columns=given | added)


def _of_operations(
    scores: dict[tuple[str, str], float], export: Export, given: Mapping[str, str]
) -> dict[tuple[str, str], float]:
    """Settles the headers that mean one thing or another according to what is beside them."""

    def best(name: str) -> str | None:
        own = {header: score for (ours, header), score in scores.items() if ours == name}
        return export.header_like(given.get(name, "")) or max(
            own, key=own.__getitem__, default=None
        )

    order = best("Order")
    scores = {key: s for key, s in scores.items() if key != (fields.NUMBER.name, order)}
    number, assembly = best(fields.NUMBER.name), best(fields.ASSEMBLY.name)

    def fits(name: str, header: str, score: float) -> bool:
        match name:
            case "Part":
                of_the_job = plain(header) in _DESCRIPTIONS and not (
                    order and _differs_within(export, order, header)
                )
                return not of_the_job and not (number and header in (number, assembly))
            case "Assembly":
                return bool(number)
            case "Parent assembly":
                return bool(number and assembly)
            case "Price":
                return score > _KNOWN
        return True

    return {key: score for key, score in scores.items() if fits(*key, score)}


def _differs_within(export: Export, order: str, header: str) -> bool:
    values = defaultdict(set)
    for cells in islice(export.rows.values(), _SAMPLED):
        values[cells.get(export.columns[order])].add(cells.get(export.columns[header]))
    return any(len(own) > 1 for own in values.values())


def names_a_period(header: str) -> bool:
    text = split_unit(header)[0]
    numbered = text.isdecimal() or period_number(text) is not None
    return numbered or bool(date_readings(text) or week_label(text)) or is_past_due(text)


def _kind(export: Export, plant: Plant, given: Mapping[str, str]) -> Kind:
    def found(kind: Kind) -> set[str]:
        guess = guess_columns(export, plant, kind, given)
        return {*guess.columns, *guess.doubts}

    possible = [k for k, ours in FIELDS.items() if given.keys() <= {c.name for c in ours}]
    operations, load = found("operations"), found("committed load")
    timed = operations & {column.name for column in fields.TIMES}
    across = sum(map(names_a_period, export.columns)) > 1
    fits: dict[Kind, object] = {
        "operations": "Order" in operations
        and ("Work centre" in operations or (timed and "Product" not in found("orders")))
        and not across,
        "work centres": "Employees" in found("work centres") and "Order" not in operations,
        "committed load": across or load >= {"Work centre", "Period", "Hours"},
        "orders": "Order" in operations,
    }
    likely = [kind for kind, fit in fits.items() if fit and kind in possible]
    return next(iter(likely or possible), "operations")


def _known_words(plant: Plant) -> dict[str, set[str]]:
    return {
        "Order": {name_key(order.name) for order in plant.orders},
        "Work centre": {name_key(centre.name) for centre in plant.work_centres},
        "Product": {name_key(part.product) for part in plant.products},
    }


def _score(column: Column, header: str, sample: _Sample, known: dict[str, set[str]]) -> float:
    by_header = _header_score(column, header)
    dated, figures = sample.dated, sample.figures
    if column is fields.NUMBER:
        numbered = sample.mostly(lambda cell: _STEP_NUMBER.fullmatch(tidy(cell)))
        return by_header if numbered and by_header >= _KNOWN - 1 else 0
    if column in _BY_NAME_ONLY:
        return by_header if by_header > _KNOWN else 0
    if column.kind == "period":
        weeks = sample.mostly(lambda cell: week_label(tidy(cell)))
        if by_header >= _KNOWN or (by_header and (dated or weeks or figures)):
            return by_header
        past = column is fields.DEADLINE and _OF_THE_PAST.search(plain(header))
        return _ONLY_ONE if (dated or weeks) and column is not fields.RELEASE and not past else 0
    if column.kind in NUMERIC_KINDS:
        if dated and not figures:
            return 0
        return by_header if figures or by_header >= _KNOWN else 0
    if dated and not figures:
        return 0
    if column is fields.UNIT:  # and not one of pieces
        timed = sample.mostly(lambda cell: plain(cell) in HOURS_IN)
        return max(by_header, _KNOWN) if timed else 0
    if column is fields.STATUS:
        return by_header + _KNOWN * sample.mostly(status_of)
    if column is fields.LINE:
        return by_header if by_header >= _KNOWN and figures else 0
    names = known.get(column.name, ())
    ours = not figures and sample.mostly(lambda cell: name_key(tidy(cell)) in names)
    return by_header + _KNOWN * ours


def _header_score(column: Column, header: str) -> float:
    header = _spaced(header)
    name = plain(split_unit(header)[0]) or plain(header)
    name = re.sub(r"\bhrs\b", "hours", name)
    if column is fields.LATE_COST:
        name = "" if "%" in header else _PER_PERIOD.sub("", name)
    bare = " ".join(word for word in name.split() if word not in _OF_A_NAME)
    best = 0.0
    for rank, phrase in enumerate(CALLED[column.name]):
        if phrase in (name, name.removesuffix("s")):
            return _NAMED - rank / 100
        if phrase == bare and column.kind == "name":
            best = max(best, _KNOWN - rank / 100)
        elif len(phrase) > 2 and f" {phrase} " in f" {name} ":
            best = max(best, _MENTIONED + len(phrase.split()))
    # "Order date" and "Job description" mention the order, but do not name it.
    rest = set(name.split()) - {word for phrase in CALLED[column.name] for word in phrase.split()}
    if column.kind == "hours" and rest & _NO_WORK:
        return 0
    return 0 if column.kind == "name" and rest - _OF_A_NAME else best


def _spaced(header: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", header)  # as in DueDate


def _is_day(value: Any) -> bool:
    return isinstance(value, date) or (isinstance(value, str) and bool(date_readings(tidy(value))))


def their_words(export: Export, mapping: ExportMapping, column: Column) -> list[str]:
    """The different names in the column that is matched to this one, as they first come."""
    header = export.header_like(mapping.columns.get(column.name, ""))
    words = map(tidy, dict.fromkeys(export.values(header) if header else ()))
    spellings: dict[str, str] = {}
    for word in filter(None, words):
        spellings.setdefault(name_key(word), word)
    return list(spellings.values())


def days_in(header: str) -> float | None:
    """The calendar days in the unit of time that a header names."""
    words = plain(_spaced(header))
    return next((days for unit, days in _DAYS_IN.items() if re.search(unit, words)), None)


def unit_in(header: str) -> float | None:
    """The hours in one of a column's figures. None where its header says days or shifts."""
    name, unit = split_unit(header)
    words = plain(unit).split() or [word for word in plain(name).split() if len(word) > 1]
    units = [HOURS_IN[word] for word in words if word in HOURS_IN]
    return units[0] if units and (unit or 1 not in units) else 1.0
