"""Annealing on job orders by single random moves, for kernels that can only time a whole order."""

from numba import int64

from flowshop.heuristics.evaluation.arrays import Order, move
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.rng import allowance, below, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record
from flowshop.heuristics.search.cooling import Cooling, cool

MOVES = 50
"""Moves in one iteration."""


@compiled
def anneal_order(search: Search, order: Order, cooling: Cooling) -> None:
    """Shift a job or swap two, mostly over a short distance."""
    jobs = len(order)
    current = cost_of(search, order, jobs)
    record(search, order, current)
    while jobs > 1 and proceed(search):
        cool(search, cooling)
        for _ in range(MOVES):
            distance = int64(jobs ** uniform(search))
            source = below(search, jobs - distance)
            target = source + distance
            if uniform(search) < 0.5:
                source, target = target, source
            # A swap is a shift, and a shift back of the job that was in its place.
            other = target + (1 if source > target else -1) if uniform(search) < 0.5 else source
            move(order, source, target)
            move(order, other, source)
            cost = cost_of(search, order, jobs)
            if cost <= current + allowance(search, cooling.temperature):
                current = cost
                record(search, order, cost)
            else:
                move(order, source, other)
                move(order, target, source)
