"""The state of one compiled search: its kernels, random numbers, budget and best order.

A compiled method is a plain loop, ``while proceed(search): ...``, that passes what it finds to
`record`. It runs without the GIL, while `launch` watches it from another thread.
"""

from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into
from flowshop.heuristics.evaluation.kernels import COST, INFINITE, INSERTIONS, MOVES, SWAPS
from flowshop.heuristics.jit.atomics import acquire, atomic_read, release
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct

HALT, BOUND, LOCK = range(3)
"""The items of `Search.signals`."""
EXPIRED, OVERDUE = 1, 2
"""The values of `HALT`, as in `Budget`."""

_cost, _insertions, _swaps, _moves = COST.call, INSERTIONS.call, SWAPS.call, MOVES.call


class Search(Struct):
    data: int
    """The address of the variant's struct. Those of its kernels follow, and are 0 if absent."""
    cost_kernel: int
    insertions_kernel: int
    swaps_kernel: int
    moves_kernel: int
    rng_state: int
    iterations: int = 0
    iteration_limit: int
    time_used: float = 0.0
    """The share of the time limit that has passed."""
    signals: Costs
    best: Order
    best_cost: int = INFINITE
    costs: Costs
    """Where kernels leave their answers, with `places`."""
    places: Order


@inlined
def stopped(search: Search) -> bool:
    """Whether time is up, or the best order has met the lower bound."""
    signals = search.signals
    return bool(atomic_read(signals, HALT) or search.best_cost <= atomic_read(signals, BOUND))


@inlined
def overdue(search: Search) -> bool:
    """Whether even a first order must be finished in haste."""
    return bool(atomic_read(search.signals, HALT) == OVERDUE)


@inlined
def proceed(search: Search) -> bool:
    """Whether another iteration may begin. If so, it is counted."""
    if search.iterations >= search.iteration_limit or stopped(search):
        return False
    search.iterations += 1
    return True


@inlined
def share_used(search: Search) -> float:
    """How far the search has come, from 0 to 1: by iterations if they are limited, else by time."""
    if search.iteration_limit < INFINITE:
        return search.iterations / max(1, search.iteration_limit)
    return search.time_used


@bare
def record(search: Search, order: Order, cost: int) -> bool:
    """Keep a whole order if it is the best so far."""
    if cost >= search.best_cost:
        return False
    acquire(search.signals, LOCK)
    copy_into(search.best, order)
    search.best_cost = cost
    release(search.signals, LOCK)
    return True


@compiled
def snapshot(search: Search, order: Order) -> int:
    """Copy the best order of a search that may be running, and return its cost."""
    acquire(search.signals, LOCK)
    copy_into(order, search.best)
    cost = search.best_cost
    release(search.signals, LOCK)
    return cost


@inlined
def cost_of(search: Search, order: Order, count: int) -> int:
    """The cost of the first `count` jobs."""
    return _cost(search.cost_kernel, search.data, order, count)


@compiled
def price_insertions(search: Search, order: Order, count: int, size: int, cutoff: int) -> Costs:
    """The `insertions` kernel. The costs are valid until the next kernel is called."""
    _insertions(search.insertions_kernel, search.data, order, count, size, cutoff, search.costs)
    return search.costs


@compiled
def price_swaps(search: Search, order: Order, count: int, position: int, cutoff: int) -> Costs:
    """The `swaps` kernel, or the same by timing each swap in full until the search stops."""
    if search.swaps_kernel:
        _swaps(search.swaps_kernel, search.data, order, count, position, cutoff, search.costs)
        return search.costs
    for other in range(position + 1, count):
        order[position], order[other] = order[other], order[position]
        cost = INFINITE if stopped(search) else cost_of(search, order, count)
        search.costs[uint64(other)] = cost
        order[position], order[other] = order[other], order[position]
    return search.costs


@compiled
def price_moves(search: Search, order: Order, count: int, first: int, size: int) -> Costs:
    """The `moves` kernel, which the search must have. The places are in `search.places`."""
    costs = search.costs
    _moves(search.moves_kernel, search.data, order, count, first, size, costs, search.places)
    return costs
