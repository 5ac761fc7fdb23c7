"""Methods that sort the jobs, and then improve that order without any random choice."""

from collections.abc import Callable, Iterator

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.kernels import INFINITE, Kernels
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.local_search import (
    Descent,
    Neighbourhood,
    Rule,
    Visit,
    local_search,
)
from flowshop.heuristics.operators.moves import best_adjacent_swap
from flowshop.heuristics.operators.search import Search, cost_of, record
from flowshop.heuristics.operators.sorting import by_rising, front_weighted
from flowshop.heuristics.published.constructive.priorities import offer_best, rapid_access_order
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.instance import Instance, scaled_of

_EACH_INSERTION = Neighbourhood(False, Visit.IN_ORDER)
_EACH_SWAP = Neighbourhood(True, Visit.IN_ORDER)


def racs(run: Run) -> None:
    """Dannenbring (1977): `ra`, and then the best swap of two adjacent jobs, if any helps."""
    _rapid_access(run, 1)


def raes(run: Run) -> None:
    """Dannenbring (1977): `ra`, and then the best swap of two adjacent jobs while any helps."""
    _rapid_access(run, INFINITE)


def ho(run: Run) -> None:
    """Ho (1995): by rising Σ (m − i + 1)·p(i), and then swaps and insertions while they help.

    A reconstruction: each job in turn makes its best swap with a later one. When no swap helps,
    each moves to its best place, and the swaps begin again.
    """
    ho_order(run, kernels_for(run.instance, run.criterion))


def rz(run: Run) -> None:
    """Rajendran and Ziegler (1997): from a seed, each job in turn moves to its best place.

    The seed is the best of m orders. The k-th is by rising Σ (m − i + 1)·p(i) ÷ weight, summed
    over the machines from k on.
    """
    rz_order(run, kernels_for(run.instance, run.criterion))


def ho_order(run: Run, kernels: Kernels) -> Order:
    seed = by_rising(run.instance, front_weighted(run.data.shortest))
    descent = Descent(Rule.VND, _EACH_SWAP, _EACH_INSERTION)
    return _improve(run, kernels, _descend, seed, descent)


def rz_order(run: Run, kernels: Kernels) -> Order:
    seed = offer_best(run, rz_seeds(run.instance))
    return _improve(run, kernels, _descend, seed, Descent(Rule.ONCE, _EACH_INSERTION))


def rz_seeds(instance: Instance) -> Iterator[Order]:
    times, weights = scaled_of(instance).shortest, scaled_of(instance).weight
    return (
        by_rising(instance, weights == 0, front_weighted(times[:, k:]) / np.maximum(weights, 1))
        for k in range(instance.num_stages)
    )


def _rapid_access(run: Run, swaps: int) -> None:
    kernels = kernels_for(run.instance, run.criterion)
    _improve(run, kernels, _swap_neighbours, rapid_access_order(run.instance), swaps)


def _improve(
    run: Run, kernels: Kernels, method: Callable[..., None], seed: Order, setting: Descent | int
) -> Order:
    swaps = isinstance(setting, Descent) and setting.swaps
    order = launch(run, kernels, method, seed, setting, swaps=swaps)
    if run.budget.expired:
        run.note_unfinished()
    return order


@compiled
def _descend(search: Search, order: Order, descent: Descent) -> None:
    cost = cost_of(search, order, len(order))
    record(search, order, cost)
    record(search, order, local_search(search, order, cost, descent))


@compiled
def _swap_neighbours(search: Search, order: Order, swaps: int) -> None:
    cost = cost_of(search, order, len(order))
    while record(search, order, cost) and swaps > 0:
        cost, swaps = best_adjacent_swap(search, order, cost), swaps - 1
