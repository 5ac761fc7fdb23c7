"""Populations, and new orders from two old ones. A result may break precedence."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into, position_of
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.operators.moves import make_move
from flowshop.heuristics.operators.perturbation import two_positions
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search, cost_of, record, stopped
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.schedules.orders import respecting


def population_with(run: Run, first: Order, size: int) -> tuple[Order, Costs]:
    """A row for this order and for random feasible ones, and room for their costs."""
    random, after = np.random.default_rng(run.seed), run.data.after
    orders = np.tile(first, (size, 1))
    for order in orders[1:]:
        if not run.finished:
            order[:] = respecting(random.permutation(len(first)).tolist(), after)
    return orders, np.full(size, INFINITE, np.int64)


@bare
def admit(search: Search, orders: Order, costs: Costs, row: int, order: Order, cost: int) -> None:
    """Put an order in a row of the population, and record it."""
    copy_into(orders[row], order)
    costs[row] = cost
    record(search, order, cost)


@bare
def price_population(search: Search, orders: Order, costs: Costs, count: int) -> None:
    """Find the cost of each row. `count` is passed to the kernel."""
    for row in range(len(costs)):
        costs[row] = cost_of(search, orders[row], count)
        record(search, orders[row], costs[row])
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
