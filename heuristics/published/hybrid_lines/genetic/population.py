"""Populations of genomes: the first one, selection, and steady-state replacement."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.line import Line
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.operators.recombination import Population, admit, worst_of
from flowshop.heuristics.operators.rng import below, uniform
from flowshop.heuristics.operators.search import Search
from flowshop.heuristics.published.hybrid_lines.neh import neh_genomes
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.schedules.orders import respecting

SELECTIONS = ("random", "roulette", "tournament")
RANDOM, ROULETTE, TOURNAMENT = range(3)
_CONTESTANTS = 5  # As in the calibration of Urlings (2010).
_FIRST_SHIFTS = 3
"""The mutations that turn NEH's order into another member. The thesis gives no number."""


def first_genomes(run: Run, line: Line, rules: tuple[int, ...], size: int) -> Order:
    """Orders with one rule each. A quarter are NEH's and their mutants, and the rest random."""
    rng, seeds = np.random.default_rng(run.seed), neh_genomes(run, line, rules)[:size]
    genomes = np.array([seeds[row % len(seeds)] for row in range(size)])
    for row in range(len(seeds), size):
        if run.finished:
            return genomes[: max(row, 2)]
        jobs = genomes[row, :-1].tolist()
        if row < size // 4:
            for source, target in rng.integers(line.jobs, size=(_FIRST_SHIFTS, 2)):
                jobs.insert(target, jobs.pop(source))
        else:
            rng.shuffle(jobs)
            genomes[row, -1] = rng.choice(rules)
        genomes[row, :-1] = respecting(jobs, run.data.after)
    return genomes


@bare
def select(search: Search, population: Population, selection: int) -> int:
    """The row of a parent. On the roulette wheel, its share is the worst cost + 1 − its own."""
    costs = population.costs
    if selection == ROULETTE:
        top, wheel = costs[worst_of(costs)] + 1, 0.0
        for cost in costs:
            wheel += top - cost
        wheel *= uniform(search)
        for row in range(len(costs)):
            wheel -= top - costs[row]
            if wheel < 0:
                return row
    chosen = below(search, len(costs))
    for _ in range(_CONTESTANTS - 1 if selection == TOURNAMENT else 0):
        rival = below(search, len(costs))
        chosen = rival if costs[rival] < costs[chosen] else chosen
    return chosen


@bare
def replace_worst(
    search: Search, population: Population, child: Order, cost: int, most_equal: int
) -> int:
    """Let a child in for the worst member, and return its row, or −1 if it is turned down.

    It must be better than that member and new, and fewer than `most_equal` may share its cost.
    """
    costs, worst, equal = population.costs, worst_of(population.costs), 0
    if cost >= costs[worst]:
        return -1
    for row in range(len(costs)):
        if costs[row] == cost:
            equal += 1
            if equal >= most_equal or _same(population.genomes[row], child):
                return -1
    admit(search, population, worst, child, cost)
    return worst


@inlined
def _same(one: Order, other: Order) -> bool:
    k = 0
    while k < len(one) and one[k] == other[k]:
        k += 1
    return k == len(one)
