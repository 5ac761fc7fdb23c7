"""Our iterated greedy: it also descends on the partial order, and tries 32 moves at a time."""

from flowshop.heuristics.evaluation.arrays import Order, copy_into, move
from flowshop.heuristics.jit.decorators import bare, compiled
from flowshop.heuristics.jit.lanes import LANES
from flowshop.heuristics.operators.descent import descend
from flowshop.heuristics.operators.insertion import destroy, rebuild
from flowshop.heuristics.operators.rng import accept, below
from flowshop.heuristics.operators.search import (
    Search,
    cost_of,
    price_moves,
    proceed,
    record,
    stopped,
)


@bare
def descend_in_lanes(search: Search, order: Order, count: int, cost: int) -> int:
    """Make the best move of 32 neighbouring jobs, even if it only ties, until a round brings
    nothing. Without a `moves` kernel this is `descend`."""
    if not search.moves_kernel:
        return descend(search, order, count, cost)
    windows = (count + LANES - 1) // LANES
    window, idle = below(search, windows), 0
    while idle < windows and not stopped(search):
        first = max(0, min(window * LANES, count - LANES))
        used = min(LANES, count)
        costs = price_moves(search, order, count, first, 1)
        best = offset = below(search, used)
        for step in range(1, used):
            lane = offset + step - (used if offset + step >= used else 0)
            if costs[lane] < costs[best]:
                best = lane
        idle = 0 if costs[best] < cost else idle + 1
        if costs[best] <= cost:
            cost = costs[best]
            move(order, first + best, search.places[best])
        window = (window + 1) % windows
    return cost


@compiled
def iterate_greedily(search: Search, current: Order, removed: int, temperature: float) -> None:
    jobs = len(current)
    current_cost = descend_in_lanes(search, current, jobs, cost_of(search, current, jobs))
    record(search, current, current_cost)
    trial = current.copy()
    while proceed(search):
        copy_into(trial, current)
        placed = destroy(search, trial, removed)
        descend_in_lanes(search, trial, placed, cost_of(search, trial, placed))
        cost = descend_in_lanes(search, trial, jobs, rebuild(search, trial, placed))
        record(search, trial, cost)
        if accept(search, cost, current_cost, temperature):
            current, trial, current_cost = trial, current, cost
