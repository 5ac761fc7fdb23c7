"""Steady-state genetic algorithms on job orders: Urlings (2010), 5.2 to 5.4."""

from typing import Any

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.decoders.jobwise import MACHINE, Decoder, jobwise_kernels
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.recombination import Population, price_population
from flowshop.heuristics.operators.rng import uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed
from flowshop.heuristics.published.hybrid_lines.genetic.breeding import (
    MACHINES,
    RULE_BY_JOB,
    Breeder,
    breed,
    populate,
)
from flowshop.heuristics.published.hybrid_lines.genetic.population import replace_worst
from flowshop.heuristics.runtime.run import Run

_COMPARISON_RATE = 0.01  # As in the thesis's calibration of SGAM.


def sga(run: Run, **settings: Any) -> None:
    """A child that is new replaces the worst member, if it is better."""
    steady_state(run, **settings)


def sgar(run: Run, **settings: Any) -> None:
    """`sga` with a rule for each job."""
    sga(run, representation=RULE_BY_JOB, **settings)


def sgam(run: Run, **settings: Any) -> None:
    """`sga` with the machine of each operation in the genome."""
    sga(run, representation=MACHINES, **settings)


def steady_state(run: Run, **settings: Any) -> Order:
    """Evolve a population, and return its last genomes."""
    members, breeder = populate(run, **settings)
    kernels, start = jobwise_kernels(run.instance, breeder.line), members.genomes[0]
    launch(run, kernels, _evolve, start, members, breeder, state=lambda decoder: decoder)
    return members.genomes


@compiled
def _evolve(
    search: Search, _: Order, members: Population, breeder: Breeder, decoder: Decoder
) -> None:
    price_population(search, members, breeder.line.jobs)
    while proceed(search):
        breed(search, breeder, members)
        for row in range(2):
            child = breeder.children[row]
            cost = cost_of(search, child, breeder.line.jobs)
            if breeder.representation == MACHINES and uniform(search) < _COMPARISON_RATE:
                cost = _compare_with_rule(search, child, cost, decoder)
            replace_worst(search, members, child, cost, INFINITE)


@inlined
def _compare_with_rule(search: Search, child: Order, cost: int, decoder: Decoder) -> int:
    """A child's machines give way to those that its rule chooses, if they are better."""
    jobs, decoder.rule = decoder.machines.line.jobs, child[-1]
    by_rule = cost_of(search, child[:jobs], jobs)
    for operation in range(len(decoder.machine) if by_rule < cost else 0):
        child[jobs + operation] = MACHINE + decoder.machine[operation]
    return min(cost, by_rule)
