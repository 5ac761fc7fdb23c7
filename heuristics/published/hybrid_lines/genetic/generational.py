"""The basic genetic algorithm: Urlings (2010), 5.1."""

from typing import Any

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.decoders.jobwise import jobwise_kernels
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.insertion import cheapest
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.recombination import (
    Population,
    admit,
    population_of,
    price_population,
)
from flowshop.heuristics.operators.search import Search, cost_of, proceed, stopped
from flowshop.heuristics.published.hybrid_lines.genetic.breeding import Breeder, breed, populate
from flowshop.heuristics.runtime.run import Run

_ELITE = 2  # As in 5.1.


def bga(run: Run, **settings: Any) -> None:
    """Each generation replaces the last, but for its two best members."""
    old, breeder = populate(run, **settings)
    kernels, new = jobwise_kernels(run.instance, breeder.line), population_of(old.genomes)
    launch(run, kernels, _evolve, old.genomes[0], old, new, breeder)


@compiled
def _evolve(search: Search, _: Order, old: Population, new: Population, breeder: Breeder) -> None:
    jobs, size = breeder.line.jobs, len(old.costs)
    price_population(search, old, jobs)
    while proceed(search):
        for row in range(size - 1, -1, -1):
            if row < _ELITE:
                best = cheapest(old.costs, 0, size)
                genome, cost, old.costs[best] = old.genomes[best], old.costs[best], INFINITE
            elif stopped(search):
                return
            else:
                if (size - row) % 2:
                    breed(search, breeder, old)
                genome = breeder.children[row % 2]
                cost = cost_of(search, genome, jobs)
            admit(search, new, row, genome, cost)
        old, new = new, old
