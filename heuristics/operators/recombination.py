"""Populations, and new orders from two old ones. A result may break precedence."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into, position_of
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.moves import make_move
from flowshop.heuristics.operators.perturbation import two_positions
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search, cost_of, record, stopped
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.schedules.orders import respecting


class Population(Struct):
    genomes: Order
    costs: Costs


def population_of(genomes: Order) -> Population:
    """A copy of these rows, which are not priced yet."""
    costs = np.full(len(genomes), INFINITE, np.int64)
    return Population(genomes=np.array(genomes, np.int32, order="C"), costs=costs)


def population_with(run: Run, first: Order, size: int) -> Population:
    """This order, and random feasible ones."""
    rng, orders = np.random.default_rng(run.seed), np.tile(first, (size, 1))
    for order in orders[1:]:
        if not run.finished:
            order[:] = respecting(rng.permutation(len(first)).tolist(), run.data.after)
    return population_of(orders)


@bare
def admit(search: Search, members: Population, row: int, genome: Order, cost: int) -> None:
    """Put a genome in a row of the population, and record it."""
    copy_into(members.genomes[row], genome)
    members.costs[row] = cost
    record(search, genome, cost)


@bare
def price_population(search: Search, members: Population, count: int) -> None:
    """Find the cost of each row. `count` is passed to the kernel."""
    for row in range(len(members.costs)):
        members.costs[row] = cost_of(search, members.genomes[row], count)
        record(search, members.genomes[row], members.costs[row])
        if stopped(search):
            break


@inlined
def worst_of(costs: Costs) -> int:
    """The first row of the greatest cost."""
    worst = 0
    for row in range(len(costs)):
        worst = row if costs[row] > costs[worst] else worst
    return worst


@inlined
def tournament(search: Search, costs: Costs) -> int:
    """The better of two random rows."""
    one, other = below(search, len(costs)), below(search, len(costs))
    return one if costs[one] <= costs[other] else other


@inlined
def _align(order: Order, guide: Order, position: int) -> None:
    make_move(order, position, position_of(order, guide[position]), True)


@compiled
def cross_partially_mapped(search: Search, order: Order, donor: Order) -> None:
    """PMX: swap jobs until a random stretch of the order is as in the donor."""
    one, other = two_positions(search, len(order))
    for position in range(min(one, other), max(one, other) + 1):
        _align(order, donor, position)


@compiled
def relink(search: Search, order: Order, guide: Order) -> int:
    """Walk to the guide by swaps, go back to the best order in between, and return its cost.

    With no feasible order in between, this one stays and the result is `INFINITE`.
    """
    walker, least = order.copy(), INFINITE
    cost = INFINITE
    for position in range(len(order)):
        if walker[position] != guide[position] and not stopped(search):
            # The last step's order is now known not to be the guide itself.
            if cost < least:
                least = cost
                copy_into(order, walker)
            _align(walker, guide, position)
            cost = cost_of(search, walker, len(order))
    return least
