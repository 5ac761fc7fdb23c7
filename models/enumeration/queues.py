"""All queues of all machines, for free flow.

The path fills one machine after the other, stage by stage. A choice is machine · jobs + job.
"""

import numpy as np

from flowshop.heuristics.bounds.paths import paths_of
from flowshop.heuristics.evaluation.arrays import copy_into
from flowshop.heuristics.evaluation.line import ready_time, time_operation
from flowshop.heuristics.evaluation.measures import add_setup, new_measures, value_of_completions
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.schedules.schedule import Schedule
from flowshop.instances.schedules.timing import time_queues
from flowshop.models.enumeration.walk import (
    Walk,
    back_up,
    follow,
    step_to,
    under_way,
    walk_of,
)


class _Space(Struct):
    """By depth, the range of the stage's machines; the `tails` of `Paths`; and scratch space."""

    machines: Integers
    tails: Integers
    ready: Integers
    arrivals: Integers
    completions: Integers
    measures: Integers


class AllQueues:
    def __init__(self, run: Run) -> None:
        self._instance, data = run.instance, run.data
        stages = [(machines.start, machines.stop) for machines in data.stage_machines]
        machines = np.repeat(np.array(stages), data.visits.sum(axis=0), axis=0)
        self.walk = walk_of(run, len(machines))
        self.step_cost = len(machines) + run.instance.num_jobs**2
        ready, arrivals, completions = np.zeros((3, run.instance.num_jobs), np.int64)
        self._space = _Space(
            machines=machines,
            tails=np.ascontiguousarray(paths_of(data).tails),
            ready=ready,
            arrivals=arrivals,
            completions=completions,
            measures=new_measures(),
        )

    def advance(self, until: int) -> None:
        _advance(self.walk, self._space, until)

    def schedule(self) -> Schedule:
        machines, jobs = np.divmod(self.walk.path, self._instance.num_jobs)
        queues = [jobs[machines == k].tolist() for k in range(self._instance.num_machines)]
        return time_queues(self._instance, queues)


@compiled
def _advance(walk: Walk, space: _Space, until: int) -> None:
    path, jobs = walk.path, walk.line.jobs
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
    jobs = walk.line.jobs
    allowed = walk.line.processing[choice % jobs, choice // jobs] >= 0
    for above in range(depth):
        allowed &= walk.path[above] < first or walk.path[above] % jobs != choice % jobs
    return allowed


@bare
def _time_path(walk: Walk, space: _Space, depth: int) -> bool:
    """Leave the least measures of any schedule that begins with the path. False if its queues and
    `after` wait for each other in a circle."""
    line = walk.line
    copy_into(space.ready, line.release)
    for _ in range(line.jobs + 1):
        setups, settled = _sweep(walk, space, depth), True
        for job in range(line.jobs if line.precedence.links else 0):
            ready = ready_time(line, job, space.completions)
            if ready > space.ready[job]:
                space.ready[job], settled = ready, False
        if settled:
            value_of_completions(line, space.measures, space.completions)
            add_setup(space.measures, setups)
            return True
    return False


@inlined
def _sweep(walk: Walk, space: _Space, depth: int) -> int:
    """Time the path from `ready`, and return the sum of its setups."""
    line = walk.line
    copy_into(space.arrivals, space.ready)
    copy_into(space.completions, space.ready)
    current, previous, free, setups = -1, 0, 0, 0
    for step in range(depth + 1):
        machine, job = divmod(walk.path[step], line.jobs)
        if machine != current:
            current, previous, free = machine, line.jobs, line.machine_release[machine]
        _, free, setup = time_operation(line, machine, previous, job, free, space.arrivals[job])
        space.arrivals[job] = free + line.lags[job, machine]
        space.completions[job] = free + space.tails[job, machine]
        previous, setups = job, setups + setup
    return setups
