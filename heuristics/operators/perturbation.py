"""Ways out of a local optimum. Each changes a whole order, and returns its new cost.

A random move that would break precedence is not made.
"""

from flowshop.heuristics.evaluation.arrays import Order, move_block
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.insertion import destroy, rebuild
from flowshop.heuristics.operators.moves import cost_after, make_move
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search, cost_of, stopped


@inlined
def two_positions(search: Search, limit: int) -> tuple[int, int]:
    """Two random numbers below `limit`, which differ if they can."""
    first = below(search, limit)
    return first, (first + 1 + below(search, limit - 1)) % limit


@compiled
def shake(search: Search, order: Order, cost: int, moves: int, swap: bool) -> int:
    """Make random insertions or swaps in an order of this cost."""
    for _ in range(moves):
        source, target = two_positions(search, len(order))
        moved = cost_after(search, order, source, target, swap)
        if moved < INFINITE:
            make_move(order, source, target, swap)
            cost = moved
        if stopped(search):
            break
    return cost


@compiled
def destroy_and_rebuild(search: Search, order: Order, removed: int) -> int:
    """Take out jobs at random, and put each back at its best place."""
    return rebuild(search, order, destroy(search, order, removed))


@compiled
def insert_block(search: Search, order: Order, cost: int, size: int, tries: int) -> int:
    """Move a random block of jobs to the best of a few random positions, even if that is worse."""
    places = len(order) - size + 1
    source = below(search, places)
    best, least = source, INFINITE
    for _ in range(tries):
        target = below(search, places)
        move_block(order, source, target, size)
        moved = cost_of(search, order, len(order))
        move_block(order, target, source, size)
        if moved < least:
            best, least = target, moved
        if stopped(search):
            break
    move_block(order, source, best, size)
    return least if least < INFINITE else cost
