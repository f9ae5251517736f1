"""What is wrong with a workbook, where, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from capacity_model.plant import Plant
from capacity_model.workbook.limits import MOST_FINDINGS


@dataclass(frozen=True)
class Finding:
    """A fault or a notice. `sheet` and `cell` are empty where it concerns the whole."""

    sheet: str
    cell: str
    problem: str
    cure: str = ""

    def __str__(self) -> str:
        place = ", cell ".join(filter(None, [self.sheet, self.cell]))
        return f"{f'{place}: ' if place else ''}{self.problem} {self.cure}".strip()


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


class Refusal(Exception):
    """A value or a file that cannot be read. Whoever catches it knows the place."""

    def __init__(self, problem: str, cure: str) -> None:
        super().__init__(problem, cure)
        self.problem = problem
        self.cure = cure


@dataclass
class Findings:
    """Collects faults and notices, each once, in the order in which they were found."""

    faults: dict[Finding, None] = field(default_factory=dict)
    notices: dict[Finding, None] = field(default_factory=dict)

    def fault(self, sheet: str, cell: str, problem: str, cure: str) -> None:
        self.faults[Finding(sheet, cell, problem, cure)] = None
        if len(self.faults) == MOST_FINDINGS:
            raise Refusal(
                f"Reading stopped after {MOST_FINDINGS:,} faults.",
                "Mend these, then check the workbook again.",
            )

    def notice(self, sheet: str, cell: str, problem: str, cure: str = "") -> None:
        if len(self.notices) < MOST_FINDINGS:
            self.notices[Finding(sheet, cell, problem, cure)] = None

    def refused(self, refusal: Refusal) -> Reading:
        """The end of a reading that could not go on."""
        self.faults[Finding("", "", refusal.problem, refusal.cure)] = None
        return self.reading(None)

    def reading(self, plant: Plant | None, replaced: Iterable[str] = ()) -> Reading:
        return Reading(plant, tuple(self.faults), tuple(self.notices), tuple(replaced))


def shown(value: object) -> str:
    """Users' text for a message: short, on one line, and harmless on a terminal."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    text = "".join(letter if letter.isprintable() else " " for letter in text[:61]).strip()
    return text if len(text) <= 60 else f"{text[:59]}…"


def quoted(value: object) -> str:
    return f'"{shown(value)}"'
