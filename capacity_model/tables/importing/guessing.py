"""Good guesses at a mapping, from an export's headers and from what its columns hold."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice

from capacity_model.plant import Plant
from capacity_model.tables.cells.dates import date_readings, period_number
from capacity_model.tables.cells.weeks import week_label
from capacity_model.tables.cells.words import HOURS_IN, is_past_due, phrases, plain, status_of
from capacity_model.tables.importing import fields, headers
from capacity_model.tables.importing.export import Export, Sample
from capacity_model.tables.importing.fields import FIELDS, Kind
from capacity_model.tables.importing.headers import KNOWN, NAMED, header_score, rate_in, units_in
from capacity_model.tables.importing.mapping import ExportMapping, also, new_headers
from capacity_model.tables.importing.time_columns import Guess, guess_times
from capacity_model.tables.names import name_key, split_unit, tidy
from capacity_model.tables.schema import NUMERIC_KINDS, Column

_SAMPLED = 200
_OF_THE_PAST = re.compile("order|creat|enter|entry|book|issue|actual|auftrag|bestell|emis|pedido")
_STEP_NUMBER = re.compile(r"(?:[^\W\d]{1,4}[ .-]?)?\d[\d.,]*\w?")
# A mention is not enough for these: "Customer PO" is no customer, and "Unit price" no order's.
_BY_NAME_ONLY = {*fields.OF_A_ROUTING, fields.CUSTOMER, fields.LATE_COST}
_DESCRIPTIONS = phrases("description, Bezeichnung, désignation, descrição")
_NO_TIMES = phrases("ea, each, pc, pcs, piece, pieces, st, stk, unit, units, nos, set, kg, lb, ft")
_ONLY_ONE = 10  # the score of a column of dates whose header says nothing


def guess_mapping(
    export: Export, plant: Plant, given: Mapping[str, str] | None = None, kind: Kind | None = None
) -> ExportMapping:
    """The columns that are `given` stand. One that two headers fit equally is left open."""
    given = given or {}
    kind = kind or _kind(export, plant, given)
    guess = guess_columns(export, plant, kind, given)
    return ExportMapping(kind=kind, columns=guess.columns, answers=guess.answers, ask=True)


def guess_columns(export: Export, plant: Plant, kind: Kind, given: Mapping[str, str]) -> Guess:
    taken = set(map(export.header_like, given.values()))
    free, known = [h for h in export.columns if h not in taken], _known_words(plant)
    scores = {
        (column.name, header): score
        for column in FIELDS[kind]
        if column.name not in given and not (kind == "operations" and column in fields.TIMES)
        for header in free
        if (score := _score(column, header, export.sample(header), known))
    }
    if kind == "operations":
        scores = _of_operations(scores, export, given)
    guess = Guess(dict(given))
    columns, doubts = guess.columns, guess.doubts
    for (name, header), score in sorted(scores.items(), key=lambda item: -item[1]):
        if name in doubts or header in columns.values():
            continue
        if name in columns:  # the job's status beside the step's, or a shipment beside its line
            if fields.ALL_FIELDS[name] in fields.MAY_BE_SEVERAL and _is_one(name, header, export):
                guess.answers.setdefault(header, also(fields.ALL_FIELDS[name]))
            continue
        equals = [h for h in free if scores.get((name, h)) == score and h not in columns.values()]
        if len(equals) == 1 or name == fields.UNIT.name:
            columns[name] = header
        else:
            doubts[name] = equals
    if kind == "operations":
        guess_times(export, guess, [h for h in free if h not in columns.values()])
        _settle_units(export, guess, given)
        if fields.QUANTITY.name not in given and not _counts_pieces(export, columns):
            for column in (fields.QUANTITY, fields.BATCH, fields.FIXED):
                if column.name not in given:
                    columns.pop(column.name, None)
                    doubts.pop(column.name, None)
    if kind == "committed load" and "Period" not in columns and "Hours" not in given:
        columns.pop("Hours", None)
        doubts.pop("Hours", None)
    order = [column.name for column in FIELDS[kind]]
    guess.columns = {k: columns[k] for k in dict.fromkeys([*order, *columns]) if k in columns}
    guess.answers = {h: said for h, said in guess.answers.items() if h not in columns.values()}
    return guess


def with_new_columns(export: Export, plant: Plant, mapping: ExportMapping) -> ExportMapping:
    """A saved mapping, with the columns that the export has gained since, or that we have."""
    if not mapping.headers:
        return mapping
    given, new = dict(mapping.columns), new_headers(export, mapping)
    gained = [] if mapping.ask else [column.name for column in fields.OF_COUNTING]
    if mapping.sequence is None and mapping.kind == "operations":
        gained += [column.name for column in fields.OF_A_ROUTING]
        if header_score(fields.MATERIAL, given.get("Release", "")) > KNOWN:
            given[fields.MATERIAL.name] = given.pop("Release")
    guess = guess_columns(export, plant, mapping.kind, given)
    for name, header in guess.columns.items():
        column = fields.ALL_FIELDS.get(name)
        named = column and (column.kind != "period" or header_score(column, header))
        if header not in mapping.answers and named and (header in new or name in gained):
            given.setdefault(name, header)
    answers = {h: said for h, said in guess.answers.items() if h in new}
    return replace(mapping, columns=given, answers={**answers, **mapping.answers})


def _is_one(name: str, header: str, export: Export) -> bool:
    named = header_score(fields.ALL_FIELDS[name], header) > KNOWN
    return named and (name != fields.STATUS.name or export.sample(header).mostly(status_of))


def _counts_pieces(export: Export, columns: Mapping[str, str]) -> bool:
    """Otherwise the hours are for all the pieces, and their number does not matter."""
    unit = export.header_like(columns.get(fields.UNIT.name, ""))
    done = columns.get(fields.DONE.name)
    return bool(
        columns.keys() & {fields.EACH.name, fields.PIECES_DONE.name, fields.PIECES_LEFT.name}
        or headers.may_be_per_piece(columns.get(fields.HOURS.name, ""))
        or (done and done not in headers.SHARE)
        or (unit and any(rate_in(tidy(word)) for word in export.sample(unit).counts))
    )


def _settle_units(export: Export, guess: Guess, given: Mapping[str, str]) -> None:
    """Of two columns of units, each follows its own time. Unknown words need a time with none."""
    columns, place = guess.columns, export.columns
    if fields.UNIT.name in given or not (unit := columns.get(fields.UNIT.name)):
        return
    units = [h for h in place if export.sample(h).mostly(_is_a_time) and h not in given.values()]
    setup = place.get(columns.get(fields.SETUP.name, ""), -1)
    main = place.get(columns.get(fields.HOURS.name) or columns.get(fields.EACH.name, ""), -1)
    beside = {place[header] - 1: header for header in units}
    if setup in beside and main in beside and fields.SETUP_UNIT.name not in given:
        columns |= {fields.SETUP_UNIT.name: beside[setup], fields.UNIT.name: beside[main]}
    times = [columns[c.name] for c in fields.TIMES if columns.get(c.name)]
    if unit not in units and all(map(units_in, times)):
        del columns[fields.UNIT.name]


def _is_a_time(unit: object) -> bool:
    word = tidy(unit)
    return plain(word) in HOURS_IN or (word in headers.TIME and len(word) < 20)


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
                return score > KNOWN
        return True

    return {key: score for key, score in scores.items() if fits(*key, score)}


def _differs_within(export: Export, order: str, header: str) -> bool:
    values = defaultdict(set)
    job = None
    for cells in islice(export.rows.values(), _SAMPLED):
        job = cells.get(export.columns[order], job)
        if export.columns[header] in cells:
            values[job].add(cells[export.columns[header]])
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
    operations = found("operations")
    timed = operations & {column.name for column in fields.TIMES}
    across = sum(map(names_a_period, export.columns)) > 1
    fits: dict[Kind, Callable[[], object]] = {
        "operations": lambda: (
            "Order" in operations
            and ("Work centre" in operations or (timed and "Product" not in found("orders")))
            and not across
        ),
        "work centres": lambda: "Order" not in operations and "Employees" in found("work centres"),
        "committed load": lambda: (
            across or found("committed load") >= {"Work centre", "Period", "Hours"}
        ),
        "orders": lambda: "Order" in operations,
    }
    likely = (kind for kind, fit in fits.items() if kind in possible and fit())
    return next(likely, next(iter(possible), "operations"))


def _known_words(plant: Plant) -> dict[str, set[str]]:
    return {
        "Order": {name_key(order.name) for order in plant.orders},
        "Work centre": {name_key(centre.name) for centre in plant.work_centres},
        "Product": {name_key(part.product) for part in plant.products},
    }


def _score(column: Column, header: str, sample: Sample, known: dict[str, set[str]]) -> float:
    by_header = header_score(column, header)
    dated, figures = sample.dated and not sample.figures, sample.figures
    if column in fields.OF_COUNTING:
        return _counting_score(column, header, sample)
    if column is fields.NUMBER:
        named = by_header >= KNOWN - 1
        return by_header * (named and sample.mostly(lambda c: _STEP_NUMBER.fullmatch(tidy(c))))
    if column in _BY_NAME_ONLY:
        return by_header if by_header > KNOWN else 0
    if column.kind == "period":
        days = sample.dated or sample.mostly(lambda cell: week_label(tidy(cell)))
        if by_header >= KNOWN or (by_header and (days or figures) and header not in headers.WORKED):
            return by_header
        past = column is fields.DEADLINE and _OF_THE_PAST.search(plain(header))
        return _ONLY_ONE if days and column is not fields.RELEASE and not past else 0
    if dated:
        return 0
    if column is fields.DONE:
        share = header in headers.SHARE and header in headers.MADE
        counted = header in headers.PIECES or header in headers.TIME
        if header in headers.SETUP or (counted and not share):
            return 0
        by_header = by_header or KNOWN * share
    if column.kind in NUMERIC_KINDS:
        return by_header if figures or by_header >= KNOWN else 0
    if column is fields.UNIT:  # and not one of pieces
        if header in headers.SETUP or (not by_header and header in headers.NOT_WORK):
            return 0
        if sample.mostly(_is_a_time):
            return max(by_header, KNOWN) + (header in headers.RUN)
        unknown = (
            sample.counts and not figures and not sample.mostly(lambda c: plain(c) in _NO_TIMES)
        )
        return by_header if unknown and by_header >= KNOWN else 0
    if column is fields.STATUS:
        return by_header + KNOWN * sample.mostly(status_of)
    if column is fields.LINE:
        return by_header if by_header >= KNOWN and (figures or header in headers.DELIVERY) else 0
    names = known.get(column.name, ())
    ours = bool(names) and not figures and sample.mostly(lambda c: name_key(tidy(c)) in names)
    return by_header + KNOWN * ours


def _counting_score(column: Column, header: str, sample: Sample) -> float:
    """These go by the words in a header, in whatever order, and by what the cells hold."""
    by_header = header_score(column, header)
    named, setup = by_header > KNOWN, header in headers.SETUP
    figures = (sample.figures or not sample.counts) and header not in headers.MONEY
    other = header in headers.TIME or header in headers.SCRAP or header in headers.SHARE
    pieces = figures and header in headers.PIECES and not (other or setup)
    left = pieces and header in headers.LEFT
    made = pieces and header in headers.MADE and not left and plain(header) != "yield"  # a share?
    crew = figures and header in headers.CREW and not other
    is_done = figures and header_score(fields.DONE, header) > KNOWN  # 0.5 may come
    fits = {
        fields.QUANTITY: (named or (pieces and by_header))
        and not (made or left or header in headers.BATCH),
        fields.PIECES_DONE: made or (named and figures),
        fields.PIECES_LEFT: left,
        fields.CREW: crew and not setup,
        fields.SETUP_CREW: crew and setup,
        fields.SETUP_UNIT: setup and not sample.figures and sample.mostly(_is_a_time),
        fields.BATCH: named or (pieces and header in headers.BATCH and not (made or left)),
        fields.FIXED: (by_header and sample.flags and not units_in(header)) or _is_a_basis(sample),
        fields.FINISHED: by_header
        and not (is_done or setup)
        and (sample.flags or (sample.dated and header in headers.ENDED)),
        fields.OUTLINE: named,
    }
    return (by_header if named else NAMED - 1) + 1 if fits[column] else 0


def _is_a_basis(sample: Sample) -> bool:
    """Its cells say whether a time is fixed, but not in which unit it is."""
    words = [tidy(cell) for cell in sample.counts]
    return any(word in headers.FIXED for word in words) and all(
        (word in headers.FIXED or word in headers.VARIABLE) and not units_in(word) for word in words
    )


def their_words(export: Export, mapping: ExportMapping, column: Column) -> list[str]:
    """The different names in the column that is matched to this one, as they first come."""
    header = export.header_like(mapping.columns.get(column.name, ""))
    spellings: dict[str, str] = {}
    for word in filter(None, map(tidy, export.counts(header) if header else ())):
        spellings.setdefault(name_key(word), word)
    return list(spellings.values())
