"""A sample of a design's cells in which the levels of every factor are evenly spread."""

import numpy as np
from numpy.random import RandomState

from flowshop.instances.problem.decimals import Integers


def balanced(cells: Integers, count: int, rng: RandomState) -> Integers:
    """How many of `count` instances each cell gets. A cell is a row of level numbers.

    All cells get the same, and what remains goes one by one: to the first factor's levels in turn,
    and there to the cell whose levels, and then whose pairs of levels, were used least.
    """
    rounds, rest = divmod(count, len(cells))
    taken, firsts, singles, pairs = np.zeros((4, len(cells)), np.int64)
    lots = rng.permutation(len(cells))
    for _ in range(rest):
        best = np.lexsort((lots, pairs, singles, firsts, taken))[0]
        shared = cells == cells[best]
        taken[best] = 1
        firsts += shared[:, 0]
        singles += shared.sum(axis=1)
        pairs += shared.sum(axis=1) ** 2
    shares: Integers = taken + rounds
    return shares
