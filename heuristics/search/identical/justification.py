"""Annealing on the classic hybrid flow shop, with 32 trials at a time.

A trial takes one job earlier or later at all stages, or lets two change places. It then passes
through the line three times: the first leans towards the order of arrival, which closes the gaps
that the move has torn, and the other two justify. For the makespan, they end in the direction
opposite to the last trial's, so that both ends of the schedule get the same care.
The constants here were set by trial, with no script that fits them.
"""

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Costs, Order
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.lanes import LANES, load, most, store
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.rng import allowance, below, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record
from flowshop.heuristics.search.cooling import Cooling, cool
from flowshop.heuristics.search.identical.list_scheduling import BLENDS, Passes, lane_cost, run_pass
from flowshop.instances.problem.measures import FLOWTIME, MAKESPAN, MAX_TARDINESS, TARDINESS

_LEAST_BLEND = 6
_SLACK_WEIGHT = 0.3
"""Of equal makespans, the one is better whose other machines finish earlier."""


class Justification(Struct):
    passes: Passes
    cooling: Cooling
    reversible: int
    """Whether the mirror has the same optimum."""
    ends: Costs
    """By stage and job: the current schedule, as the next pass is to remember it."""


def new_justification(passes: Passes, cooling: Cooling) -> Justification:
    line = passes.line
    reversible = not (line.factors[1:].any() or line.release.any())
    ends = np.zeros((line.stages, line.jobs), np.int64)
    return Justification(passes=passes, cooling=cooling, reversible=int(reversible), ends=ends)


@compiled
def justify(search: Search, genome: Order, state: Justification) -> None:
    passes, line = state.passes, state.passes.line
    record(search, genome, cost_of(search, genome, line.jobs))
    adopt(state, genome, int64(genome[-1]), 0)
    energy = np.inf
    while proceed(search):
        cool(search, state.cooling)
        mirrored, temperature = state.reversible - genome[-1], state.cooling.temperature
        _disturb(search, state)
        pass_thrice(state, mirrored)
        chosen, lowest, least, cost = -1, energy, search.best_cost, 0
        for lane in range(LANES):
            own = lane_cost(passes, mirrored, lane)
            smooth = own - _SLACK_WEIGHT * _slack(passes, mirrored, lane)
            drawn = -np.inf if own < least else smooth - allowance(search, temperature)
            if drawn <= lowest:
                chosen, lowest, least, cost, energy = lane, drawn, min(own, least), own, smooth
        if chosen >= 0:
            adopt(state, genome, mirrored, chosen)
            record(search, genome, cost)


@bare
def pass_thrice(state: Justification, mirrored: int) -> None:
    """Schedule the lanes with their blends, and justify them there and back again."""
    passes = state.passes
    for turn in range(3):
        timed = turn == 1 and not state.reversible
        if timed:
            _set_deadlines(passes)
        run_pass(passes, mirrored ^ (turn & 1), timed)
        store(0, passes.blend)


@inlined
def _disturb(search: Search, state: Justification) -> None:
    passes, ends, jobs = state.passes, state.ends, state.passes.line.jobs
    span = 0
    for stage in range(len(ends)):
        for job in range(jobs):
            store(ends[stage, job], passes.ends, stage, job)
            span = max(span, abs(ends[stage, job]))
    for lane in range(LANES):
        job, other = below(search, jobs), below(search, jobs)
        passes.blend[lane] = blend = _LEAST_BLEND + below(search, BLENDS // 2)
        swap = uniform(search) < 0.5
        shift = (2 * uniform(search) - 1) * span * 0.2 ** uniform(search)
        for stage in range(len(ends)):
            distance = ends[stage, other] - ends[stage, job] if swap else int(shift)
            distance = distance * BLENDS // (BLENDS - blend)
            passes.ends[stage, job, lane] += distance
            passes.ends[stage, other, lane] -= distance * swap


@inlined
def _set_deadlines(passes: Passes) -> None:
    """In the mirror, a job may enter as early as leaves the cost as it is."""
    line, last = passes.line, passes.line.stages - 1
    span = load(passes.free, passes.widths[last] - 1)
    for job in range(line.jobs):
        deadline = load(passes.ends, last, job)
        if not line.factors[FLOWTIME]:
            counted = line.factors[TARDINESS] + line.factors[MAX_TARDINESS] > 0
            matters = counted and line.due[job] < most(span)
            deadline = max(deadline, min(span, max(line.due[job], 0))) if matters else span
        store(span - deadline, passes.ends, last + 1, job)


@inlined
def _slack(passes: Passes, mirrored: int, lane: int) -> float:
    """How long the machines of the last stage are done before the last, on average, as a cost."""
    width, total = passes.widths[0 if mirrored else -1], 0
    for rank in range(width):
        total += passes.free[width - 1, lane] - passes.free[rank, lane]
    return passes.line.factors[MAKESPAN] * total / width


@bare
def adopt(state: Justification, genome: Order, mirrored: int, lane: int) -> None:
    """Make a lane's schedule the current one."""
    passes, jobs = state.passes, state.passes.line.jobs
    genome[-1] = mirrored
    for stage in range(passes.line.stages):
        for k in range(jobs):
            end = passes.ends[stage, k, lane]
            state.ends[stage, k] = end if state.reversible else passes.times[stage, k] - end
            genome[stage * jobs + k] = passes.keys[mirrored, stage, k, lane] & passes.unit - 1
            passes.likely[mirrored, stage, k] = genome[stage * jobs + k]
            passes.likely[1 - mirrored, stage, jobs - 1 - k] = genome[stage * jobs + k]
