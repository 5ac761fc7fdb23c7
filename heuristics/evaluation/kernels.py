"""What a variant gives the operators: a struct of its data, and four kernels on it.

An order is an int32 array, of which the first `count` jobs are placed. A cost is the scaled value
of the run's criterion for those jobs alone. Kernels leave the order as they found it.

``cost(data, order, count)``
    Returns the cost of the order. `count` may be 0.
``insertions(data, order, count, size, cutoff, costs)``
    The last `size` placed jobs are a block. ``costs[q]`` receives the cost with the block moved to
    position q, for q from 0 to ``count - size``.
``swaps(data, order, count, position, cutoff, costs)``, optional
    ``costs[q]`` receives the cost with the jobs at `position` and q exchanged, for each later q.
``moves(data, order, count, first, size, costs, places)``, optional
    For the 32 positions from `first` on, ``costs[k]`` receives the least cost of moving `size` jobs
    from ``first + k`` on to another position, and ``places[k]`` that position.

A move that breaks precedence costs `INFINITE`. A kernel may also say so of a move that costs more
than `cutoff`, or more than another move in the same call. `costs` has room for 32 spare items.
"""

from collections.abc import Callable
from dataclasses import dataclass

from numba import types

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.jit.calls import COSTS, ORDER, WHOLE, Signature
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.schedules.schedule import Schedule

INFINITE = 2**62
FRONT, BACK = 0, 1
"""The two ends of an order."""

COST = Signature(WHOLE, ORDER, WHOLE)
INSERTIONS = SWAPS = Signature(types.none, ORDER, WHOLE, WHOLE, WHOLE, COSTS)
MOVES = Signature(types.none, ORDER, WHOLE, WHOLE, WHOLE, COSTS, ORDER)


@dataclass(frozen=True, kw_only=True)
class Kernels:
    """An instance and a criterion, ready for compiled search.

    Attributes
    ----------
    data
        Makes the struct. It holds scratch space, so each thread has its own.
    schedule
        Decodes an order.
    """

    data: Callable[[], Struct]
    schedule: Callable[[Order], Schedule]
    cost: Callable[..., int]
    insertions: Callable[..., None] | None = None
    swaps: Callable[..., None] | None = None
    moves: Callable[..., None] | None = None
