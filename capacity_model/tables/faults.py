"""What is wrong with a workbook, where, and what to do about it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Protocol

from capacity_model.plant import Plant
from capacity_model.tables.limits import MOST_FINDINGS
from capacity_model.wording import listed

_NAME = re.compile(r'"[^"]*"')
_PARTICULARS = re.compile(rf"{_NAME.pattern}|(?:\b[A-Z][a-z]+ )?\d[\d,.]*")  # as in "May 2027"
_PLACES_SHOWN = 4


@dataclass(frozen=True)
class Finding:
    """A fault or a notice. `sheet` and `cell` are empty where it concerns the whole.

    A warning is a notice that may change the plan. A notice stands for all those of its kind.
    """

    sheet: str
    cell: str
    problem: str
    cure: str = ""
    warning: bool = False
    alike: str = ""  # how many more there are, and where

    def __str__(self) -> str:
        place = ", cell ".join(filter(None, [self.sheet, self.cell]))
        sentences = " ".join(filter(None, [self.problem, self.cure, self.alike]))
        return f"{place}: {sentences}" if place else sentences


class WorkbookError(ValueError):
    """A workbook that cannot be planned, with every fault that was found in it."""

    def __init__(self, faults: Iterable[Finding], notices: Iterable[Finding] = ()) -> None:
        self.faults = tuple(faults)
        self.notices = tuple(notices)
        super().__init__(self.faults, self.notices)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


@dataclass(frozen=True)
class Reading:
    """What came of reading a workbook. There is a plant only if there is no fault."""

    plant: Plant | None
    faults: tuple[Finding, ...] = ()
    notices: tuple[Finding, ...] = ()
    replaced: tuple[str, ...] = ()  # the sheets of the loaded plant that gave way
    foreign: bool = False  # none of its tables is ours, so it may be another system's export

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return tuple(notice for notice in self.notices if notice.warning)


class Refusal(Exception):
    """A value or a file that cannot be read. Whoever catches it knows the place."""

    def __init__(self, problem: str, cure: str) -> None:
        super().__init__(problem, cure)
        self.problem = problem
        self.cure = cure


class Ambiguity(Refusal):
    """A text that has two readings."""


class Notify(Protocol):
    def __call__(self, problem: str, cure: str = "", *, warning: bool = False) -> None: ...


def unheard(problem: str, cure: str = "", *, warning: bool = False) -> None:
    """For a cell whose notices are given elsewhere."""


@dataclass
class Findings:
    """Collects faults and notices, each once, in the order in which they were found."""

    faults: dict[Finding, None] = field(default_factory=dict)
    notices: dict[tuple[str, bool], dict[Finding, None]] = field(default_factory=dict)  # by kind
    hints: int = 0  # how many spellings have been suggested

    def fault(self, sheet: str, cell: str, problem: str, cure: str) -> None:
        self.faults[Finding(sheet, cell, problem, cure)] = None
        if len(self.faults) == MOST_FINDINGS:
            raise Refusal(
                f"Reading stopped after {MOST_FINDINGS:,} faults.",
                "Mend these, then check the workbook again.",
            )

    def notice(self, sheet: str, cell: str, problem: str, cure: str = "") -> None:
        self.note(Finding(sheet, cell, problem, cure))

    def warn(self, sheet: str, cell: str, problem: str, cure: str = "") -> None:
        self.note(Finding(sheet, cell, problem, cure, warning=True))

    def note(self, notice: Finding) -> None:
        """Notices are of one kind if they differ only in names, figures and dates."""
        kind = _PARTICULARS.sub("", f"{notice.problem} {notice.cure}"), notice.warning
        if kind in self.notices or len(self.notices) < MOST_FINDINGS:
            self.notices.setdefault(kind, {})[notice] = None

    def refused(self, refusal: Refusal) -> Reading:
        """The end of a reading that could not go on."""
        self.faults[Finding("", "", refusal.problem, refusal.cure)] = None
        return self.reading(None)

    def reading(self, plant: Plant | None, replaced: Iterable[str] = ()) -> Reading:
        notices = [_folded(*alike) for alike in self.notices.values()]
        notices.sort(key=lambda notice: not notice.warning)
        return Reading(plant, tuple(self.faults), tuple(notices), tuple(replaced))


def _folded(first: Finding, *others: Finding) -> Finding:
    def place(other: Finding) -> str:
        sheet = other.sheet if other.sheet != first.sheet or not other.cell else ""
        name = _NAME.search(other.problem)
        return " ".join(filter(None, [sheet, other.cell, name and name[0]]))

    if not others:
        return first
    places = [first.cell or place(first), *map(place, others[: _PLACES_SHOWN - 1])]
    rest = [f"{more:,} more"] if (more := len(others) + 1 - len(places)) else []
    return replace(
        first, alike=f"There are {len(others) + 1:,} like this: {listed(places + rest)}."
    )


def shown(value: object) -> str:
    """Users' text for a message: short, on one line, and harmless on a terminal."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if not (text := text[:61]).isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    text = text.strip()
    return text if len(text) <= 60 else f"{text[:59]}…"


def quoted(value: object) -> str:
    return f'"{shown(value)}"'
