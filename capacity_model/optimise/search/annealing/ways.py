"""Compiled: taking a piece's parts out, and putting them back along their cheapest way.

Only those from the piece's `low` to its `high` move. With `run.pushing`, that share of the other
orders' hours counts as free.
"""

from math import inf

from capacity_model.optimise.compiling import Row, Table
from capacity_model.optimise.search.annealing.floor import NOTHING, room_for, set_hours


def take_out(run: Row, book: Table, floor: Table, piece: Row) -> None:
    for part in book.parts[piece.low : piece.high]:
        for step in book.steps[part.first_step : part.stop_step]:
            for t in range(part.new_first, part.new_last + 1):
                if floor.cells[step.cell + t].hours:
                    set_hours(run, floor, step.cell + t, 0.0)


def own_cost(run: Row, parts: Table, piece: Row) -> float:
    """Besides that of its hours at the centres."""
    if not piece.new_taken:
        return piece.price
    cost = piece.late_cost * (parts[piece.stop - 1].new_first - piece.due)
    for part in parts[piece.start : piece.stop]:
        cost += _to_make(run, part) if part.new_made else part.to_buy
    return cost


def price_ways(run: Row, book: Table, floor: Table, piece: Row, budget: float) -> None:
    """For each part and period, the least cost of ending it by then, with all that it follows."""
    parts, ways, horizon = book.parts, book.ways, book.ways.shape[1] - 1
    if piece.late_cost and budget < piece.late_cost * (horizon - piece.due):
        horizon = piece.due + int(budget / piece.late_cost)
    for p in range(piece.low, piece.high):
        part, own = parts[p], ways[p - piece.low]
        part.until = min(part.deadline, horizon)
        for q in book.links[part.stop_link : part.stop_follower]:
            if q >= piece.high and parts[q].new_last >= 0:
                part.until = min(part.until, parts[q].new_first - parts[q].wait)
        for t in range(horizon + 1):
            own[t].cost = inf
        for first in range(part.release, part.until + 1):
            before, by = 0.0, first - part.wait
            for q in book.links[part.first_link : part.stop_link]:
                if by < 0 or (q < piece.low and parts[q].new_last > by):
                    before = inf
                elif q >= piece.low:
                    before += ways[q - piece.low, by].cost
            if before < inf and part.may_buy and first + part.lead_time <= part.until:
                late = piece.late_cost * (first - piece.due) * part.is_finish
                _offer(own, first, first + part.lead_time, before + part.to_buy + late, False)
            if before < inf and part.first_step < part.stop_step:
                _price_making(run, book, floor, part, own, first, before + _to_make(run, part))
        for t in range(1, horizon + 1):
            if own[t - 1].cost <= own[t].cost:
                own[t] = own[t - 1]


def put_in(run: Row, book: Table, floor: Table, piece: Row) -> None:
    """From the end of the way. An optional order is declined instead if that costs less."""
    parts, before = book.parts, run.rise
    run.effort += 12 * (piece.high - piece.low)
    piece.new_taken, fits = not (piece.is_out and not (piece.is_in and piece.is_optional)), True
    for p in range(piece.high - 1, piece.low - 1, -1):
        part = parts[p]
        way = book.ways[p - piece.low, max(0, part.until)]
        fits = part.until >= part.release and way.cost < inf
        if not fits:
            break
        part.new_first, part.new_last, part.new_made = way.first, way.last, way.made
        if way.made:
            part.new_first, part.new_last = way.last, way.first
            for step in book.steps[part.first_step : part.stop_step]:
                _fill(run, floor, book.shares, part, step, way.first, way.last)
        for q in book.links[part.first_link : part.stop_link]:
            parts[q].until = min(parts[q].until, part.new_first - part.wait)
    if piece.is_optional and piece.high - piece.low == piece.stop - piece.start:
        dear = own_cost(run, parts, piece) + run.rise - before > piece.price
        piece.new_taken &= fits and not (dear and piece.is_in and run.pushing < 0.5)
    if not piece.new_taken:
        take_out(run, book, floor, piece)
    run.rise += own_cost(run, parts, piece) if fits or not piece.new_taken else inf


def _to_make(run: Row, part: Row) -> float:
    return part.to_make + run.toll * part.hours * part.was_bought


