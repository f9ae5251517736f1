"""Rows that are not simply one step each: totals, headings, summaries, repeats and deliveries."""

from collections import defaultdict
from collections.abc import Mapping
from math import isclose
from typing import Any

from capacity_model.tables.cells.kinds import is_figure
from capacity_model.tables.cells.words import yes_or_no
from capacity_model.tables.faults import quoted
from capacity_model.tables.importing import fields, headers
from capacity_model.tables.importing.line import NOTE, TOTAL, Line
from capacity_model.tables.importing.questions import Questions
from capacity_model.tables.importing.words import is_cancelled
from capacity_model.tables.names import is_total, mentions_total, name_key, tidy
from capacity_model.tables.schema import Column

Matched = Mapping[Column, str]  # their header
DELIVERIES = "separate deliveries"
_OF_THE_ORDER = ("order", "line", "deadline", "release", "parent", "customer", "price", "quantity")
_A_RESOURCE = headers.Topic(r"dtl, detail, resource\w*, machine, employee, operator, tool")


def leave_out_totals(lines: list[Line], matched: Matched) -> None:
    """An order for the oil company Total has its work centre and its date; a sum has not."""
    keys = (fields.ORDER, fields.CENTRE, fields.DEADLINE, fields.PERIOD)
    needed = [lines[0].columns[key.field] for key in keys if key in matched]
    of_a_step = [lines[0].columns[k.field] for k in (fields.CENTRE, fields.NUMBER) if k in matched]
    for line in lines:
        cells = line.cells
        filled = [index for index in needed if index in cells]
        if filled != needed:
            # A step may be called "Total strip-down", and have its order named further up.
            is_step = fields.ORDER in matched and any(index in cells for index in of_a_step)
            labels = [cells[i] for i in filled] if is_step else cells.values()
            unlabelled = line is lines[-1] and not filled and all(map(is_figure, cells.values()))
            if unlabelled or any(map(mentions_total, labels)):
                line.leave_out(TOTAL)
            elif len(cells) == 1 and len(matched) > 2:
                line.leave_out(NOTE)
        elif len(needed) == 1:
            name = tidy(cells[needed[0]])
            if is_total(name) or (mentions_total(name) and " " not in name):
                line.leave_out(TOTAL)


def fill_down(lines: list[Line], matched: Matched) -> None:
    """Where each order is named once, on its first row or on a heading above its steps."""
    rows = [line for line in lines if line.left_out != TOTAL]
    column = lines[0].columns["order"]
    names = [line.cells.get(column) for line in rows]
    steps = [line for line in rows if not line.left_out]
    named = [name for name in names if name is not None]
    if all(line["order"] for line in steps) or len(set(named)) < len(named):
        return
    whole_job = matched.get(fields.STATUS, "") in headers.OF_THE_ORDER
    above: dict[str, Any] = {}
    for line, name, following in zip(rows, names, [*names[1:], ""], strict=True):
        if name is not None:
            above = {k: line[k] for k in _OF_THE_ORDER if line[k] is not None}
            above.setdefault("order", tidy(name))
            is_step = line["work_centre"] or line["number"] or line["supplier"]
            if heading := not is_step and following is None:
                line.leave_out(NOTE)
            if line["status"] and (whole_job or heading or is_cancelled(line["status"])):
                above["status"] = line["status"]
        elif above and not line.left_out and "order" not in line.bad:
            line.values = above | line.values
            above |= {"line": line["line"]} if line["line"] else {}
            line.notice("order", "The row names no order, so it belongs to the one above it.")


def leave_out_summaries(lines: list[Line], matched: Matched, questions: Questions) -> None:
    """A task that has others under it, by its WBS code, its outline level or a flag."""
    header = matched.get(fields.OUTLINE)
    if not header and not any("." in (line["number"] or "") for line in lines):
        return
    for own in _by_order(lines).values():
        for parent, children in _outline(own, header):
            total = sum(child.hours for child in children)
            is_sum = isclose(parent.hours, total, rel_tol=0.005) and bool(header or children[1:])
            if header and not is_sum and children and parent.hours and parent["work_centre"]:
                text = (
                    f"By {quoted(header)}, row {parent.row} has tasks under it, but its hours are "
                    "not their sum. Has such a row work of its own, or is it a summary?"
                )
                is_sum = questions.ask(header, text, "own work", "summary") == "summary"
            elif header:
                is_sum = True
            if is_sum:
                parent.close("It is a summary of the rows under it.")


