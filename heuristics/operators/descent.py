"""Insertion descent that also takes a partial order, and also makes moves of equal cost."""

from flowshop.heuristics.evaluation.arrays import Order, position_of
from flowshop.heuristics.jit.decorators import bare, compiled
from flowshop.heuristics.operators.insertion import reinsert
from flowshop.heuristics.operators.rng import shuffle
from flowshop.heuristics.operators.search import Search, stopped


@bare
def reinsert_each(search: Search, order: Order, count: int, cost: int, jobs: Order) -> int:
    """Move each of `jobs` in turn to its best place."""
    for job in jobs:
        if stopped(search):
            break
        cost = reinsert(search, order, count, position_of(order, job), cost)
    return cost


@compiled
def descend(search: Search, order: Order, count: int, cost: int) -> int:
    """Reinsert all jobs in random order, until a whole round brings nothing."""
    jobs = order[:count].copy()
    before = cost + 1
    while cost < before:
        before = cost
        shuffle(search, jobs)
        cost = reinsert_each(search, order, count, cost, jobs)
    return cost