def _price_making(
    run: Row, book: Table, floor: Table, part: Row, ways: Table, first: int, before: float
) -> None:
    """Ever longer, until its hours fit into those that are free."""
    for last in range(first, part.until + 1):
        cost, run.enough = before, True
        for step in book.steps[part.first_step : part.stop_step]:
            if step.course < 0:
                kept = floor.cells[step.cell + last].kept if run.toll else 0.0
                cost += _cost_up_to(run, step, floor.slots[step.slot + last], kept, first, last)
            else:
                cost += _cost_on_course(run, floor, book.shares, step, first, last)
        _offer(ways, first, last, cost, True)
        run.effort += part.stop_step - part.first_step
        if run.enough:
            return


def _offer(ways: Table, first: int, last: int, cost: float, made: bool) -> None:
    way = ways[last]
    if cost < way.cost:
        way.cost, way.first, way.last, way.made = cost, first, last, made


def _cost_up_to(run: Row, step: Row, slot: Row, kept: float, first: int, last: int) -> float:
    """One period further, for a step that does its least in each and the rest where it fits."""
    price = slot.price + run.lean * last
    if first == last:
        step.opened = step.paid = step.fitted = step.roomy = 0.0
        step.rest = step.hours
    if slot.is_open and (step.opened + 1) * step.least <= step.hours + NOTHING:
        room = min(step.most, room_for(step, slot) + run.pushing * slot.load)
        free = max(0.0, min(room, slot.free + run.pushing * slot.load))
        if step.least or kept:
            least = max(step.least, min(kept, step.rest, free if run.toll < slot.rate else room))
            step.paid += price * least - run.toll * min(least, kept)
            step.paid += slot.rate * max(0.0, least - free) + run.penalty * max(0.0, least - room)
            step.rest -= least
            free, room = max(0.0, free - least), max(0.0, room - least)
        free = min(free, step.rest - step.fitted)
        step.opened, step.paid = step.opened + 1, step.paid + price * free
        step.fitted, step.roomy = step.fitted + free, step.roomy + room
    if step.rest < -NOTHING:
        return inf
    possible = step.opened * step.most >= step.hours - NOTHING
    run.enough &= possible and step.fitted >= step.rest - NOTHING and last >= step.kept_until
    over, short = step.rest - step.fitted, max(0.0, step.rest - step.roomy)
    return step.paid + (price + slot.rate) * over + run.penalty * short if possible else inf


def _cost_on_course(
    run: Row, floor: Table, shares: Table, step: Row, first: int, last: int
) -> float:
    """For a step with a cadence, which has one course for each number of periods, or none."""
    cost, run.enough = 0.0, False
    for t in range(first, last + 1):
        slot, hours = floor.slots[step.slot + t], _on_course(shares, step, first, last, t)
        if hours < 0 or (hours and not slot.is_open):
            return inf
        cost += hours * (slot.price + run.lean * t)
        cost -= run.toll * min(hours, floor.cells[step.cell + t].kept)
        cost += slot.rate * max(0.0, hours - max(0.0, slot.free + run.pushing * slot.load))
        cost += run.penalty * max(0.0, hours - room_for(step, slot) - run.pushing * slot.load)
        run.effort += 1
    return cost


def _on_course(shares: Table, step: Row, first: int, last: int, t: int) -> float:
    more = last - first
    return step.hours * shares[step.course + more * (more + 1) // 2 + t - first]


def _fill(
    run: Row, floor: Table, shares: Table, part: Row, step: Row, first: int, last: int
) -> None:
    """What it must do in each period, then what is kept; regular hours, paid ones and shortage."""
    left, opened = step.hours, 0
    for t in range(first, last + 1 if step.least and step.course < 0 else 0):
        opened += floor.slots[step.slot + t].is_open
        if opened * step.least > left + NOTHING:  # it ends before the rest of its part
            last = min(last, t - 1)
    for stage in range(0 if step.least or step.course >= 0 else 1, 5):
        for t in range(first, last + 1 if stage != 1 or run.toll else 0):
            slot, cell = floor.slots[step.slot + t], floor.cells[step.cell + t]
            hours = min(left, step.most - cell.hours, cell.kept - cell.hours if stage == 1 else inf)
            if stage == 0:
                hours = step.least if step.course < 0 else _on_course(shares, step, first, last, t)
            elif stage < 4:
                regular = stage == 2 or (stage == 1 and run.toll < slot.rate)
                room = min(room_for(step, slot), slot.free if regular else inf)
                hours = min(hours, room + run.pushing * (slot.load - cell.hours))
            if slot.is_open and (hours > NOTHING or hours == left > 0):
                set_hours(run, floor, step.cell + t, cell.hours + hours)
                part.new_first, part.new_last = min(part.new_first, t), max(part.new_last, t)
                left -= hours
        if left <= NOTHING * min(1.0, step.hours):
            return
