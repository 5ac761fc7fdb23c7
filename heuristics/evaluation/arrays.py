"""Job orders as arrays, and the plain ways to change them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.memory import copy_items

Order = NDArray[np.int32]
Costs = NDArray[np.int64]
Table = NDArray[Any]
"""An array whose item type depends on the instance."""


@bare
def move(order: Order, source: int, target: int) -> None:
    """Move one job, and shift those in between."""
    job = order[source]
    if source < target:
        copy_items(order, source, order, source + 1, target - source)
    else:
        copy_items(order, target + 1, order, target, source - target)
    order[target] = job


@compiled
def move_block(order: Order, source: int, target: int, size: int) -> None:
    """Move the `size` jobs that begin at `source`, so that they begin at `target`."""
    for k in range(size):
        if source < target:
            move(order, source, target + size - 1)
        else:
            move(order, source + k, target + k)


@inlined
def position_of(order: Order, job: int) -> int:
    position = 0
    while order[position] != job:
        position += 1
    return position


@inlined
def copy_into(target: Table, source: Table) -> None:
    """``target[:] = source``, which numba takes seconds to compile."""
    copy_items(target, 0, source, 0, len(source))
