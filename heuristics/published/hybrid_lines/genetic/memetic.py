"""The memetic algorithm: Urlings (2010), 6.2."""

from typing import Any

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order
from flowshop.heuristics.evaluation.decoders.jobwise import jobwise_kernels
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.recombination import Population, price_population
from flowshop.heuristics.operators.rng import uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record, share_used
from flowshop.heuristics.published.hybrid_lines.genetic.breeding import Breeder, breed, populate
from flowshop.heuristics.published.hybrid_lines.genetic.population import replace_worst
from flowshop.heuristics.published.hybrid_lines.local.insertion import reverse_search
from flowshop.heuristics.runtime.run import Run

_NEIGHBOURHOODS = 3


def ma(run: Run, *, search_rate: float, most_equal: int, **settings: Any) -> None:
    """Algorithm 3: `sga`, and in the second half of the time a local search on some members."""
    members, breeder = populate(run, **settings)
    kernels = jobwise_kernels(run.instance, breeder.line)
    launch(run, kernels, _evolve, members.genomes[0], members, breeder, search_rate, most_equal)


@compiled
def _evolve(
    search: Search, _: Order, members: Population, breeder: Breeder, rate: float, most_equal: int
) -> None:
    """`searched` counts the neighbourhoods in which each member is known to be a local optimum."""
    line, searched = breeder.line, np.zeros(len(members.costs), np.int64)
    price_population(search, members, line.jobs)
    while proceed(search):
        breed(search, breeder, members)
        for k in range(2):
            child = breeder.children[k]
            cost = cost_of(search, child, line.jobs)
            row = replace_worst(search, members, child, cost, most_equal)
            if row >= 0:
                searched[row] = 0
        due = share_used(search) >= 0.5 and uniform(search) < rate
        row = _next_to_search(members.costs, searched) if due else -1
        if row >= 0:
            back = searched[row] + 1 if searched[row] < 2 else line.jobs
            genome, before = members.genomes[row], members.costs[row]
            cost = reverse_search(search, line, genome, before, back, back if searched[row] else 0)
            members.costs[row], searched[row] = cost, 0 if cost < before else searched[row] + 1
            record(search, genome, cost)


@inlined
def _next_to_search(costs: Costs, searched: Costs) -> int:
    """Of the most searched member of each cost, the least searched, and of those the best.

    Only when they are all done do the other members of the same costs get their turn.
    """
    chosen, least, cheapest = -1, INFINITE, INFINITE
    for row in range(len(costs)):
        behind = False
        for other in range(len(costs)):
            behind |= (costs[other] == costs[row]) & (searched[other] > searched[row])
        rank = searched[row] + behind * _NEIGHBOURHOODS
        better = rank < least or (rank == least and costs[row] < cheapest)
        if better and searched[row] < _NEIGHBOURHOODS:
            chosen, least, cheapest = row, rank, costs[row]
    return chosen
