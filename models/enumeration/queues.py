"""All queues of all machines, for free flow.

The path fills one machine after the other, stage by stage. A choice is machine · jobs + job.
"""

import numpy as np

from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.schedules.schedule import Schedule
from flowshop.instances.schedules.timing import time_queues
from flowshop.models.enumeration.walk import (
    Walk,
    back_up,
    count_in,
    follow,
    step_to,
    under_way,
    walk_of,
)


class _Space(Struct):
    """By depth, the range of the stage's machines; and scratch space, by job."""

    machines: Integers
    ready: Integers
    arrivals: Integers
    completions: Integers
    measures: Integers


class Queues:
    def __init__(self, run: Run) -> None:
        self._instance, data = run.instance, run.data
        stages = [(machines.start, machines.stop) for machines in data.stage_machines]
        machines = np.repeat(np.array(stages), data.visits.sum(axis=0), axis=0)
        self.walk = walk_of(run, len(machines))
        self.step_cost = len(machines) + run.instance.num_jobs**2
        ready, arrivals, completions = np.zeros((3, run.instance.num_jobs), np.int64)
        self._space = _Space(
            machines=machines,
            ready=ready,
            arrivals=arrivals,
            completions=completions,
            measures=np.zeros(4, np.int64),
        )

    def advance(self, until: int) -> None:
        _advance(self.walk, self._space, until)

    def schedule(self) -> Schedule:
        machines, jobs = np.divmod(self.walk.path, self._instance.num_jobs)
        queues = [jobs[machines == k].tolist() for k in range(self._instance.num_machines)]
        return time_queues(self._instance, queues)


@compiled
def _advance(walk: Walk, space: _Space, until: int) -> None:
    path, jobs = walk.path, len(walk.release)
    while under_way(walk, until):
        depth = walk.depth
        first, beyond = space.machines[depth, 0] * jobs, space.machines[depth, 1] * jobs
        choice = max(path[depth] + 1, first, path[depth - 1] // jobs * jobs if depth else 0)
        while choice < beyond and not _is_allowed(walk, depth, first, choice):
            choice += 1
        if choice == beyond:
            back_up(walk)
        else:
            step_to(walk, choice)
            if _time_path(walk, space, depth):
                follow(walk, space.measures)


@inlined
def _is_allowed(walk: Walk, depth: int, first: int, choice: int) -> bool:
    """Whether the job is eligible, and has no operation at this stage yet."""
    jobs = len(walk.release)
    allowed = walk.times[choice % jobs, choice // jobs] >= 0
    for above in range(depth):
        allowed &= walk.path[above] < first or walk.path[above] % jobs != choice % jobs
    return allowed


@bare
def _time_path(walk: Walk, space: _Space, depth: int) -> bool:
    """Leave the least measures of any schedule that begins with the path. False if its queues and
    `after` wait for each other in a circle."""
    jobs = len(walk.release)
    for job in range(jobs):
        space.ready[job] = walk.release[job]
    for _ in range(jobs + 1):
        _sweep(walk, space, depth)
        settled = True
        for job in range(jobs):
            for other in range(jobs):
                if walk.after[job, other] and space.completions[other] > space.ready[job]:
                    space.ready[job], settled = space.completions[other], False
        if settled:
            for index in range(4):
                space.measures[index] = 0
            for job in range(jobs):
                count_in(walk, space.measures, job, space.completions[job])
            return True
    return False


@inlined
def _sweep(walk: Walk, space: _Space, depth: int) -> None:
    jobs = len(walk.release)
    for job in range(jobs):
        space.arrivals[job] = space.completions[job] = space.ready[job]
    current, previous, free = -1, 0, 0
    for step in range(depth + 1):
        machine, job = walk.path[step] // jobs, walk.path[step] % jobs
        if machine != current:
            current, previous, free = machine, job, walk.opening[machine]
        pair = machine, previous, job
        start = max(free + walk.setups[pair], space.arrivals[job] + walk.attached[pair])
        previous, free = job, start + walk.times[job, machine]
        space.arrivals[job] = free + walk.lags[job, machine]
        space.completions[job] = free + walk.tails[job, machine]
