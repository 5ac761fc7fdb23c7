"""All job orders. Each step appends one job to the state of the depth above."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Table
from flowshop.heuristics.evaluation.orders import TimedOrder, new_timed_order, time_from
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.schedules.schedule import Schedule
from flowshop.instances.schedules.timing import time_order
from flowshop.models.enumeration.walk import Walk, back_up, follow, step_to, under_way, walk_of


class AllOrders:
    def __init__(self, run: Run) -> None:
        self._instance, jobs = run.instance, run.instance.num_jobs
        self.walk = walk_of(run, jobs)
        self.step_cost = run.instance.num_machines + jobs
        self._timed, self._placed = new_timed_order(self.walk.line), np.zeros(jobs, np.bool_)

    def advance(self, until: int) -> None:
        _advance(self.walk, self._timed, self._placed, until)

    def schedule(self) -> Schedule:
        return time_order(self._instance, self.walk.path)


@compiled
def _advance(walk: Walk, timed: TimedOrder, placed: Table, until: int) -> None:
    while under_way(walk, until):
        depth = walk.depth
        job = walk.path[depth]
        if job >= 0:
            placed[job] = False
        job += 1
        while job < len(placed) and not _may_follow(walk, placed, job):
            job += 1
        if job == len(placed):
            back_up(walk)
        else:
            step_to(walk, job)
            placed[job] = True
            time_from(timed, walk.path, depth, depth + 1)
            follow(walk, timed.states[depth + 1])


@inlined
def _may_follow(walk: Walk, placed: Table, job: int) -> bool:
    links, allowed = walk.line.precedence, not placed[job]
    for link in range(links.firsts[job], links.firsts[job + 1]):
        allowed &= placed[links.earlier[link]]
    return allowed
