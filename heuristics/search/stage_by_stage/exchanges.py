"""Cross-exchanges at one stage: two short runs of jobs change places, in or between queues."""

from numba import int64, uint64

from flowshop.heuristics.evaluation.line import is_eligible, operation_of
from flowshop.heuristics.evaluation.queue_rows import put, row_of, take
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.operators.queue_moves import any_machine
from flowshop.heuristics.operators.rng import allowance, below
from flowshop.heuristics.operators.search import Search
from flowshop.heuristics.search.stage_by_stage.estimates import estimate, refresh
from flowshop.heuristics.search.stage_by_stage.state import StageView


@inlined
def try_exchange(search: Search, view: StageView, home: int, stage: int) -> None:
    line, rows, row = view.timing.line, view.rows, row_of(view.timing.line, home)
    slot = row + 1 + below(search, int64(rows[row]))
    away = any_machine(search, line, operation_of(line, rows[uint64(slot)], stage))
    if away == home:
        _try_within(search, view, home, slot)
    else:
        _try_between(search, view, home, slot, away)


@inlined
def _try_within(search: Search, view: StageView, machine: int, slot: int) -> None:
    """Two runs of one queue change places. They follow each other, or have jobs between them."""
    rows, row, bits = view.rows, row_of(view.timing.line, machine), below(search, 1 << 30)
    first, between, second = _size(bits), _distance(bits >> 4), _size(bits >> 2)
    if bits >> 29:
        longer = bits >> 28 & 1
        first, between, second = first + between * longer, 0, second + between * (1 - longer)
    length = first + between + second
    if slot + length > row + rows[row] + 1:
        return
    for k in range(length):
        behind = first - second if k < second + between else -second - between
        view.run[k] = rows[slot + k + (first + between if k < second else behind)]
    if _accepts(search, view, estimate(view, machine, slot, length, 0, length)):
        _splice(view, machine, slot, length, 0, length)


@inlined
def _try_between(search: Search, view: StageView, home: int, slot: int, away: int) -> None:
    """A run goes to another machine, at about the same time. Mostly another run comes back."""
    line, rows, bits = view.timing.line, view.rows, below(search, 1 << 30)
    row, other_row = row_of(line, home), row_of(line, away)
    stop, other_stop = row + rows[row] + 1, other_row + rows[other_row] + 1
    other = other_row + 1 + (slot - row - 1) * rows[other_row] // rows[row]
    time = view.end[uint64(slot - 1)]
    while other < other_stop and view.end[uint64(other)] <= time:
        other += 1
    while other > other_row + 1 and view.end[uint64(other - 1)] > time:
        other -= 1
    distance = _distance(bits >> 4) * (bits >> 28 & 1)
    other = min(max(other + (1 + distance if bits >> 29 else -distance), other_row + 1), other_stop)
    size = min(_size(bits), stop - slot)
    other_size = min(_size(bits >> 2) if bits >> 26 & 3 else 0, other_stop - other)
    for k in range(size + other_size):
        view.run[k] = rows[slot + k] if k < size else rows[other + k - size]
        if not is_eligible(line, view.run[k], away if k < size else home):
            return
    there = estimate(view, away, other, other_size, 0, size)
    if _accepts(search, view, there + estimate(view, home, slot, size, size, size + other_size)):
        _splice(view, away, other, other_size, 0, size)
        _splice(view, home, slot, size, size, size + other_size)


@inlined
def _size(bits: int) -> int:
    """From two random bits: 1, or less often 2."""
    return 1 + (bits & 3 == 0)


@inlined
def _distance(bits: int) -> int:
    """From eight random bits: up to 3, or less often up to 15."""
    return bits & (15 if bits >> 4 & 15 == 0 else 3)


@inlined
def _accepts(search: Search, view: StageView, change: float) -> bool:
    temperature = view.cooling.temperature
    return change <= 0 or (change <= 12 * temperature and change <= allowance(search, temperature))


@bare
def _splice(view: StageView, machine: int, slot: int, size: int, first: int, stop: int) -> None:
    rows, row = view.rows, row_of(view.timing.line, machine)
    shared = min(size, stop - first)
    for k in range(shared):
        rows[slot + k] = view.run[first + k]
    for _ in range(shared, size):
        take(rows, row, slot + shared)
    for k in range(shared, stop - first):
        put(rows, row, slot + k, view.run[first + k])
    refresh(view, machine)
