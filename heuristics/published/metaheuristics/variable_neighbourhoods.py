"""General variable neighbourhood search: Büyükdağlı (2013), 3.5."""

from flowshop.heuristics.evaluation.arrays import Order, copy_into
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.construction import start_order
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.local_search import referenced_search
from flowshop.heuristics.operators.perturbation import destroy_and_rebuild, shake
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record, stopped
from flowshop.heuristics.runtime.run import Run


def gvns(run: Run, *, removed: int, strength: int) -> None:
    """From NEH: shake by one insertion, or after a failure by one swap, and keep what a descent
    makes better. The descent's two neighbourhoods are a step of `ig_ris` and a step of `ils`.

    The printed loop ends when both shakes have failed. We begin it again until the budget is spent.
    """
    kernels = kernels_for(run.instance, run.criterion)
    launch(run, kernels, _gvns, start_order(run, kernels), removed, strength)


@compiled
def _gvns(search: Search, current: Order, removed: int, strength: int) -> None:
    current_cost = cost_of(search, current, len(current))
    record(search, current, current_cost)
    trial, swap = current.copy(), False
    while proceed(search):
        copy_into(trial, current)
        cost = shake(search, trial, current_cost, 1, swap)
        cost = _descend(search, trial, cost, removed, strength)
        swap = cost >= current_cost and not swap
        if cost < current_cost:
            current, trial, current_cost = trial, current, cost


@compiled
def _descend(search: Search, current: Order, cost: int, removed: int, strength: int) -> int:
    trial, failures = current.copy(), 0
    record(search, current, cost)
    while failures < 2 and not stopped(search):
        copy_into(trial, current)
        if failures == 0:
            trial_cost = destroy_and_rebuild(search, trial, removed)
        else:
            trial_cost = shake(search, trial, cost, 1 + below(search, strength), False)
        trial_cost = referenced_search(search, trial, trial_cost, False)
        failures += 1
        if trial_cost < cost:
            copy_into(current, trial)
            cost, failures = trial_cost, 0
            record(search, current, cost)
    return cost
