"""What both depth-first walks share: the path so far, and the steps along it.

A walk is ``while under_way(walk, until)``: `back_up` if no choice is left at this depth, and else
`step_to` the next one and `follow` it.
"""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order
from flowshop.heuristics.evaluation.line import Line, line_of
from flowshop.heuristics.evaluation.measures import capped_value, criteria_table
from flowshop.heuristics.jit.decorators import inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.run import Run

PAUSED, FOUND, DONE = 0, 1, 2
"""Why a walk returns: its steps are used up, its path is a better schedule, or it has ended."""


class Walk(Struct):
    """A walk that can pause and go on."""

    line: Line
    criteria: Costs
    cutoff: int
    path: Order
    """The choice at each depth, and −1 before the first."""
    depth: int
    steps: int
    outcome: int


def walk_of(run: Run, depth: int) -> Walk:
    return Walk(
        line=line_of(run.instance, run.criterion),
        criteria=criteria_table(run.criterion, run.caps),
        cutoff=run.criterion.ceiling(run.data) + 1,
        path=np.full(depth, -1, np.int32),
        depth=0,
        steps=0,
        outcome=PAUSED,
    )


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
def follow(walk: Walk, measures: Costs) -> None:
    """Go deeper, unless the path's measures rule it out. None of them falls as a path grows."""
    if capped_value(walk.criteria, measures) >= walk.cutoff:
        return
    if walk.depth + 1 == len(walk.path):
        walk.outcome = FOUND
    else:
        walk.depth += 1
