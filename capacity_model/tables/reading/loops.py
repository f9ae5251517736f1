"""Finds parts that come After one another in a circle."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from capacity_model.tables.faults import quoted
from capacity_model.tables.reading.cross_references import Book
from capacity_model.tables.reading.rows import Record

Links = Mapping[str, Record]  # by part: the row that says what it comes after

_MOST_NAMED = 12


def check_loops(book: Book) -> None:
    """In each product, then in each order that changes its product's links."""
    standard = _links(book.get("products", []), "product")
    for links in standard.values():
        for loop in _loops(links):
            _report(loop, links, links)
    products = {order["name"]: order["product"] for order in book.get("orders", [])}
    for order, own in _links(book.get("order_parts", []), "order").items():
        links = {**standard.get(products.get(order, ""), {}), **own}
        for loop in _loops(links):
            if not own.keys().isdisjoint(loop):  # or it is the product's, and reported
                _report(loop, links, own)


def _links(rows: list[Record], owner: str) -> dict[str, dict[str, Record]]:
    links: dict[str, dict[str, Record]] = defaultdict(dict)
    for row in rows:
        if row[owner] and row["part"] and row["after"] is not None:
            links[row[owner]][row["part"]] = row
    return links


def _loops(links: Links) -> Iterator[list[str]]:
    """Loops that share no part. Each part in one comes after the next, the last after the first."""
    before = {part: row["after"] for part, row in links.items()}
    place = {part: index for index, part in enumerate(before)}
    if all(place.get(other, -1) < place[part] for part in before for other in before[part]):
        return  # listed in sequence, as a routing is
    while True:
        try:
            TopologicalSorter(before).prepare()
        except CycleError as error:
            loop = error.args[1][:0:-1]
            yield loop
            before |= dict.fromkeys(loop, ())
        else:
            return


def _report(loop: list[str], links: Links, own: Links) -> None:
    """At the lowest of its own rows, which was most likely typed last."""
    start = loop.index(max(filter(own.__contains__, loop), key=lambda part: own[part].row))
    loop = [*loop[start:], *loop[: start + 1]]
    first, *others = map(quoted, loop)
    if len(others) > _MOST_NAMED:
        others[_MOST_NAMED - 1 : -1] = ["others"]
    inherited = [links[part] for part in loop if part not in own]
    also = (
        f" One link is in {inherited[0].title}, {inherited[0].cell('after')}." if inherited else ""
    )
    own[loop[0]].fault(
        "after",
        f"The parts form a loop: {first} comes after {', which comes after '.join(others)}.{also}",
        "Take one of these links out of After.",
    )
