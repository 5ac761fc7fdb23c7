"""What both depth-first walks share: the data, the path so far, and the steps along it.

A walk is ``while under_way(walk, until)``: `back_up` if no choice is left at this depth, and else
`step_to` the next one and `follow` it.
"""

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.bounds.paths import paths_of
from flowshop.heuristics.jit.decorators import inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.problem.parts import FLOWS

PAUSED, FOUND, DONE = 0, 1, 2
"""Why a walk returns: its steps are used up, its path is a better schedule, or it has ended."""
BLOCKING, NO_WAIT, NO_IDLE = map(FLOWS.index, ("blocking", "no-wait", "no-idle"))


class Walk(Struct):
    """A walk that can pause and go on.

    Attributes
    ----------
    attached
        The setups that wait for their job, and 0 for the others.
    after
        Whether the job of a row comes after the job of a column.
    factors, limits
        A row for the objective, whose limit falls as schedules are found, and one for each cap.
    path
        The choice at each depth, and -1 before the first.
    outcome
        `PAUSED` until the walk has something to tell.
    """

    flow: int
    times: Integers
    lags: Integers
    tails: Integers
    setups: Integers
    attached: Integers
    release: Integers
    due: Integers
    weight: Integers
    opening: Integers
    after: NDArray[np.bool_]
    factors: Integers
    limits: Integers
    path: Integers
    depth: int
    steps: int
    outcome: int


def walk_of(run: Run, depth: int) -> Walk:
    data, jobs = run.data, run.instance.num_jobs
    setups = np.zeros((run.instance.num_machines, jobs, jobs), np.int64)
    if data.setups is not None:
        setups += data.setups
    after = np.zeros((jobs, jobs), np.bool_)
    for job, others in enumerate(data.after):
        after[job, list(others)] = True
    return Walk(
        flow=FLOWS.index(run.instance.flow),
        times=np.ascontiguousarray(data.processing),
        lags=np.ascontiguousarray(data.effective_lags),
        tails=np.ascontiguousarray(paths_of(data).tails),
        setups=setups,
        attached=setups * (False if data.anticipatory is None else ~data.anticipatory),
        release=data.release,
        due=data.due,
        weight=data.weight,
        opening=data.machine_release,
        after=after,
        factors=np.array([run.criterion.factors, *(cap.criterion.factors for cap in run.caps)]),
        limits=np.array([run.criterion.ceiling(data), *(cap.limit for cap in run.caps)]),
        path=np.full(depth, -1),
        depth=0,
        steps=0,
        outcome=PAUSED,
    )


@inlined
def count_in(walk: Walk, measures: Integers, job: int, completion: int) -> None:
    """Add a job to the four measures."""
    late = max(0, completion - walk.due[job])
    measures[0] = max(measures[0], completion)
    measures[1] += walk.weight[job] * (completion - walk.release[job])
    measures[2] += walk.weight[job] * late
    measures[3] = max(measures[3], late)


@inlined
def under_way(walk: Walk, until: int) -> bool:
    return walk.outcome == PAUSED and walk.steps < until


@inlined
def back_up(walk: Walk) -> None:
    walk.path[walk.depth] = -1
    walk.depth -= 1
    if walk.depth < 0:
        walk.outcome = DONE


@inlined
def step_to(walk: Walk, choice: int) -> None:
    walk.path[walk.depth] = choice
    walk.steps += 1


@inlined
def follow(walk: Walk, measures: Integers) -> None:
    """Go deeper, unless the path's measures pass a limit. None of them falls as a path grows."""
    for row in range(len(walk.limits)):
        value = 0
        for index in range(4):
            value += walk.factors[row, index] * measures[index]
        if value > walk.limits[row]:
            return
    if walk.depth + 1 == len(walk.path):
        walk.outcome = FOUND
    else:
        walk.depth += 1
