"""Compiled: the hours at each centre in each period, and what they cost.

Whatever changes a cost adds the difference to `run.rise`.
"""

from math import inf

from capacity_model.optimise.compiling import Row, Table

NOTHING = 1e-7  # hours
_BOTHER = 0.03  # of a paid hour. A loan is free, but nobody wants one that gains nothing.


def set_hours(run: Row, floor: Table, at: int, hours: float) -> None:
    """A slot lists its cells that have hours, and the run those that the move has touched."""
    cells = floor.cells
    cell = cells[at]
    slot = floor.slots[cell.slot]
    if not cell.is_touched:
        cell.is_touched, cell.old_hours = True, cell.hours
        cell.touched, run.touched = run.touched, at
    if hours and not cell.hours:
        cell.previous, cell.next, slot.first_cell = -1, slot.first_cell, at
        if cell.next >= 0:
            cells[cell.next].previous = at
        slot.cells += 1
    elif cell.hours and not hours:
        if cell.next >= 0:
            cells[cell.next].previous = cell.previous
        if cell.previous >= 0:
            cells[cell.previous].next = cell.next
        else:
            slot.first_cell = cell.next
        slot.cells -= 1
    run.rise += run.toll * (min(cell.hours, cell.kept) - min(hours, cell.kept))
    slot.load, cell.hours = slot.load + hours - cell.hours, hours
    recost(run, floor, slot)


def recost(run: Row, floor: Table, slot: Row) -> None:
    """After its load or its headcount has changed."""
    if slot.gamma:
        _find_buffer(run, slot, floor.cells)
    if slot.first_loan < slot.stop_loan:
        _lend(run, floor.slots, floor.loans[slot.first_loan : slot.stop_loan])
    else:
        _weigh(run, slot)


def room_for(step: Row, slot: Row) -> float:
    """The most hours that it can have there with no shortage."""
    if slot.gamma and step.deviation * slot.room > slot.threshold:
        return (slot.room + slot.threshold) / (1 + step.deviation)
    return max(0.0, slot.room)


def staff_cost(run: Row, centre: Row, slots: Table) -> float:
    """Infinite if the headcounts break a rule."""
    cost, recent, before = 0.0, 0.0, centre.employees
    for t in range(len(slots)):
        now = slots[t]
        now.hired, fired = max(0.0, now.heads - before), max(0.0, before - now.heads)
        recent += now.hired - (slots[t - centre.tenure].hired if t >= centre.tenure else 0.0)
        staying = recent + (centre.protected if t < centre.tenure else 0.0)
        if not max(now.fewest, staying) - NOTHING <= now.heads <= now.most + NOTHING:
            return inf
        if (now.hired > NOTHING and not now.may_hire) or (fired > NOTHING and not now.may_fire):
            return inf
        cost += centre.salary * now.heads + centre.hiring_cost * now.hired
        cost += run.toll * now.move_hours * abs(now.heads - before - now.kept_move)
        cost, before = cost + centre.firing_cost * fired, now.heads
    return cost


def _idle(slot: Row) -> float:
    return slot.regular * slot.heads + slot.gained - slot.committed - slot.load


def _spare(slot: Row) -> float:
    """With every paid source used too."""
    return _idle(slot) + slot.paid_each * slot.heads + slot.paid_besides - slot.buffer


def _weigh(run: Row, slot: Row) -> None:
    below_ceiling = slot.ceiling - slot.committed - slot.load
    slot.free, slot.room = (
        min(below_ceiling, _idle(slot)),
        min(below_ceiling - slot.buffer, _spare(slot)),
    )
    paid, slot.short = max(0.0, -_idle(slot)), max(0.0, -slot.room)
    dear = max(0.0, paid - slot.cheap_each * slot.heads - slot.cheap_besides)
    slot.bill = slot.rate * paid + slot.dearer * dear
    cost = slot.bill + run.penalty * slot.short + _BOTHER * slot.rate * slot.lent
    run.rise += cost - slot.cost
    slot.cost = cost


def _lend(run: Row, slots: Table, loans: Table) -> None:
    """One period's loans anew: idle hours in place of paid ones, then any against a shortage.

    What is still idle then counts as free at the centres that could borrow it.
    """
    for loan in loans:
        loan.hours = slots[loan.lender].lent = 0.0
        slots[loan.lender].gained = slots[loan.borrower].gained = 0.0
    for stage in range(4):
        for loan in loans:
            lender, borrower = slots[loan.lender], slots[loan.borrower]
            most = min(loan.most - loan.hours, lender.regular * lender.heads - lender.lent)
            most = max(0.0, min(most, _spare(lender), inf if stage == 1 else _idle(lender)))
            if stage < 2:
                wanted = -_spare(borrower) if stage else -_idle(borrower)
                hours = max(0.0, min(most, wanted / loan.efficiency))
                loan.hours, lender.lent = loan.hours + hours, lender.lent + hours
                lender.gained -= hours
                borrower.gained += hours * loan.efficiency
            elif stage == 2:
                _weigh(run, lender)
                _weigh(run, borrower)
            else:
                below_ceiling = borrower.ceiling - borrower.committed - borrower.load
                borrower.free = min(below_ceiling, borrower.free + most * loan.efficiency)
                borrower.room = min(
                    below_ceiling - borrower.buffer, borrower.room + most * loan.efficiency
                )
    run.effort += 2 * len(loans)


def _find_buffer(run: Row, slot: Row, cells: Table) -> None:
    """The Gamma largest overruns. The least of them is the slot's `threshold`."""
    slot.buffer, slot.threshold, left = 0.0, inf, slot.gamma
    while left > 0 and slot.threshold:
        largest, count, at = 0.0, 0, slot.first_cell
        while at >= 0:
            overrun, at = cells[at].hours * cells[at].deviation, cells[at].next
            if largest <= overrun < slot.threshold:
                largest, count = overrun, 1 + count * (overrun == largest)
        slot.buffer, slot.threshold = slot.buffer + largest * min(count, left), largest
        left -= count
        run.effort += 1 + slot.cells // 4
