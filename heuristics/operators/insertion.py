"""Taking jobs out of an order and putting them back. Jobs that are out wait at the array's end."""

from flowshop.heuristics.evaluation.arrays import Costs, Order, move, move_block
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search, cost_of, overdue, price_insertions


@inlined
def cheapest(costs: Costs, first: int, stop: int) -> int:
    """The first position of the least cost, from `first` up to `stop`."""
    best, least = first, costs[first]
    for position in range(first + 1, stop):
        if costs[position] < least:
            best, least = position, costs[position]
    return best


@bare
def insert_best(search: Search, order: Order, count: int, size: int, cutoff: int) -> int:
    """Move the last `size` of `count` jobs to their first best place, and return the cost.

    Some place must cost no more than `cutoff`.
    """
    costs = price_insertions(search, order, count, size, cutoff)
    place = cheapest(costs, 0, count - size + 1)
    move_block(order, count - size, place, size)
    return costs[place]


@bare
def destroy(search: Search, order: Order, removed: int) -> int:
    """Take out jobs at random, and return how many are still placed."""
    placed = max(len(order) - removed, 0)
    for count in range(len(order), placed, -1):
        move(order, below(search, count), len(order) - 1)
    return placed


@bare
def rebuild(search: Search, order: Order, placed: int) -> int:
    """Insert each job after the first `placed` at its best place, and return the cost.

    Once the search is overdue the rest stay where they are, which may cost `INFINITE`.
    """
    cost = INFINITE
    for count in range(placed + 1, len(order) + 1):
        if overdue(search):
            return cost_of(search, order, len(order))
        cost = insert_best(search, order, count, 1, INFINITE)
    return cost if placed < len(order) else cost_of(search, order, placed)
