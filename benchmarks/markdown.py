"""Tables as the docs have them."""

from collections.abc import Iterable


def row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def print_row(cells: Iterable[str]) -> None:
    print(row(cells), flush=True)
