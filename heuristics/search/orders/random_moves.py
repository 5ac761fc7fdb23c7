"""Annealing on job orders, whose machines an assignment rule chooses."""

from numba import int64

from flowshop.heuristics.evaluation.arrays import Order, move
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.rng import below, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record
from flowshop.heuristics.search.cooling import Cooling, allowance, cool

MOVES = 50
"""Moves in one iteration."""


@compiled
def anneal_by_moves(search: Search, order: Order, cooling: Cooling) -> None:
    """Shift a job or swap two, mostly over a short distance."""
    jobs = len(order)
    current = cost_of(search, order, jobs)
    record(search, order, current)
    while jobs > 1 and proceed(search):
        cool(search, cooling)
        for _ in range(MOVES):
            distance = int64(jobs ** uniform(search))
            source = below(search, jobs - distance)
            source, target = source, source + distance
            if uniform(search) < 0.5:
                source, target = target, source
            # A swap is a shift, and a shift back of the job that was in its place.
            other = target + (1 if source > target else -1) if uniform(search) < 0.5 else source
            move(order, source, target)
            move(order, other, source)
            cost = cost_of(search, order, jobs)
            if cost <= current + allowance(search, cooling):
                current = cost
                record(search, order, cost)
            else:
                move(order, source, other)
                move(order, target, source)
