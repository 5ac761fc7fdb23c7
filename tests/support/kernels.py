"""The slow twin of every kernel, and a comparison of the two."""

from dataclasses import replace

import numpy as np

from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.lanes import LANES
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.schedules.orders import respecting
from flowshop.instances.schedules.schedule import completions_of
from flowshop.instances.schedules.timing import time_queues

MIXTURE = "3*makespan+flowtime+2*tardiness+0.5*max-tardiness"


def slow_cost(instance, criterion, order):
    """The cost of some of the jobs, by the timing of schedules."""
    data, order = scaled_of(instance), list(order)
    if any(_ancestors(data.after, job) & set(order[at:]) for at, job in enumerate(order)):
        return INFINITE
    if not order:
        return 0
    if any(data.after) and len(order) < instance.num_jobs:
        instance = _without_links(instance, set(range(instance.num_jobs)) - set(order))
    queues = [[job for job in order if eligible[job]] for eligible in data.eligible.T.tolist()]
    ends = np.array(completions_of(time_queues(instance, queues)))[order]
    weights, late = data.weight[order], np.maximum(ends - data.due[order], 0)
    measures = ends.max(), weights @ (ends - data.release[order]), weights @ late, late.max()
    return criterion.value(
        [*map(int, measures), int(weights @ (late > 0)), data.setup_time(queues)]
    )


def compare_kernels(kernels, instance, criterion, seed, rounds=3):
    """Every kernel of the kernels agrees with `slow_cost`, on whole and partial orders in turn."""
    rng, data, jobs = np.random.default_rng(seed), kernels.data(), instance.num_jobs
    costs, places = np.zeros(jobs + 1 + LANES, np.int64), np.zeros(LANES, np.int32)
    order = np.array(
        respecting(rng.permutation(jobs).tolist(), scaled_of(instance).after), np.int32
    )

    def slow(orders):
        return [slow_cost(instance, criterion, order) for order in orders]

    assert kernels.cost(data, order, 0) == 0
    for turn in range(rounds):
        count = int(rng.integers(1, jobs + 1)) if turn % 2 else jobs
        size = int(rng.integers(1, min(count, 4) + 1)) if turn else 1
        source = int(rng.integers(count - size + 1))
        order[source:count] = np.roll(order[source:count], -size)
        placed, before = order[:count].tolist(), order.copy()
        assert [kernels.cost(data, order, count)] == slow([placed])

        rest, block = placed[:-size], placed[-size:]
        expected = slow(rest[:q] + block + rest[q:] for q in range(len(rest) + 1))
        for cutoff in _cutoffs(expected):
            kernels.insertions(data, order, count, size, cutoff, costs)
            _agree(costs, expected, cutoff)

        if kernels.swaps and count > 1:
            at = int(rng.integers(count - 1))
            expected = slow(_swapped(placed, at, q) for q in range(at + 1, count))
            for cutoff in _cutoffs(expected):
                kernels.swaps(data, order, count, at, cutoff, costs)
                _agree(costs[at + 1 :], expected, cutoff)

        if kernels.moves and count > 1:
            first = int(rng.integers(count))
            kernels.moves(data, order, count, first, 1, costs, places)
            last = min(first + LANES, count) - 1
            for at in {first, int(rng.integers(first, last + 1)), last}:
                rest = placed[:at] + placed[at + 1 :]
                expected = slow([*rest[:q], placed[at], *rest[q:]] for q in range(count))
                expected[at] = INFINITE
                assert costs[at - first] == min(expected) == expected[places[at - first]]
        assert (order == before).all()
        order[source:count] = np.roll(order[source:count], size)


def _cutoffs(expected):
    return INFINITE, min(expected), sorted(expected)[len(expected) // 2]


def _agree(costs, expected, cutoff):
    """Only a move that is worse than the cutoff, or than another move, may be given up."""
    limit = min(cutoff, *expected)
    for found, true in zip(costs.tolist(), expected, strict=False):
        assert found == true or (found == INFINITE and true > limit)


def _swapped(order, first, second):
    swapped = list(order)
    swapped[first], swapped[second] = order[second], order[first]
    return swapped


def _ancestors(after, job):
    found, waiting = set(), list(after[job])
    while waiting:
        if (other := waiting.pop()) not in found:
            found.add(other)
            waiting += after[other]
    return found


def _without_links(instance, absent):
    after = tuple(tuple(o for o in jobs if o not in absent) for jobs in scaled_of(instance).after)
    loose = instance.replace()
    vars(loose)["_scaled"] = replace(scaled_of(instance), after=after)
    return loose
