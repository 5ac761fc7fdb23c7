"""Lagrangian relaxation of the machines' capacity, for the makespan on identical machines.

Time is cut into periods, up to a horizon a little below the best makespan, and each stage has a
multiplier for each period. In one iteration, each job in turn is given the start times of least
total multiplier, by dynamic programming over stages and delays. The multipliers then rise where a
stage holds more jobs than it has machines. An augmenting penalty on the load, which grows as the
temperature falls, keeps the jobs from all choosing the same periods.

The relaxed start times still overlap a little. Their order at each stage goes to a lane of
`list_scheduling`, which makes a schedule of it. The constants were set by trial, with no script.
"""

import math

import numpy as np
from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.lanes import LANES, store
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.rng import shuffle, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record, stopped
from flowshop.heuristics.search.cooling import cool
from flowshop.heuristics.search.identical.justification import Justification, adopt, pass_thrice
from flowshop.heuristics.search.identical.list_scheduling import lane_cost

_GRAIN = 20
"""Periods in the mean time of an operation."""
_HORIZON = 0.98
"""As a share of the best makespan."""
_REACH, _FAR = 2 * _GRAIN, 0.03
"""A start moves by at most so many periods in a round, but with this probability by any."""
_RISE = 0.03
"""Of a multiplier in one round, where twice as many jobs come as there are machines."""
_LEAST_MULTIPLIER = 0.1
"""As a share of the highest. Time that costs nothing would be wasted."""
_MOST_PENALTY = 2e4
"""A limit on the penalty, lest it drown the multipliers in a sum."""


class Relaxed(Struct):
    """Times are in periods. A job's delay at a stage is how much later it is than it could be."""

    justification: Justification
    period: float
    """In ticks."""
    horizon: int
    heads: Costs
    """By job and stage: the earliest start, and in one more column the earliest completion."""
    delays: Costs
    """By job and stage."""
    loads: Table
    """By stage and period, like `multipliers`."""
    multipliers: Table
    penalties: Table
    """By stage and loads: a factor on the multiplier for the next job."""
    rises: Table
    """Likewise, a factor on the multiplier for the next round."""
    sums: Table
    """By period: what one stage costs up to there."""
    least: Table
    """By stage and delay: the least cost of the job up to there, with at most that delay."""
    turns: Order


