"""One row of an export, in our words."""

from dataclasses import dataclass, field

from capacity_model.tables.cells.sheet import Cells
from capacity_model.tables.reading.rows import Record

_ESTIMATES = ("hours", "remaining_hours")
TOTAL, NOTE = "It is a total.", "It is a note or a heading."


@dataclass
class Line(Record):
    """A blank is absent. Once it is counted, "hours" is all its work, setup and pieces included."""

    cells: Cells = field(default_factory=dict)
    bad: dict[str, str] = field(default_factory=dict)  # by field, why its cell cannot be used
    unread: tuple[str, ...] = ()  # fields whose bad cell was passed over, and so is no blank
    left_out: str = ""  # why
    faulty: bool = False  # left out for want of a value, and not by choice
    stops: bool = False  # work would be lost with it, so the planner must mend it or agree

    @property
    def hours(self) -> float:
        return max(self.values.get("hours", 0.0), self.values.get("remaining_hours", 0.0))

    @property
    def hours_left(self) -> float:
        if self.left_out or self["outside"]:
            return 0.0
        left = self.values.get("remaining_hours", self["left_by_plant"])
        return self.hours * (1 - (self["done"] or 0)) if left is None else left

    @property
    def hours_done(self) -> float:
        if self["finished"]:
            return self.hours
        return 0.0 if self.left_out or self["outside"] else self.hours - self.hours_left

    @property
    def timed(self) -> bool:
        return not self.values.keys().isdisjoint(_ESTIMATES)

    @property
    def idle(self) -> bool:
        """It says that it takes no time here, and it does not go out either."""
        return not self.hours and self.timed and not self["outside"] and not self.bad

    @property
    def why_bad(self) -> str:
        return next(iter(self.bad.values()), "")

    def warn_of_bad(self, key: str, so: str) -> None:
        problem = self.bad[key].removeprefix(f"In {self.cell(key)}: ")
        self.warn(key, f"{problem} {so}", "Mend the export, and import it again.")

    def leave_out(self, why: str, *, faulty: bool = False) -> None:
        if not self.left_out:
            self.left_out, self.faulty = why, faulty

    def give_up(self, why: str) -> None:
        if not self.left_out:
            self.left_out, self.faulty, self.stops = (
                why,
                True,
                bool(self.hours or (self.bad and not self["blank"])),
            )

    def close(self, why: str) -> None:
        """Leaves it out by choice, whatever else is wrong with it."""
        self.left_out, self.faulty, self.stops = why, False, False
