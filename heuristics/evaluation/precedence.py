"""Which orders respect `after`.

A job is tied to all that follow it, directly or not. So an order of some of the jobs that passes
this test always has a place for one more.
"""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order, Table
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.scaled import Scaled
from flowshop.instances.schedules.orders import respecting


class Precedence(Struct):
    links: int
    """How many pairs `after` names. Without any, the other fields are not to be read."""
    firsts: Order
    earlier: Order
    """Job j comes directly after ``earlier[firsts[j] : firsts[j + 1]]``."""
    followers: Table
    """By job: a bit for each job that must come later."""


def precedence_of(data: Scaled) -> Precedence:
    earlier = [other for after in data.after for other in after]
    jobs = len(data.after) if earlier else 0
    followers = np.zeros((jobs, jobs // 64 + 1), np.int64)
    for job in reversed(respecting(range(jobs), data.after)):
        for other in data.after[job]:
            followers[other] |= followers[job]
            followers[other, job // 64] |= np.int64(1) << job % 64
    return Precedence(
        links=len(earlier),
        firsts=np.cumsum([0, *map(len, data.after)], dtype=np.int32),
        earlier=np.array(earlier, np.int32),
        followers=followers,
    )


@inlined
def precedes(rules: Precedence, job: int, other: int) -> bool:
    return bool(rules.followers[job, other >> 6] >> (other & 63) & 1)


@bare
def respects(rules: Precedence, order: Order, first: int, stop: int) -> bool:
    """Whether the jobs from position `first` up to `stop` are in a feasible order."""
    if not rules.links:
        return True
    clash = 0
    for word in range(rules.followers.shape[1]):
        seen = 0
        for job in order[first:stop]:
            clash |= seen & rules.followers[job, word]
            seen |= 1 << (job & 63) if job >> 6 == word else 0
    return clash == 0


@bare
def open_places(rules: Precedence, order: Order, count: int, size: int) -> tuple[int, int]:
    """The range of positions to which the last `size` of `count` jobs may move as a block."""
    rest = count - size
    first, stop = 0, rest + 1
    if not rules.links:
        return first, stop
    if not (respects(rules, order, 0, rest) and respects(rules, order, rest, count)):
        return 0, 0
    for moved in range(rest, count):
        for k in range(rest):
            if precedes(rules, order[k], order[moved]):
                first = max(first, k + 1)
            elif precedes(rules, order[moved], order[k]):
                stop = min(stop, k + 1)
    return first, stop
