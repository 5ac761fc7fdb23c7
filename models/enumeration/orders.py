"""All job orders. Each step appends one job to the state of the depth above."""

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.schedules.schedule import Schedule
from flowshop.instances.schedules.timing import time_order
from flowshop.models.enumeration.walk import (
    BLOCKING,
    NO_IDLE,
    NO_WAIT,
    Walk,
    back_up,
    count_in,
    follow,
    step_to,
    under_way,
    walk_of,
)


class _States(Struct):
    """By depth: when each machine is free, its last job, its work so far, and the measures."""

    free: Integers
    last: Integers
    work: Integers
    measures: Integers
    completions: Integers
    placed: NDArray[np.bool_]
    links: int


class Orders:
    def __init__(self, run: Run) -> None:
        self._instance = run.instance
        jobs, data = run.instance.num_jobs, run.data
        self.walk = walk_of(run, jobs)
        self.step_cost = run.instance.num_machines + jobs
        free = np.tile(data.machine_release, (jobs + 1, 1))
        self._states = _States(
            free=free,
            last=np.full_like(free, -1),
            work=np.zeros_like(free),
            measures=np.zeros((jobs + 1, 4), np.int64),
            completions=np.zeros(jobs, np.int64),
            placed=np.zeros(jobs, np.bool_),
            links=sum(map(len, data.after)),
        )

    def advance(self, until: int) -> None:
        _advance(self.walk, self._states, until)

    def schedule(self) -> Schedule:
        return time_order(self._instance, self.walk.path)


@compiled
def _advance(walk: Walk, states: _States, until: int) -> None:
    placed, jobs = states.placed, len(walk.path)
    while under_way(walk, until):
        depth = walk.depth
        job = walk.path[depth]
        if job >= 0:
            placed[job] = False
        job += 1
        while job < jobs and (placed[job] or (states.links and _must_wait(walk, states, job))):
            job += 1
        if job == jobs:
            back_up(walk)
        else:
            step_to(walk, job)
            placed[job] = True
            _append(walk, states, depth, job)
            follow(walk, states.measures[depth + 1])


@inlined
def _must_wait(walk: Walk, states: _States, job: int) -> bool:
    waits = False
    for other in range(len(states.placed)):
        waits |= walk.after[job, other] and not states.placed[other]
    return waits


@inlined
def _append(walk: Walk, states: _States, depth: int, job: int) -> None:
    measures = states.measures[depth + 1]
    if walk.flow == NO_IDLE:
        end = _without_idling(walk, states, depth, job)
        for index in range(4):
            measures[index] = 0
        for position in range(depth, -1, -1):
            count_in(walk, measures, walk.path[position], end)
            end -= walk.times[walk.path[position], -1]
        return
    arrival = walk.release[job]
    for other in range(len(states.placed) if states.links else 0):
        if walk.after[job, other]:
            arrival = max(arrival, states.completions[other])
    if walk.flow == NO_WAIT:
        arrival = _without_waiting(walk, states, depth, job)
    states.completions[job] = _pass_through(walk, states, depth, job, arrival)
    for index in range(4):
        measures[index] = states.measures[depth, index]
    count_in(walk, measures, job, states.completions[job])


@inlined
def _pass_through(walk: Walk, states: _States, depth: int, job: int, arrival: int) -> int:
    for machine in range(walk.times.shape[1]):
        free, last = states.free[depth, machine], states.last[depth, machine]
        if walk.times[job, machine] >= 0:
            pair = machine, job if last < 0 else last, job
            start = max(free + walk.setups[pair], arrival + walk.attached[pair])
            if walk.flow == BLOCKING and machine > 0:
                states.free[depth + 1, machine - 1] = start
            free, last = start + walk.times[job, machine], job
            arrival = free + walk.lags[job, machine]
        states.free[depth + 1, machine], states.last[depth + 1, machine] = free, last
    return arrival


@inlined
def _without_waiting(walk: Walk, states: _States, depth: int, job: int) -> int:
    """The first start from which the job finds every machine ready."""
    start, offset = walk.release[job], 0
    previous = walk.path[max(depth - 1, 0)]
    for machine in range(walk.times.shape[1]):
        ready = states.free[depth, machine] + walk.setups[machine, previous, job]
        start = max(start, ready - offset)
        offset += walk.times[job, machine]
    return start


@inlined
def _without_idling(walk: Walk, states: _States, depth: int, job: int) -> int:
    """Append a job, putting off each machine's whole run as far as needed. `last` holds how long
    after the machine before it a machine must begin; for the first, after time 0."""
    begin = 0
    for machine in range(walk.times.shape[1]):
        ahead = walk.release[job] if machine == 0 else states.work[depth + 1, machine - 1]
        delay = ahead - states.work[depth, machine]
        if depth > 0:
            delay = max(delay, states.last[depth, machine])
        states.last[depth + 1, machine] = delay
        states.work[depth + 1, machine] = states.work[depth, machine] + walk.times[job, machine]
        begin = max(begin + delay, walk.opening[machine])
    return begin + states.work[depth + 1, -1]
