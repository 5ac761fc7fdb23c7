import pytest

import flowshop
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.trees.no_idle import no_idle_nodes
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import measures_of
from flowshop.models.branching.walker import Walker
from support.brute_force import all_schedules
from support.effort import seeds
from support.shops import shop


@pytest.mark.parametrize("objective", ["makespan", "flowtime", "3*makespan+0.5*flowtime"])
@pytest.mark.parametrize("seed", seeds(12))
def test_each_bound_is_true_and_that_of_a_whole_order_is_its_cost(seed, objective):
    times = {"least": seed % 2, "most": (3, 99, 10**10)[seed % 3]}
    instance = shop(seed, 1 + seed % 6, 1 + seed % 5, "no-idle", ["weights"], **times)
    (criterion,) = criteria(instance, objective)
    costs = {tuple(s.sequence): criterion.value(measures_of(s)) for s in all_schedules(instance)}
    walker, leaves = Walker(no_idle_nodes(instance, criterion)), 0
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


@pytest.mark.parametrize("seed", seeds(3))
def test_more_jobs_than_lanes_give_the_optimum_of_the_positional_mip(seed):
    instance = shop(seed, 35, 3, "no-idle")
    ours = flowshop.solve(instance, "bnb", warm_start="none", time_limit=600)
    theirs = flowshop.solve(instance, "mip", model="wagner", time_limit=600)
    assert ours.status == theirs.status == "optimal"
    assert ours.value == theirs.value
