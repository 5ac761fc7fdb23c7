"""Whether the fixed jobs of one side have a better order, which makes a node needless.

A rival order of the same jobs dominates if none of its heads is later, and it ranks before. Orders
of one length rank by the sum of their heads; then by that sum without their last job, and so on;
then by their jobs' numbers. Whatever follows, the rival then costs no more and still ranks before.

Only sides with at most half of all jobs are tested, so a rival changes one half of a whole order
and leaves the other. Among the optimal orders is thus one whose halves cannot fall in rank, and
none of its nodes is dominated. With longer sides, front and back could undo each other's changes.
"""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table, move
from flowshop.heuristics.evaluation.simd.makespan import time_job
from flowshop.heuristics.jit.decorators import bare, compiled
from flowshop.heuristics.trees.makespan.partials import Partials

_WINDOW = 5
"""A rival moves one of so many last jobs to another place among them."""


@compiled
def dominated(nodes: Partials, path: Order, length: int) -> int:
    side, order, count = path[length - 1] & 1, np.empty(length, np.int32), 0
    for depth in range(length):
        order[count] = path[depth] >> 1
        count += path[depth] & 1 == side
    if 2 * count > len(path):
        return 0
    times = nodes.times[side]
    # A row for each number of jobs, and a spare one for the rivals.
    heads = np.zeros((count + 2, times.shape[1]), np.int64)
    for k in range(count):
        time_job(times[order[k]], 0, heads[k], heads[k + 1])
    first = max(0, count - _WINDOW)
    for source in range(count - 1, first - 1, -1):
        for target in range(count - 1, first - 1, -1):
            # Moving a job one place on is the same as moving the next one back.
            if not 0 <= target - source <= 1 and _rival_wins(times, order, heads, source, target):
                return 1
    return 0


@bare
def _rival_wins(times: Table, order: Order, heads: Costs, source: int, target: int) -> bool:
    count, start = len(heads) - 2, min(source, target)
    displaced, before, rival = order[start], heads[start], heads[count + 1]
    move(order, source, target)
    ranks_before = order[start] < displaced
    for k in range(start, count):
        time_job(times[order[k]], 0, before, rival)
        before, gain, latest = rival, 0, 0
        for i in range(len(rival)):
            gain += heads[k + 1, i] - rival[i]
            latest = max(latest, rival[i] - heads[k + 1, i])
        ranks_before = gain > 0 if gain else ranks_before
    move(order, target, source)
    return ranks_before and latest == 0
