import numpy as np
import pytest

import flowshop
from flowshop import Instance
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.parts import FLOWS
from flowshop.instances.schedules.timing import time_queues
from support.brute_force import optimum
from support.effort import seeds
from support.kernels import MIXTURE
from support.shops import OBJECTIVES, mixed_shop, shop

VARIANTS = [
    ("permutation", ["setups"], "makespan"),
    ("permutation", ["due", "weights", "releases"], "tardiness"),
    ("permutation", ["after", "missing", "setups"], "flowtime"),
    ("blocking", [], "flowtime"),
    ("no-wait", [], "makespan"),
    ("no-idle", [], "flowtime"),
    ("free", ["missing"], "flowtime"),
]
EACH_VARIANT = pytest.mark.parametrize(("flow", "fields", "objective"), VARIANTS)


def search(instance, objective="makespan", iterations=30, threads=1, **options):
    return flowshop.solve(
        instance, "search", objective=objective, iterations=iterations, threads=threads, **options
    )


@pytest.mark.parametrize("flow", FLOWS)
def test_search_finds_the_optimum_of_small_lines(flow):
    for seed in seeds(10):
        instance = mixed_shop(seed, flow, 3 if flow == "free" else 5, 3, without=("parallel",))
        objective = (*OBJECTIVES, MIXTURE)[seed % 5]
        assert search(instance, objective, 100).value == optimum(instance, objective)


@EACH_VARIANT
def test_search_beats_neh(flow, fields, objective):
    instance = shop(1, 40, 6, flow, fields)
    neh = flowshop.solve(instance, "neh", objective=objective)
    assert search(instance, objective).value < neh.value


@EACH_VARIANT
def test_a_seed_repeats_a_search_on_two_threads(flow, fields, objective):
    instance = shop(2, 35, 5, flow, fields)
    first, second = (search(instance, objective, 10, threads=2, seed=7) for _ in range(2))
    assert first.schedule == second.schedule


@EACH_VARIANT
def test_search_improves_on_a_given_start(flow, fields, objective):
    instance = shop(3, 40, 6, flow, fields)
    start = flowshop.solve(instance, "neh", objective=objective)
    result = search(instance, objective, warm_start=start)
    assert result.value < result.warm_start.value == start.value


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize(("jobs", "machines"), [(1, 1), (1, 4), (2, 4), (3, 4), (5, 1)])
@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
def test_search_copes_with_the_smallest_lines(flow, jobs, machines, objective):
    instance = shop(4, jobs, machines, flow, least=0, most=9)
    assert search(instance, objective).value == optimum(instance, objective)
    nothing = Instance.from_times(np.zeros((jobs, machines), int), flow=flow)
    assert search(nothing, objective).value == 0


def test_jobs_pass_each_other_where_that_pays():
    instance = Instance.from_times([[1, 4, 4, 1], [4, 1, 1, 4]])
    assert search(instance).value == 14
    assert search(instance, flow="free").value == 12


def test_search_finds_the_shortest_tour_of_a_no_wait_line():
    for seed in seeds(8):
        instance = shop(seed, 6, 4, "no-wait", ["setups", "machine-releases"][: seed % 3])
        assert search(instance).value == optimum(instance)


def test_a_start_in_which_jobs_pass_is_improved():
    instance = shop(5, 25, 8, "free", ["missing"])
    queues = [np.flatnonzero(visits).tolist() for visits in scaled_of(instance).eligible.T]
    queues[-1].reverse()
    start = time_queues(instance, queues)
    assert start.sequence is None
    assert search(instance, "flowtime", warm_start=start).value < start.objectives["flowtime"]
