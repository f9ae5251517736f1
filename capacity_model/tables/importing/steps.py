"""One order's rows as steps: which rows are one step, where it comes, and what it is called."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from capacity_model.tables.faults import quoted
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.line import Line
from capacity_model.tables.limits import LONGEST_NAME
from capacity_model.tables.names import name_key

Basis = Literal["their numbers", "their dates", "the order of the rows"]
Known = Mapping[str, Collection[str]]  # the work centres of each part that the order has now

_NAME = re.compile(r"(?:(?:op|opr|step)\.? ?)?([^\s/]*\d[^\s/]*?)(?:[:,]? (?:- )?(.*))?", re.I)
_OP = re.compile(r"^(?:op|opr|step)\.? ?(?=\d)", re.I)
_DECIMAL = re.compile(r"\d{1,15}(?:[.,]\d+)?")
_OF_ONE_STEP = (fields.OUTSIDE, fields.SUPPLIER, fields.LEAD_DAYS, fields.MATERIAL)


@dataclass
class Step:
    lines: list[Line]
    number: str | None
    label: str  # its description, or else what tells it from another of its number
    rank: Any = 0  # steps of one assembly and rank run side by side
    name: str = ""
    was: str | None = None  # the part that it is in the plant

    @property
    def assembly(self) -> str:
        return self.lines[0]["assembly"]

    @property
    def outside(self) -> bool:
        return self.lines[0]["outside"]

    def stated(self, field: str) -> list[Any]:
        return [line[field] for line in self.lines if line[field] is not None]


def steps_of(
    lines: list[Line], known: Known, day: Callable[[Any], int]
) -> tuple[list[Step], Basis]:
    """In sequence within each assembly. `day` sorts dates and periods."""
    basis: Basis = "their numbers"
    numbered = _numbers_in_names(lines) if not any(line["number"] for line in lines) else None
    if numbered or any(line["number"] for line in lines):
        pairs = numbered or [(line["number"], _description(line)) for line in lines]
        steps = _by_number(lines, pairs, known)
    else:
        steps = _by_name(lines)
        basis = _rank_by_dates(steps, day)
    steps.sort(key=lambda step: (name_key(step.assembly), step.rank, name_key(step.label)))
    _recognise(steps, known)
    _name(steps)
    return steps, basis


@lru_cache(maxsize=4096)
def _number_key(number: str) -> tuple[Any, ...]:
    """010 is 10, and 10 comes before 10.5, 10A and 100."""
    number = _OP.sub("", number)
    if _DECIMAL.fullmatch(number):
        return ("", float(number.replace(",", ".")), "")
    pieces = re.split(r"(\d{1,15})", name_key(number))
    return tuple(float(piece) if at % 2 else piece for at, piece in enumerate(pieces))


def _description(line: Line) -> str:
    return "" if line["part"] == line["number"] else line["part"] or ""


def _numbers_in_names(lines: list[Line]) -> list[tuple[str | None, str]] | None:
    """Where every step is called something like "10", "Op 10" or "10 Weld"."""
    matches = [_NAME.fullmatch(line["part"] or "") for line in lines]
    if not all(match and match[1][0].isdigit() for match in matches):
        return None
    return [(match[0][: match.end(1)], match[2] or "") for match in matches if match]


def _by_number(lines: list[Line], pairs: list[tuple[str | None, str]], known: Known) -> list[Step]:
    groups: dict[Any, Step] = {}
    above: tuple[Any, ...] = ()
    for line, (number, description) in zip(lines, pairs, strict=True):
        if number:
            rank = (above := _number_key(number)), 0
        else:
            rank = above, line.row
            problem = "The step has no number, so it follows the row above it."
            line.warn(fields.NUMBER.field, problem, "Give it one.")
        centre = line["work_centre"] or line["their_centre"] or ""
        label = description or ("" if number else centre or "Outside")
        key = name_key(line["assembly"]), rank, name_key(label), name_key(centre)
        groups.setdefault(key, Step([], number, label, rank)).lines.append(line)
    namesakes = defaultdict(list)
    for key, step in groups.items():
        _check_is_one(step)
        namesakes[key[:-1]].append(step)
    # A part that the plant has with several work centres stays whole.
    whole = {_parsed(name)[0] for name, centres in known.items() if len(centres) > 1}
    steps = []
    for first, *others in namesakes.values():
        if first.rank[0] in whole and not any(step.outside for step in (first, *others)):
            first.lines += [line for step in others for line in step.lines]
            others.clear()
        for step in (first, *others) if others else ():
            centre = step.lines[0]["work_centre"] or step.lines[0]["their_centre"] or "outside"
            step.label = f"{step.label} at {centre}" if step.label else centre
        steps += [first, *others]
    return steps


def _check_is_one(step: Step) -> None:
    """Rows with one number, description and work centre are added up, if that loses nothing."""
    first = step.lines[0]
    for line in step.lines[1:]:
        twice = f"Step {quoted(step.number)} of {quoted(line['order'])} is also in row {first.row}"
        cure = "If they are two steps, give one another number or description."
        clashes = [c for c in _OF_ONE_STEP if len({first[c.field], line[c.field]} - {None}) > 1]
        if clashes:
            problem = f"{twice}, but they differ in {clashes[0].name}."
            line.fault(fields.NUMBER.field, problem, cure)
        else:
            line.warn(fields.NUMBER.field, f"{twice}, and the two were added up.", cure)


def _by_name(lines: list[Line]) -> list[Step]:
    """A routing that comes back to a work centre, after another step, has a new step there."""
    steps: list[Step] = []
    latest: dict[Any, Step] = {}
    previous = None
    for line in lines:
        label = line["part"] or line["work_centre"] or line["supplier"] or "Outside"
        step = latest.get(key := (name_key(line["assembly"]), name_key(label), line["outside"]))
        if step is None or (
            step is not previous
            and any(other["work_centre"] == line["work_centre"] for other in step.lines)
        ):
            steps.append(step := Step([], None, label, len(steps)))
        step.lines.append(line)
        latest[key] = previous = step
    return steps


def _rank_by_dates(steps: list[Step], day: Callable[[Any], int]) -> Basis:
    """Only dates that every step has, and that differ, say anything. Ties go by the rows."""
    dates = [[step.stated(field) for step in steps] for field in ("release", "deadline")]
    days = [[min(map(day, own)) for own in column] for column in dates if all(column)]
    days = [column for column in days if len(set(column)) > 1]
    for at, step in enumerate(steps):
        step.rank = (*(column[at] for column in days), at)
    return "their dates" if days else "the order of the rows"


def _parsed(name: str) -> tuple[tuple[Any, ...] | None, str]:
    match = _NAME.fullmatch(name)
    return (_number_key(match[1]), match[2] or "") if match else (None, name)


def _recognise(steps: list[Step], known: Known) -> None:
    """By its number, then among namesakes by its description or work centre; else by its name."""
    assemblies = {name_key(step.assembly) for step in steps}
    by_number = defaultdict(list)
    for name in known:
        cuts = [at for at, letter in enumerate(name) if letter == "/"]
        cut = next((at for at in reversed(cuts) if name_key(name[:at]) in assemblies), -1)
        number, label = _parsed(name[cut + 1 :])
        by_number[name_key(name[: max(cut, 0)]), number].append((name, name_key(label)))
    counts = Counter((name_key(step.assembly), step.rank) for step in steps)
    tests: list[Callable[[Step, str, str], object]] = [
        lambda step, _, label: label == name_key(step.label),
        lambda step, name, _: step.lines[0]["work_centre"] in known[name],
        lambda step, *_: counts[name_key(step.assembly), step.rank] == 1,
    ]
    free = {name_key(name): name for name in known}
    for test in tests:
        for step in (step for step in steps if step.number and not step.was):
            for name, label in by_number[name_key(step.assembly), step.rank[0]]:
                if not step.was and name_key(name) in free and test(step, name, label):
                    step.was = free.pop(name_key(name))
                    # A name is a key to the plan in force, so it changes only with its meaning.
                    step.name = name if name_key(step.label) in ("", label) else ""
    for step in (step for step in steps if not step.was):
        for name in filter(None, (_full_name(step), step.label)):
            if not step.was and name_key(name) in free:
                step.was = step.name = free.pop(name_key(name))
    for step in (step for step in steps if not step.was):  # a second visit, as `_name` numbers it
        again = (key for key in free if key.startswith(f"{name_key(_full_name(step))} ("))
        if key := next(again, None):
            step.was = step.name = free.pop(key)


def _full_name(step: Step) -> str:
    own = " ".join(filter(None, [step.number, step.label]))
    name = "/".join(filter(None, [step.assembly, own]))
    return name.replace(";", ",")[: LONGEST_NAME - 10].strip()  # After is a list with semicolons


def _name(steps: list[Step]) -> None:
    used = {name_key(step.name) for step in steps}
    visits: Counter[str] = Counter()
    for step in (step for step in steps if not step.name):
        step.name = first = _full_name(step)
        while name_key(step.name) in used:
            visits[first] += 1
            step.name = f"{first} ({visits[first] + 1})"
        used.add(name_key(step.name))
