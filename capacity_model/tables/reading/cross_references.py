"""Ties the sheets together by name: one spelling for each, nothing unknown, nothing twice."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from capacity_model.plant import ALL_CENTRES, NO_CADENCE, STANDARD_CADENCE
from capacity_model.tables import schema
from capacity_model.tables.faults import quoted, shown
from capacity_model.tables.names import Vocabulary, mentions_total, name_key, suggestion
from capacity_model.tables.reading.rows import Record

Book = dict[str, list[Record]]  # by the field of Plant; a sheet that could not be read is absent
Spellings = dict[str, str]  # by key
Key = Callable[[str], str]  # equal for the spellings of one name

_MOST_HINTS = 100
_MOST_PIECES = 4
_FIXED_COLUMNS = Vocabulary(
    column for column in (*schema.PRODUCTS.columns, *schema.CADENCE.columns) if column.required
)
_COMBINE = "Combine the two, or rename one."
_CURES = {
    "orders": "If they are lines of one order, number them in a Line column. Or rename one.",
    "calendar": "A row holds for a whole period: combine the two, or put days off in Holidays.",
}
_FIELDS = {sheet.field: {column.field for column in sheet.columns} for sheet in schema.SHEETS}
_FOR_ALL_CENTRES = (schema.CALENDAR.field, schema.HOLIDAYS.field)


def link(book: Book, key: Key = name_key) -> None:
    """Respells each reference as the name that it refers to. An unknown one becomes None."""
    defined = {
        "work_centre": (schema.WORK_CENTRES, _define(book.get("work_centres", []), "name", key)),
        "order": (schema.ORDERS, _define(book.get("orders", []), "name", key)),
        "product": (schema.PRODUCTS, _define(book.get("products", []), "product", key)),
        "cadence": (schema.CADENCE, _cadences(book.get("milestones", []), key)),
    }
    for field, (home, spellings) in defined.items():
        name = field if field in ("product", "cadence") else "name"
        # A faulty name may be the very one that is referred to.
        complete = home.field in book and all(record[name] for record in book[home.field])
        for sheet, records in book.items():
            names = spellings
            if field == "work_centre" and sheet in _FOR_ALL_CENTRES:
                names = {key(ALL_CENTRES): ALL_CENTRES} | spellings
            if sheet != home.field and field in _FIELDS[sheet]:
                _refer(records, field, names, home.name if complete else None, key)
    listed = book.get("work_centres") and all(row["name"] for row in book["work_centres"])
    for field in schema.SHARED_PEOPLE.key:
        home_name, centres = schema.WORK_CENTRES.name if listed else None, defined["work_centre"][1]
        _refer(book.get("shared_people", []), field, centres, home_name, key)
    for record in (*book.get("products", []), *book.get("milestones", [])):
        for name in record.by_centre:
            if key(name) not in defined["work_centre"][1]:
                problem = f"There is no work centre {quoted(name)} in Work centres."
                record.fault(("centre", name), problem, "Correct the name, or add it there.")
    _link_parts(book, key)


def check_duplicates(book: Book, key: Key) -> None:
    for table in schema.SHEETS[1:]:
        if table is schema.HOLIDAYS:
            continue  # a day that is listed twice is off once
        fields = schema.COMMITTED_WORKLOAD_LONG.key if table.across == "period" else table.key
        _check_duplicates(book.get(table.field, []), fields, _CURES.get(table.field, _COMBINE), key)


def names_a_supplier(part: Record) -> bool:
    """A faulty cell counts, so that one slip is not two faults."""
    return not (part.blank("subcontract_price") and part.blank("lead_time"))


def _define(
    records: Iterable[Record], field: str, key: Key, known: Spellings | None = None
) -> Spellings:
    spellings = {} if known is None else known
    for record in records:
        if name := record[field]:
            record.values[field] = spellings.setdefault(key(name), name)
    return spellings


def _cadences(milestones: list[Record], key: Key) -> Spellings:
    for record in milestones:
        name = key(record["cadence"] or "")
        if name == key(STANDARD_CADENCE):
            record.values["cadence"] = STANDARD_CADENCE
        elif name == NO_CADENCE:
            record.fault("cadence", '"none" means that a part has no cadence.', "Use another name.")
    return _define(milestones, "cadence", key, {NO_CADENCE: NO_CADENCE})


def _refer(
    records: Iterable[Record], field: str, spellings: Spellings, home: str | None, key: Key
) -> None:
    for record in records:
        name = record[field]
        if name is None:
            continue
        if known := spellings.get(key(name)):
            record.values[field] = known
            continue
        del record.values[field]
        if home:
            noun = "work centre" if field.endswith("_centre") else field
            record.fault(
                field,
                f"There is no {noun} {quoted(name)} in {home}.",
                f"{_hint(record, name, spellings)}Correct the name, or add it to {home}.",
            )


def _link_parts(book: Book, key: Key) -> None:
    standard: dict[str, Spellings] = defaultdict(dict)
    for record in book.get("products", []):
        _define([record], "part", key, standard[record["product"]])
    orders = {record["name"]: record for record in book.get("orders", [])}
    one_off: dict[str, Spellings] = defaultdict(dict)
    for sheet in ("activities", "order_parts"):
        for record in book.get(sheet, []):
            order, part = orders.get(record["order"]), record["part"]
            if not (record["order"] and part and order and "product" in order.values):
                continue
            usual = standard[order["product"]] if order["product"] else {}
            own = one_off[order["name"]]
            if known := usual.get(key(part)) or own.get(key(part)):
                record.values["part"] = known
            elif sheet == "activities" or names_a_supplier(record):
                own[key(part)] = part
                if usual:
                    record.notice(
                        "part",
                        f"{quoted(part)} is not a part of {quoted(order['product'])}, "
                        "so it is added to the order as a one-off part.",
                        _hint(record, part, usual).strip(),
                    )
            elif "activities" in book:  # in an order with no work, the row can do no harm
                (record.fault if usual or own else record.conflict)(
                    "part",
                    f"The order {quoted(order['name'])} has no part {quoted(part)}.",
                    f"{_hint(record, part, usual, own)}"
                    "Correct the name, or give the part hours in Activities. For an outside step, "
                    "give it a Lead time.",
                )
    for record in book.get("products", []):
        if record["product"]:
            _refer_to_parts(record, "product", key, standard[record["product"]])
    for record in book.get("order_parts", []):
        order = orders.get(record["order"]) if record["order"] else None
        if order and "product" in order.values and "activities" in book:
            usual = standard[order["product"]] if order["product"] else {}
            if (own := one_off[order["name"]]) or usual:
                _refer_to_parts(record, "order", key, usual, own)


def _refer_to_parts(record: Record, owner: str, key: Key, *spellings: Spellings) -> None:
    """Respells After. A part's own name may have semicolons, so pieces are also tried joined."""
    pieces, found = list(record["after"] or ()), []
    if len(pieces) == 1 and spellings[-1].get(key(pieces[0])) == pieces[0]:
        return  # as in most routings
    while pieces:
        for count in range(min(len(pieces), _MOST_PIECES), 0, -1):
            keys = (key(mark.join(pieces[:count])) for mark in ("; ", ";", " ; "))
            if name := next((names[k] for k in keys for names in spellings if k in names), None):
                found.append(name)
                break
        else:
            record.fault(
                "after",
                f"After names {quoted(pieces[0])}, but the {owner} "
                f"{quoted(record[owner])} has no such part.",
                f"{_hint(record, pieces[0], *spellings)}"
                "Name its own parts, with a semicolon between them.",
            )
        del pieces[:count]
    if record["after"]:
        record.values["after"] = tuple(dict.fromkeys(found))