def _outline(lines: list[Line], header: str | None) -> list[tuple[Line, list[Line]]]:
    codes = [(line, (line["outline" if header else "number"] or "").rstrip(".")) for line in lines]
    words = headers.words_of(header or "")
    if "summary" in words:
        return [(line, []) for line, code in codes if yes_or_no(code)]
    under: dict[int, list[Line]] = defaultdict(list)
    if "level" in words:
        above: list[tuple[int, Line]] = []
        for line, level in ((line, int(code)) for line, code in codes if code.isdecimal()):
            above = [*(each for each in above if each[0] < level), (level, line)]
            if above[1:]:
                under[above[-2][1].row].append(line)
    else:
        rows = {code: line.row for line, code in codes if code}
        for line, code in codes:
            if parent := rows.get(code.rpartition(".")[0]):
                under[parent].append(line)
    return [(line, under[line.row]) for line in lines if line.row in under]


def count_repeats_once(lines: list[Line], matched: Matched, questions: Questions) -> None:
    """Some systems list a step once for each of its resources, with all its hours each time."""
    header = matched.get(fields.NUMBER) or matched.get(fields.PART)
    steps = defaultdict(list)
    for line in lines if header else ():
        if not line.left_out and line.hours and (line["number"] or line["part"]):
            steps[line["order"], line["line"], line["deadline"], *_step(line)].append(line)
    repeated = [own for own in steps.values() if own[1:]]
    alike = [own for own in repeated if len({line.hours for line in own}) == 1]
    unmatched = (h for h in questions.export.columns if h not in matched.values())
    if not (header and alike) or (
        alike != repeated and not any(h in _A_RESOURCE for h in unmatched)
    ):
        return
    first, second = alike[0][:2]
    text = (
        f"Rows {first.row} and {second.row} are the same step of {quoted(first['order'])}, with "
        "the same hours. Are such rows added up, or counted once?"
    )
    if questions.ask(header, text, "added up", "counted once") == "counted once":
        for line in (line for own in alike for line in own[1:]):
            line.close("It repeats a step that is counted once.")


def split_deliveries(lines: list[Line], matched: Matched, questions: Questions) -> None:
    """Where an order's whole routing comes again with another date, and no Line tells why."""
    header = matched.get(fields.DEADLINE)
    if not header or fields.LINE in matched:
        return
    answer = questions.answer_to(header)
    for own in _by_order(lines).values() if answer != DELIVERIES else ():
        if len({line["deadline"] for line in own}) == 1:
            continue
        routings = defaultdict(set)
        for line in (line for line in own if not line.left_out and line["deadline"]):
            routings[line["deadline"]].add(_step(line))
        first, *others = routings.values() or [set()]
        if others and all(steps == first for steps in others):
            text = (
                f"The order {quoted(own[0]['order'])} has the same steps under several dates in "
                f"{quoted(header)}. Is that one order, due at the last, or separate deliveries?"
            )
            answer = questions.ask(header, text, "one order", DELIVERIES)
            break
    for line in lines if answer == DELIVERIES else ():
        if line["deadline"]:
            line.values |= {"line": tidy(line["deadline"]), "delivery": True}


def _step(line: Line) -> tuple[Any, ...]:
    return line["assembly"], line["number"], line["part"], line["work_centre"]


def _by_order(lines: list[Line]) -> dict[str, list[Line]]:
    orders = defaultdict(list)
    for line in lines:
        if line["order"] and line.left_out not in (TOTAL, NOTE):
            orders[name_key(line["order"])].append(line)
    return orders
