"""A compiled search that a test drives by hand, and the costs that it should see."""

from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.operators.launch import new_search
from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.runtime.incumbent import Incumbent
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.orders import respecting
from flowshop.instances.schedules.schedule import measures_of
from flowshop.instances.schedules.timing import time_order


class Trial(NamedTuple):
    search: object
    order: np.ndarray
    cost: object
    """The cost of any order, by plain timing."""


@contextmanager
def searching(instance, objective="makespan", seed=0):
    """A search with a random feasible order."""
    (criterion,) = criteria(instance, objective)
    shop = kernels_for(instance, criterion)
    jobs = np.random.default_rng(seed).permutation(instance.num_jobs).tolist()
    order = np.array(respecting(jobs, scaled_of(instance).after), np.int32)
    data = shop.data()
    search = new_search(shop, data, order, seed, swaps=True)
    yield Trial(search, order, partial(slow_cost, instance, criterion))


def slow_cost(instance, criterion, order):
    jobs = list(map(int, order))
    assert sorted(jobs) == list(range(instance.num_jobs))
    if respecting(jobs, scaled_of(instance).after) != jobs:
        return INFINITE
    return criterion.value(measures_of(time_order(instance, jobs)))


def inserted(order, source, target):
    jobs = list(order)
    jobs.insert(target, jobs.pop(source))
    return jobs


def swapped(order, source, target):
    jobs = list(order)
    jobs[source], jobs[target] = jobs[target], jobs[source]
    return jobs


def neighbours(order, move):
    return [move(order, a, b) for a in range(len(order)) for b in range(len(order)) if a != b]


def run_of(instance, criterion, caps=(), iterations=None, **options):
    budget = Budget(iterations=iterations)
    return Run(instance, criterion, budget, Incumbent(budget.clock), "test", caps=caps, **options)
