import numpy as np
import pytest

import flowshop
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.trees.both_ends.no_idle import no_idle_nodes
from flowshop.heuristics.trees.both_ends.setups import setup_nodes
from flowshop.heuristics.trees.both_ends.tardiness import tardiness_nodes
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import measures_of
from flowshop.models.branching.walker import Walker
from support.brute_force import all_schedules
from support.effort import seeds
from support.shops import shop

TREES = [
    *(
        ("no-idle", ["weights"], objective, no_idle_nodes)
        for objective in ("makespan", "flowtime", "3*makespan+0.5*flowtime")
    ),
    ("permutation", ["setups"], "makespan", lambda instance, _: setup_nodes(instance)),
    ("permutation", ["due"], "tardiness", tardiness_nodes),
    ("permutation", ["due", "weights"], "3*tardiness", tardiness_nodes),
]


def problem(seed, flow, fields, objective):
    times = {"least": seed % 2, "most": (3, 99, 10**10, 1500)[seed // 2 % 4]}
    instance = shop(seed, 2 + seed % 5, 1 + seed // 3 % 5, flow, fields, **times)
    return instance, criteria(instance, objective)[0]


@pytest.mark.parametrize(("flow", "fields", "objective", "nodes"), TREES)
@pytest.mark.parametrize("seed", seeds(16))
def test_each_bound_is_true_and_that_of_a_whole_order_is_its_cost(
    seed, flow, fields, objective, nodes
):
    instance, criterion = problem(seed, flow, fields, objective)
    costs = {tuple(s.sequence): criterion.value(measures_of(s)) for s in all_schedules(instance)}
    walker, leaves = Walker(nodes(instance, criterion)), 0
    walker.take_root(INFINITE)
    while walker.size:
        stack, path, _ = walker.open_nodes
        bound, move, depth = stack[-1]
        front, back = (tuple(m // 2 for m in (*path[:depth], move) if m % 2 == s) for s in (0, 1))
        below = [
            c for o, c in costs.items() if o[: len(front)] == front and o[::-1][: len(back)] == back
        ]
        assert bound <= min(below)
        if depth == instance.num_jobs - 1:
            assert [bound] == below
            leaves += 1
        walker.explore(1, INFINITE)
    assert leaves == len(costs)


@pytest.mark.parametrize(("flow", "fields", "objective", "nodes"), TREES)
@pytest.mark.parametrize("seed", seeds(16))
def test_every_order_below_a_cutoff_is_reached(seed, flow, fields, objective, nodes):
    instance, criterion = problem(seed, flow, fields, objective)
    costs = sorted(criterion.value(measures_of(own)) for own in all_schedules(instance))
    walker, cutoff, reached = Walker(nodes(instance, criterion)), costs[len(costs) // 5] + 1, []
    walker.take_root(cutoff)
    while walker.size:
        _, cost, path = walker.explore(1, cutoff)
        reached += [cost] * (path is not None)
    assert sorted(reached) == [cost for cost in costs if cost < cutoff]


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_every_lane_can_hold_a_job(objective):
    """Only the last job can begin at once, and only the first ends at once and in time."""
    times = [[9, 1], *[[9, 9]] * 30, [1, 9]]
    given = {"setups": np.ones((2, 32, 32), int)} if objective == "makespan" else {}
    instance = flowshop.Instance.from_times(times, due=[280, *[279] * 30, 9], **given)
    result = flowshop.solve(instance, "bnb", objective=objective, warm_start="none", time_limit=600)
    assert (result.status, result.sequence[0], result.sequence[-1]) == ("optimal", 31, 0)


@pytest.mark.parametrize("seed", seeds(3))
def test_more_jobs_than_lanes_give_the_optimum_of_the_positional_mip(seed):
    instance = shop(seed, 35, 3, "no-idle")
    ours = flowshop.solve(instance, "bnb", warm_start="none", time_limit=600)
    theirs = flowshop.solve(instance, "mip", model="wagner", time_limit=600)
    assert ours.status == theirs.status == "optimal"
    assert ours.value == theirs.value
