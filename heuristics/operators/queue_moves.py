"""Random moves of one operation. The search's kernel must be that of queues."""

from numba import int64

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, count_options, must_precede, options_of
from flowshop.heuristics.evaluation.queue_rows import put, row_of, take
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search, cost_of, stopped


@bare
def shift_operation(
    search: Search, line: Line, rows: Order, home: int, slot: int, target: int, feasible: bool
) -> None:
    """Move the operation in a slot of machine `home` to a random place on machine `target`.

    The place respects precedence on that machine. Only if `feasible` is it also drawn again until
    the queues do not wait for each other in a circle.
    """
    job, row = take(rows, row_of(line, home), slot), row_of(line, target)
    first, last = row + 1, row + rows[row] + 1
    for other in range(first, last):
        if must_precede(line, rows[other], job):
            first = other + 1
        if must_precede(line, job, rows[other]):
            last = min(last, other)
    while not stopped(search):
        place = min(first, last) + below(search, max(last - first, 0) + 1)
        put(rows, row, place, job)
        if not (feasible and line.precedence.links) or cost_of(search, rows, 0) < INFINITE:
            return
        take(rows, row, place)
    put(rows, row_of(line, home), slot, job)


@inlined
def any_machine(search: Search, line: Line, operation: int) -> int:
    """A random one of the machines that are eligible for an operation."""
    first = int64(options_of(line, operation).start)
    return int64(line.options[first + below(search, count_options(line, operation))])
