"""Differential evolution, as in Büyükdağlı (2013), 3.3 and 3.4. An iteration is a generation."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table, copy_into
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.operators.construction import start_order
from flowshop.heuristics.operators.insertion import rebuild
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.local_search import referenced_search
from flowshop.heuristics.operators.perturbation import destroy_and_rebuild, shake
from flowshop.heuristics.operators.recombination import (
    Population,
    admit,
    cross_partially_mapped,
    population_with,
    price_population,
    tournament,
)
from flowshop.heuristics.operators.rng import accept, below, temperature_unit, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record, stopped
from flowshop.heuristics.runtime.run import Run

_REMOVED, _RATE = 0, 1
"""The genes that `vig_de` keeps beside each order."""
_Rows = tuple[int, int, int, int]


def vig_de(run: Run, *, population: int, scale: float, crossover: float) -> None:
    """Tasgetiren, Pan, Suganthan and Büyükdağlı (2013): each order has two genes that evolve, the
    probability that it gets a step of `ig_ris`, and the number of jobs that this step removes.

    The first order is NEH's, and the others are NEH's insertions of random lists of the jobs.
    """
    kernels = kernels_for(run.instance, run.criterion)
    order = start_order(run, kernels)
    members, genes = population_with(run, order, population), np.zeros((population, 2))
    launch(run, kernels, _vig_de, order, members, genes, scale, crossover)


def hdde(
    run: Run,
    *,
    population: int,
    mutation: float,
    crossover: float,
    removed: int,
    temperature: float,
) -> None:
    """Deng and Gu (2012): a population of orders evolves by insertions and PMX, around a leader
    that makes one step of `ig_ris` in each generation.

    A reconstruction. The thesis omits this method's parameters, so they are those of its other
    methods. The population holds NEH's order, that order after referenced insertion, and random
    ones. A trial that is the best so far becomes the leader.
    """
    kernels = kernels_for(run.instance, run.criterion)
    order = start_order(run, kernels)
    settings = mutation, crossover, removed, temperature * temperature_unit(run)
    launch(run, kernels, _hdde, order, population_with(run, order, population), settings)


@compiled
def _vig_de(
    search: Search, trial: Order, members: Population, genes: Table, scale: float, crossover: float
) -> None:
    orders, costs = members.genomes, members.costs
    size, most, total = len(costs), max(1, len(trial) - 1), 0.0
    for row in range(size):
        if stopped(search):
            return
        cost = rebuild(search, orders[row], 0 if row else len(trial))
        admit(search, members, row, orders[row], cost)
        genes[row, _REMOVED] = removed = 1 + below(search, most)
        _improve_row(search, members, row, trial, removed)
        total += costs[row]
    for row in range(size):
        genes[row, _RATE] = 1 - costs[row] / max(1.0, total)
    while proceed(search):
        for row in range(size):
            rows = _with_donors(search, costs, row)
            count = _evolve(search, genes[:, _REMOVED], rows, scale, crossover, 1, most)
            rate = _evolve(search, genes[:, _RATE], rows, scale, crossover, 0, 1)
            applies = uniform(search) < rate and not stopped(search)
            if applies and _improve_row(search, members, row, trial, int(count)):
                genes[row, _REMOVED], genes[row, _RATE] = count, rate


@bare
def _improve_row(search: Search, members: Population, row: int, trial: Order, removed: int) -> bool:
    copy_into(trial, members.genomes[row])
    cost = referenced_search(search, trial, destroy_and_rebuild(search, trial, removed), False)
    if cost >= members.costs[row]:
        return False
    admit(search, members, row, trial, cost)
    return True


@inlined
def _with_donors(search: Search, costs: Costs, row: int) -> _Rows:
    """The row and three more, all different, each the winner of a tournament."""
    while True:
        a, b, c = tournament(search, costs), tournament(search, costs), tournament(search, costs)
        if a != b and b != c and a != c and row != a and row != b and row != c:
            return row, a, b, c


@inlined
def _evolve(
    search: Search, gene: Table, rows: _Rows, scale: float, crossover: float, least: int, most: int
) -> float:
    """Equations 18, 22 and 23: mutate, cross arithmetically, and draw anew if out of range."""
    row, a, b, c = rows
    value = crossover * (gene[a] + scale * (gene[b] - gene[c])) + (1 - crossover) * gene[row]
    return value if least <= value <= most else least + uniform(search) * (most - least)


@compiled
def _hdde(
    search: Search, leader: Order, members: Population, settings: tuple[float, float, int, float]
) -> None:
    mutation, crossover, removed, temperature = settings
    orders, costs = members.genomes, members.costs
    size, trial = len(costs), leader.copy()
    price_population(search, members, len(trial))
    admit(search, members, 1, trial, referenced_search(search, trial, costs[0], False))
    copy_into(leader, search.best)
    leader_cost = search.best_cost
    while proceed(search):
        for row in range(size):
            if stopped(search):
                return
            other = (row + 1 + below(search, size - 1)) % size
            led = uniform(search) < mutation
            copy_into(trial, leader if led else orders[other])
            cost = shake(search, trial, leader_cost if led else costs[other], 1, False)
            if uniform(search) < crossover:
                cross_partially_mapped(search, trial, orders[row])
                cost = cost_of(search, trial, len(trial))
            if cost < search.best_cost:
                copy_into(leader, trial)
                leader_cost = cost
            if cost <= costs[row]:
                admit(search, members, row, trial, cost)
        copy_into(trial, leader)
        cost = referenced_search(search, trial, destroy_and_rebuild(search, trial, removed), False)
        record(search, trial, cost)
        if accept(search, cost, leader_cost, temperature):
            leader, trial, leader_cost = trial, leader, cost
