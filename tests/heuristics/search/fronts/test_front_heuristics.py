from itertools import permutations

import numpy as np
import pytest

import flowshop
from flowshop.heuristics.operators.pareto.codings import order_coding
from flowshop.heuristics.published.fronts.nsga2 import new_ranking, rank
from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.runtime.frontier import Frontier
from flowshop.heuristics.runtime.incumbent import Incumbent
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.search.fronts.sweep import sweep
from flowshop.instances.problem.objective import two_criteria
from support.effort import seeds
from support.fronts import true_front, undominated
from support.shops import FIELDS, mixed_shop, shop

PAIRS = ("makespan,tardiness", "flowtime,max-tardiness", "tardiness,makespan")


def swept(instance, objectives, iterations):
    frontier, budget = Frontier(*two_criteria(instance, objectives)), Budget(iterations=iterations)
    sweep(Run(instance, frontier.criteria[0], budget, Incumbent(budget.clock), "test"), frontier)
    assert all(frontier.values_of(p.schedule()) == p.values for p in frontier.points)
    return [point.values for point in frontier.points]


def front_of_orders(instance, objectives="makespan,tardiness"):
    criteria = two_criteria(instance, objectives)
    decode = order_coding(instance, criteria).kernels.schedule
    orders = (np.array(order, np.int32) for order in permutations(range(instance.num_jobs)))
    return undominated(map(Frontier(*criteria).values_of, map(decode, orders)))


def test_nsga2_ranks_by_front_and_then_by_crowding():
    """The first front spans 10 × 10. (1, 8) has distance 0.4 + 0.5, and (4, 5) has 0.9 + 0.8."""
    pairs = [(9, 9), (1, 8), (5, 6), (0, 10), (4, 5), (10, 0)]
    ranking = new_ranking(len(pairs))
    ranking.values[:] = pairs
    rank(ranking)
    assert [pairs[row] for row in ranking.rows] == [
        (0, 10),
        (10, 0),
        (4, 5),
        (1, 8),
        (5, 6),
        (9, 9),
    ]


@pytest.mark.parametrize("flow", [flow for flow in FIELDS if flow != "free"])
@pytest.mark.parametrize("objectives", PAIRS)
def test_each_heuristic_finds_the_front_of_five_jobs(flow, objectives):
    for seed in seeds(2):
        instance = mixed_shop(seed, flow)
        expected, options = true_front(instance, objectives), {"objectives": objectives}
        nsga2 = flowshop.pareto(instance, "nsga2", iterations=300, population=60, **options)
        ripg = flowshop.pareto(instance, "ripg", iterations=300, removed=2, reach=3, **options)
        assert nsga2.values == ripg.values == swept(instance, objectives, 500) == expected


@pytest.mark.parametrize("method", ["nsga2", "ripg"])
def test_on_hybrid_lines_the_published_methods_find_the_front_of_all_orders(method):
    instance = shop(3, 5, 3, "free", ["due", "parallel", "setups", "lags", "missing"])
    assert flowshop.pareto(instance, method, iterations=500).values == front_of_orders(instance)


@pytest.mark.parametrize("method", ["nsga2", "ripg"])
def test_the_published_methods_honour_every_field_of_a_hybrid_line(method):
    for seed in seeds(4):
        instance = shop(seed, 8, 3, "free", FIELDS["free"])
        assert flowshop.check(instance, flowshop.pareto(instance, method, iterations=60)) == []


def test_our_heuristic_reaches_schedules_that_no_order_expresses():
    beyond = 0
    for seed in range(4):
        instance = shop(seed, 4, 2, "free", ["due", "parallel"])
        expected = true_front(instance)
        assert swept(instance, PAIRS[0], 2000) == expected
        beyond += front_of_orders(instance) != expected
    assert beyond


def test_auto_covers_more_than_the_published_methods_with_fewer_evaluations():
    """auto times at most 100 schedules in an iteration, nsga2 10, and ripg at least 240."""
    (instance,) = flowshop.generate("urlings-due-large", count=1, jobs=50, stages=4, machines=4)
    limits = {"auto": 1000, "nsga2": 10_000, "ripg": 420}
    fronts = [flowshop.pareto(instance, m, iterations=n, threads=1) for m, n in limits.items()]
    ours, *theirs = flowshop.indicators(fronts)
    assert ours.hypervolume > max(their.hypervolume for their in theirs)


@pytest.mark.parametrize("method", ["auto", "nsga2", "ripg"])
def test_a_seed_and_an_iteration_limit_repeat_a_front(method):
    instance = shop(0, 30, 3, "free", ["due", "parallel"])
    first, again, other = (
        [p.schedule for p in flowshop.pareto(instance, method, iterations=40, seed=seed).points]
        for seed in (1, 1, 2)
    )
    assert first == again != other
