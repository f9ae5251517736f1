"""Compiled: the annealing loop and its moves. `layout.py` describes the tables.

A move takes one order out, and puts it back along its cheapest way as if the others would make
room. Those that it pushes out are put back in turn, through the hours that are then free. Every
rule of an order holds at all times. Only capacity may be overrun, at a price.
"""

from math import inf, log

from capacity_model.optimise.compiling import Row, Table
from capacity_model.optimise.search.annealing.floor import NOTHING, recost, set_hours, staff_cost
from capacity_model.optimise.search.annealing.ways import own_cost, price_ways, put_in, take_out

_MOST_RIVALS = 4
_LATER = 1.5  # of 2: most ties go to the later way, which leaves early hours to late orders


def anneal(run: Row, book: Table, floor: Table, centres: Table, moves: int) -> None:
    """Pieces that are not in yet come first, each as a move that always stays."""
    waiting, pieces = 0, book.pieces
    for slot in floor.slots:
        recost(run, floor, slot)
    for _ in range(moves):
        while waiting < len(pieces) and pieces[waiting].is_in:
            waiting += 1
        run.touched, run.chosen, run.staffed, run.rise, run.pushing = -1, 0, 0, 0.0, 0.0
        tolerated = -run.heat * log(_chance(run))
        if waiting < len(pieces):
            tolerated, run.pushing = inf, 1.0 * (run.toll > 0)
            _choose(run, book, waiting)
            waiting += 1
        elif _chance(run) < run.staffing:
            _change_staff(run, book, floor, centres)
        else:
            _choose_first(run, book, floor)
        _put_back(run, book, floor, tolerated)
        _conclude(run, book, floor, run.rise <= tolerated and run.rise < inf)


def _chance(run: Row) -> float:
    """Park and Miller's generator, which is the same on every system."""
    run.dice = run.dice * 48_271 % 2_147_483_647
    return run.dice / 2_147_483_647


def _between(run: Row, first: int, stop: int) -> int:
    return first + int(_chance(run) * (stop - first))


def _choose(run: Row, book: Table, at: int) -> None:
    piece, book.chosen[run.chosen] = book.pieces[at], at
    piece.is_chosen, piece.low, piece.high = True, piece.start, piece.stop
    run.chosen += 1


def _choose_first(run: Row, book: Table, floor: Table) -> None:
    """A way is priced as if its steps never met at a centre, so now and then only some move."""
    _choose(run, book, _between(run, 0, len(book.pieces)))
    piece = book.pieces[book.chosen[0]]
    if piece.taken and _chance(run) < run.partly:
        cut = _between(run, piece.start, piece.stop - 1)
        if _chance(run) < 0.5:
            piece.low = cut
        else:
            piece.low, piece.high = _between(run, piece.start, cut + 1), cut + 1
    if _chance(run) >= run.rivalry:
        run.pushing = _chance(run)
        return
    for _ in range(_between(run, 0, _MOST_RIVALS + 1)):
        part = book.parts[_between(run, piece.low, piece.high)]
        if part.first_step < part.stop_step:
            step = book.steps[_between(run, part.first_step, part.stop_step)]
            t = _between(run, part.release, min(part.deadline, part.last + 1) + 1)
            _choose_at(run, book, floor, floor.slots[step.slot + max(t, part.release)], 2 * NOTHING)


def _choose_at(run: Row, book: Table, floor: Table, slot: Row, hours: float) -> None:
    """Pieces that have this many hours in the slot, as far as there are any."""
    at = slot.first_cell
    for _ in range(_between(run, 0, slot.cells)):
        at = floor.cells[at].next
    for _ in range(slot.cells):
        if hours <= NOTHING or run.chosen == len(book.chosen):
            return
        cell = floor.cells[at]
        if not book.pieces[cell.piece].is_chosen:
            _choose(run, book, cell.piece)
            hours -= cell.hours
        at = cell.next if cell.next >= 0 else slot.first_cell