def _hint(record: Record, name: str, *spellings: Spellings) -> str:
    """Only for the first findings: comparing every name with every other takes minutes."""
    record.findings.hints += 1
    if record.findings.hints > _MOST_HINTS:
        return ""
    return suggestion(name, (known for names in spellings for known in names.values()))


def check_centre_names(centres: list[Record]) -> None:
    """A work centre's name is also a header in Products and Cadence."""
    for record in centres:
        name = record["name"] or ""
        if name.startswith("#") or _FIXED_COLUMNS.find(name):
            record.fault(
                "name",
                f"As a header in Products or Cadence, {quoted(name)} would mean something else.",
                "Give the work centre another name.",
            )
        elif mentions_total(name):
            record.notice("name", f"{quoted(name)} counts as a work centre, not as a total.")


def _check_duplicates(records: list[Record], unique: tuple[str, ...], cure: str, key: Key) -> None:
    seen: dict[tuple[str, ...], Record] = {}
    for record in records:
        fields = unique[:-1] if unique[-1] == "until" and record.blank("until") else unique
        names = list(map(record.values.get, fields))
        if None in names:
            continue
        first = seen.setdefault(tuple(map(key, map(str, names))), record)
        if first is not record:
            words = (f"period {n}" if isinstance(n, int) else shown(n) for n in names)
            record.fault(
                fields[-1],
                f"{quoted(', '.join(words))} appears twice; "
                f"it is also in {first.cell(fields[-1])}.",
                cure,
            )