def new_relaxed(justification: Justification, makespan: int) -> Relaxed:
    passes = justification.passes
    line, times = passes.line, passes.times.T
    # Late releases must not make for endless tables.
    period = max(times.mean() / _GRAIN, makespan / (_GRAIN * times.size), 1.0)
    # Rounding the running totals keeps the load of each stage.
    lengths = np.diff(np.rint(times.cumsum(axis=0, dtype=float) / period), axis=0, prepend=0)
    heads = np.column_stack([line.release // period, lengths]).cumsum(axis=1).astype(np.int64)
    periods = int(max(makespan / period, heads.max(), 1))
    crowding = np.arange(line.jobs + 1) / passes.widths[:, None]
    return Relaxed(
        justification=justification,
        period=period,
        horizon=periods,
        heads=np.ascontiguousarray(heads),
        delays=np.zeros((line.jobs, line.stages), np.int64),
        loads=np.zeros((line.stages, periods), np.uint32),
        multipliers=np.ones((line.stages, periods)),
        penalties=np.ones_like(crowding),
        rises=1 + _RISE * np.minimum(crowding - 1, 2),
        sums=np.zeros(periods + 1),
        least=np.zeros((line.stages + 1, periods + 1)),
        turns=np.arange(line.jobs, dtype=np.int32),
    )


@compiled
def relax(search: Search, genome: Order, relaxed: Relaxed) -> None:
    """An iteration is a round."""
    cooling = relaxed.justification.cooling
    record(search, genome, cost_of(search, genome, len(relaxed.turns)))
    while proceed(search):
        cool(search, cooling)
        _set_penalties(relaxed, cooling.temperature)
        relaxed.horizon = min(relaxed.horizon, int(_HORIZON * search.best_cost / relaxed.period))
        _route_all(search, relaxed)
        _step_multipliers(relaxed)
        _fill_lane(relaxed, search.iterations % LANES)
        if search.iterations % LANES == 0:
            _schedule_lanes(search, genome, relaxed.justification)
    _schedule_lanes(search, genome, relaxed.justification)


@inlined
def _route_all(search: Search, relaxed: Relaxed) -> None:
    loaded = search.iterations > 1
    shuffle(search, relaxed.turns)
    for job in relaxed.turns:
        if stopped(search):
            return
        _add_load(relaxed, job, -1 if loaded else 0)
        _route(relaxed, job, _REACH if loaded and uniform(search) >= _FAR else len(relaxed.sums))
        _add_load(relaxed, job, 1)


@inlined
def _set_penalties(relaxed: Relaxed, temperature: float) -> None:
    widths = relaxed.justification.passes.widths
    for stage in range(len(widths)):
        factors, step = relaxed.penalties[stage], math.exp(1 / (temperature * widths[stage]))
        for others in range(1, len(factors)):
            factors[others] = min(factors[others - 1] * step, _MOST_PENALTY)


@bare
def _add_load(relaxed: Relaxed, job: int, change: int) -> None:
    heads = relaxed.heads[job]
    for stage in range(len(relaxed.loads)):
        delay = relaxed.delays[job, stage]
        for period in range(heads[stage] + delay, heads[stage + 1] + delay):
            relaxed.loads[stage, uint64(period)] += change


@bare
def _route(relaxed: Relaxed, job: int, reach: int) -> None:
    """Give a job the cheapest starts whose delays are within `reach` of its present ones."""
    heads, delays = relaxed.heads[job], relaxed.delays[job]
    sums, least = relaxed.sums, relaxed.least
    slack, known = max(relaxed.horizon - heads[-1], 0), len(sums)
    for stage in range(len(delays)):
        delays[stage] = min(delays[stage], slack)
        first, last = max(delays[stage] - reach, 0), min(delays[stage] + reach, slack)
        start, length = heads[stage], heads[stage + 1] - heads[stage]
        total = sums[start + first] = 0.0
        for at in range(uint64(start + first), uint64(start + last + length)):
            penalty = relaxed.penalties[stage, relaxed.loads[stage, at]]
            total += relaxed.multipliers[stage, at] * penalty
            sums[at + uint64(1)] = total
        best = np.inf
        for delay in range(first, last + 1):
            own = sums[uint64(start + delay + length)] - sums[uint64(start + delay)]
            best = min(best, own + least[stage, uint64(min(delay, known))])
            least[stage + 1, uint64(delay)] = best
        known = last
    delay = slack
    for stage in range(len(delays) - 1, -1, -1):
        first, delay = max(delays[stage] - reach, 0), min(delays[stage] + reach, delay)
        while delay > first and least[stage + 1, delay - 1] == least[stage + 1, delay]:
            delay -= 1
        delays[stage] = delay


@inlined
def _step_multipliers(relaxed: Relaxed) -> None:
    multipliers, highest = relaxed.multipliers, 0.0
    for stage in range(len(multipliers)):
        for period in range(multipliers.shape[1]):
            multipliers[stage, period] *= relaxed.rises[stage, relaxed.loads[stage, period]]
            highest = max(highest, multipliers[stage, period])
    for stage in range(len(multipliers)):
        for period in range(multipliers.shape[1]):
            scaled = multipliers[stage, period] * (1 / highest)
            multipliers[stage, period] = max(scaled, _LEAST_MULTIPLIER)


@inlined
def _fill_lane(relaxed: Relaxed, lane: int) -> None:
    """A pass takes first the jobs that have ended last in the mirror."""
    ends = relaxed.justification.passes.ends
    for job in range(len(relaxed.turns)):
        for stage in range(len(relaxed.loads)):
            start = relaxed.heads[job, stage] + relaxed.delays[job, stage]
            ends[stage, job, lane] = -int(start * relaxed.period)


@bare
def _schedule_lanes(search: Search, genome: Order, state: Justification) -> None:
    passes, best = state.passes, 0
    store(0, passes.blend)
    pass_thrice(state, 0)
    for lane in range(LANES):
        if lane_cost(passes, 0, lane) < lane_cost(passes, 0, best):
            best = lane
    adopt(state, genome, 0, best)
    record(search, genome, lane_cost(passes, 0, best))