def _choose_pushed_out(run: Row, book: Table, floor: Table, piece: Row) -> None:
    gains = own_cost(run, book.parts, piece) < piece.cost
    for part in book.parts[piece.low : piece.high]:
        for step in book.steps[part.first_step : part.stop_step]:
            for t in range(part.new_first, part.new_last + 1):
                slot = floor.slots[step.slot + t]
                over = min(floor.cells[step.cell + t].hours, -min(slot.free, slot.room))
                if over > NOTHING:
                    slot.wanted += over * gains
                    _choose_at(run, book, floor, slot, over)


def _change_staff(run: Row, book: Table, floor: Table, centres: Table) -> None:
    """One person more or fewer at one centre for a run of periods, and pieces to make use of it."""
    w, periods = _between(run, 0, len(centres)), len(floor.slots) // len(centres)
    own = floor.slots[w * periods : (w + 1) * periods]
    first = last = _between(run, run.fixed, periods)
    further, earlier = _chance(run), _chance(run)
    while further < 0.6 and last + 1 < periods and own[last + 1].heads == own[first].heads:
        last += 1
    while earlier < 0.4 and first > run.fixed and own[first - 1].heads == own[first].heads:
        first -= 1
    if further > 0.8:
        last = _between(run, first, periods)
    run.first_staffed, run.staffed = w * periods + first, last + 1 - first
    run.more = 1 if _chance(run) < 0.5 else -1
    run.rise -= staff_cost(run, centres[w], own)
    _add_people(run, floor, run.more)
    run.rise += staff_cost(run, centres[w], own)
    run.effort += periods
    for _ in range(_between(run, 0, _MOST_RIVALS + 1) if run.rise < inf else 0):
        slot = own[_between(run, first, periods if run.more > 0 else last + 1)]
        _choose_at(run, book, floor, slot, 2 * NOTHING if run.more > 0 else -slot.free)


def _add_people(run: Row, floor: Table, more: int) -> None:
    for slot in floor.slots[run.first_staffed : run.first_staffed + run.staffed]:
        slot.heads += more
        recost(run, floor, slot)


def _put_back(run: Row, book: Table, floor: Table, tolerated: float) -> None:
    """One chosen piece after another, unless the cost has risen too far already."""
    out, refunds = 0, 0.0  # of the toll, if every hour that is out went back to its period
    for turn in range(len(book.chosen)):
        for at in book.chosen[out : run.chosen]:
            piece = book.pieces[at]
            run.rise -= own_cost(run, book.parts, piece) if piece.is_in else 0.0
            refunds += run.toll * piece.hours
            take_out(run, book, floor, piece)
        out, budget = run.chosen, tolerated - run.rise + refunds
        if turn == out or run.rise == inf or budget < 0:
            return
        piece = book.pieces[book.chosen[turn]]
        run.lean = run.most_lean * (1.0 if tolerated == inf else 2 * _chance(run) - _LATER)
        price_ways(run, book, floor, piece, budget)
        put_in(run, book, floor, piece)
        refunds -= run.toll * piece.hours
        if run.pushing and tolerated < inf:
            run.pushing = 0.0
            _choose_pushed_out(run, book, floor, piece)


def _conclude(run: Row, book: Table, floor: Table, stays: bool) -> None:
    while run.touched >= 0:
        cell = floor.cells[run.touched]
        if not stays and cell.hours != cell.old_hours:
            set_hours(run, floor, run.touched, cell.old_hours)
        cell.is_touched, run.touched = False, cell.touched
    if not stays:
        _add_people(run, floor, -run.more)
    for at in book.chosen[: run.chosen]:
        piece = book.pieces[at]
        for part in book.parts[piece.low : piece.high]:
            if stays:
                part.first, part.last, part.made = part.new_first, part.new_last, part.new_made
            part.new_first, part.new_last, part.new_made = part.first, part.last, part.made
        if stays:
            piece.is_in, piece.taken = True, piece.new_taken
            piece.cost = own_cost(run, book.parts, piece)
        piece.is_chosen, piece.new_taken = False, piece.taken
