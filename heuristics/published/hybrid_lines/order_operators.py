"""Crossover and mutation of job orders: Urlings (2010), 5.1. All of them keep precedence."""

from flowshop.heuristics.evaluation.arrays import Order, move
from flowshop.heuristics.evaluation.line import Line, must_precede
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.operators.rng import below, uniform
from flowshop.heuristics.operators.search import Search

CROSSOVERS = ("two-point", "one-point", "uniform")
TWO_POINT, ONE_POINT, UNIFORM = range(3)
MUTATIONS = ("shift", "position")
SHIFT, POSITION = range(2)


@bare
def cross(
    search: Search, line: Line, kind: int, one: Order, other: Order, children: Order, marks: Order
) -> None:
    """Fill the two rows of `children` with orders. In each row of `marks`, a job has 1 if the
    child has it from its second parent, and else 0. The first child's first parent is `one`."""
    first, stop = below(search, line.jobs + 1), below(search, line.jobs + 1)
    first, stop = (first, line.jobs) if kind == ONE_POINT else (min(first, stop), max(first, stop))
    for row in range(2):
        child, source, own, foreign = children[row], marks[row], 0, 0
        for job in range(line.jobs):
            source[job] = -1
        # The jobs behind the stretch keep their places, and so are not for the donor to give.
        for position in range(line.jobs if kind == UNIFORM else stop, line.jobs):
            child[position], source[one[position]] = one[position], 0
        for position in range(line.jobs if kind == UNIFORM else stop):
            while source[one[own]] >= 0:
                own += 1
            while source[other[foreign]] >= 0:
                foreign += 1
            donated = uniform(search) < 0.5 if kind == UNIFORM else position >= first
            child[position] = other[foreign] if donated else one[own]
            source[child[position]] = donated
        one, other = other, one


@bare
def mutate(search: Search, line: Line, kind: int, rate: float, order: Order) -> None:
    """With this probability for each position, shift its job or swap it with the next."""
    for position in range(line.jobs):
        if uniform(search) < rate:
            if kind == SHIFT:
                first, last = free_range(line, order, position, line.jobs, line.jobs)
                move(order, position, first + below(search, last - first + 1))
            else:
                swap_with_next(line, order, position)


@inlined
def swap_with_next(line: Line, order: Order, position: int) -> None:
    """Nothing happens if there is no next job, or if that one must come later."""
    move(order, position, free_range(line, order, position, 0, 1)[1])


@bare
def free_range(line: Line, order: Order, position: int, back: int, ahead: int) -> tuple[int, int]:
    """The first and last position, within these distances, to which a job may be shifted."""
    job, first, last = order[position], position, position
    while first > max(position - back, 0) and not must_precede(line, order[first - 1], job):
        first -= 1
    while last < min(position + ahead, line.jobs - 1):
        if must_precede(line, job, order[last + 1]):
            break
        last += 1
    return first, last
