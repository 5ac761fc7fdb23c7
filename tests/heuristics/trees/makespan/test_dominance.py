from itertools import permutations

import numpy as np
import pytest

import flowshop
from flowshop import Instance
from flowshop.heuristics.evaluation.kernels import BACK, FRONT
from flowshop.heuristics.trees.makespan.dominance import dominated
from flowshop.heuristics.trees.makespan.guide import makespan_nodes
from flowshop.heuristics.trees.nodes import new_children
from flowshop.models.branching import tree, walker
from support.effort import seeds


def random_times(seed, jobs):
    """Few different times make many ties, on which a rule could go round in a circle."""
    most = (2, 3, 10, 100, 10**10)[seed % 5]
    return np.random.default_rng(seed).integers(0, most, (jobs, 2 + seed % 4))


def judge(times):
    """The kernel, as a function of one side's jobs. A job of the other side comes first."""
    data = makespan_nodes(Instance.from_times(times)).data(1, new_children(len(times)))

    def is_dominated(side, jobs):
        other = min(set(range(len(times))) - set(jobs))
        moves = [2 * other + 1 - side, *(2 * job + side for job in jobs)]
        path = np.resize(np.array(moves, np.int32), len(times))
        return bool(dominated(data, path, len(moves)))

    return is_dominated


def heads_of(times, order):
    rows = [[0] * times.shape[1]]
    for job in order:
        end = 0
        rows.append([end := max(end, h) + p for h, p in zip(rows[-1], times[job], strict=True)])
    return np.array(rows)


def slowly_dominated(times, order):
    def rank(jobs):
        return [*heads_of(times, jobs).sum(axis=1)[::-1], *jobs]

    for source, target in permutations(range(len(order))[-5:], 2):
        rival = list(order)
        rival.insert(target, rival.pop(source))
        no_later = (heads_of(times, rival)[-1] <= heads_of(times, order)[-1]).all()
        if no_later and rank(rival) < rank(order):
            return True
    return False


@pytest.mark.parametrize("seed", seeds(10))
def test_the_kernel_equals_its_slow_twin(seed):
    times, chance = random_times(seed, 16), np.random.default_rng(seed)
    is_dominated, answers = judge(times), set()
    for _ in range(60):
        side, order = chance.integers(2), chance.permutation(16)[: chance.integers(1, 11)].tolist()
        expected = len(order) <= 8 and slowly_dominated(times[:, :: 1 - 2 * side], order)
        assert is_dominated(side, order) == expected
        answers.add(expected)
    assert answers == {False, True}


@pytest.mark.parametrize("seed", seeds(20))
def test_some_optimal_order_is_undominated_however_it_is_built(seed):
    times = random_times(seed, 6)
    is_dominated = judge(times)
    makespans = {order: heads_of(times, order)[-1, -1] for order in permutations(range(6))}
    least = min(makespans.values())
    assert any(
        not any(
            is_dominated(FRONT, order[:k]) or is_dominated(BACK, order[::-1][:k])
            for k in range(1, 6)
        )
        for order, makespan in makespans.items()
        if makespan == least
    )


@pytest.mark.parametrize("seed", seeds(20))
def test_testing_every_node_proves_what_testing_none_does(seed, monkeypatch):
    monkeypatch.setattr(tree, "_ALONE", 0)
    instance, answers = Instance.from_times(random_times(seed, 12).repeat(2, axis=1)), set()
    for interval, threads in (2**62, 1), (1, 1), (3, 3):
        monkeypatch.setattr(walker, "_VETTING_INTERVAL", interval)
        result = flowshop.solve(instance, "bnb", warm_start="none", threads=threads, time_limit=600)
        answers |= {result.value, result.bound}
    assert len(answers) == 1


def test_a_proof_takes_fewer_nodes_with_dominance(monkeypatch):
    def nodes_visited(interval):
        monkeypatch.setattr(walker, "_VETTING_INTERVAL", interval)
        walk, visited = walker.Walker(makespan_nodes(flowshop.read("ta011"))), 0
        walk.take_root(1582)
        while walk.size:
            visited += walk.explore(10**6, 1582)[0]
        return visited

    assert nodes_visited(1) < 0.9 * nodes_visited(2**62)
