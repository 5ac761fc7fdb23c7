"""Random moves at one stage: two short runs of jobs change places."""

from numba import int64, uint64

from flowshop.heuristics.evaluation.line import is_eligible, task_of
from flowshop.heuristics.evaluation.queue_rows import put, row_of, take
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.operators.queue_moves import any_machine
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search
from flowshop.heuristics.search.cooling import allowance
from flowshop.heuristics.search.stage_by_stage.prices import price, refresh
from flowshop.heuristics.search.stage_by_stage.state import Visit


@inlined
def try_exchange(search: Search, visit: Visit, home: int, stage: int) -> None:
    line, rows, row = visit.timing.line, visit.rows, row_of(visit.timing.line, home)
    slot = row + 1 + below(search, int64(rows[row]))
    away = any_machine(search, line, task_of(line, rows[uint64(slot)], stage))
    if away == home:
        _try_within(search, visit, home, slot)
    else:
        _try_between(search, visit, home, slot, away)


@inlined
def _try_within(search: Search, visit: Visit, machine: int, slot: int) -> None:
    """Two runs of one queue change places. They follow each other, or have jobs between them."""
    rows, row, dice = visit.rows, row_of(visit.timing.line, machine), below(search, 1 << 30)
    first, between, second = _size(dice), _distance(dice >> 4), _size(dice >> 2)
    if dice >> 29:
        longer = dice >> 28 & 1
        first, between, second = first + between * longer, 0, second + between * (1 - longer)
    length = first + between + second
    if slot + length > row + rows[row] + 1:
        return
    for k in range(length):
        shift = (
            first + between
            if k < second
            else first - second
            if k < second + between
            else -second - between
        )
        visit.run[k] = rows[slot + k + shift]
    if _pays(search, visit, price(visit, machine, slot, length, 0, length)):
        _splice(visit, machine, slot, length, 0, length)


@inlined
def _try_between(search: Search, visit: Visit, home: int, slot: int, away: int) -> None:
    """A run goes to another machine, at about the same time. Mostly another run comes back."""
    line, rows, dice = visit.timing.line, visit.rows, below(search, 1 << 30)
    row, other_row = row_of(line, home), row_of(line, away)
    stop, other_stop = row + rows[row] + 1, other_row + rows[other_row] + 1
    other = other_row + 1 + (slot - row - 1) * rows[other_row] // rows[row]
    time = visit.end[uint64(slot - 1)]
    while other < other_stop and visit.end[uint64(other)] <= time:
        other += 1
    while other > other_row + 1 and visit.end[uint64(other - 1)] > time:
        other -= 1
    distance = _distance(dice >> 4) * (dice >> 28 & 1)
    other = min(max(other + (1 + distance if dice >> 29 else -distance), other_row + 1), other_stop)
    size = min(_size(dice), stop - slot)
    other_size = min(_size(dice >> 2) if dice >> 26 & 3 else 0, other_stop - other)
    for k in range(size + other_size):
        visit.run[k] = rows[slot + k] if k < size else rows[other + k - size]
        if not is_eligible(line, visit.run[k], away if k < size else home):
            return
    there = price(visit, away, other, other_size, 0, size)
    if _pays(search, visit, there + price(visit, home, slot, size, size, size + other_size)):
        _splice(visit, away, other, other_size, 0, size)
        _splice(visit, home, slot, size, size, size + other_size)


@inlined
def _size(dice: int) -> int:
    """From two random bits: 1, or less often 2."""
    return 1 + (dice & 3 == 0)


@inlined
def _distance(dice: int) -> int:
    """From eight random bits: up to 3, or less often up to 15."""
    return dice & (15 if dice >> 4 & 15 == 0 else 3)


@inlined
def _pays(search: Search, visit: Visit, change: float) -> bool:
    hopeless = change > 12 * visit.cooling.temperature
    return change <= 0 or (not hopeless and change <= allowance(search, visit.cooling))


@bare
def _splice(visit: Visit, machine: int, slot: int, size: int, first: int, stop: int) -> None:
    rows, row = visit.rows, row_of(visit.timing.line, machine)
    shared = min(size, stop - first)
    for k in range(shared):
        rows[slot + k] = visit.run[first + k]
    for _ in range(shared, size):
        take(rows, row, slot + shared)
    for k in range(shared, stop - first):
        put(rows, row, slot + k, visit.run[first + k])
    refresh(visit, machine)
