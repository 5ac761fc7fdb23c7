"""The makespan on identical machines: the jobs bid for the time of the stages.

Time is cut into periods, up to a horizon that is a little shorter than the best schedule, and each
stage has a price in each period. In a round, every job in turn takes its cheapest way through the
line, and then prices rise where a stage is overbooked. That is Lagrangian relaxation, which finds
out which jobs should open and close the schedule. A surcharge for company, which grows as the
temperature falls, makes the ways settle beside each other.

The ways still overlap a little. Each round's order of starts goes to a lane of `passes`, which
makes a schedule of it.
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
"""Periods in the mean time of a task."""
_HORIZON = 0.98
"""As a share of the best makespan."""
_REACH, _FAR = 2 * _GRAIN, 0.03
"""A way moves by at most so many periods in a round, but with this chance it may go anywhere."""
_RISE = 0.03
"""Of a price in one round, where twice as many jobs come as there are machines."""
_LEAST_PRICE = 0.1
"""As a share of the highest. Time that costs nothing would be wasted."""
_DEAREST = 2e4
"""A limit on the surcharge, lest it drown the prices in a sum."""


class Market(Struct):
    """Times are in periods. A job's delay at a stage is how much later it is than it could be."""

    justification: Justification
    period: float
    """In ticks."""
    horizon: int
    heads: Costs
    """By job and stage: the earliest start, and in one more column the earliest completion."""
    delays: Costs
    """By job and stage."""
    bookings: Table
    """By stage and period, like `prices`."""
    prices: Table
    surcharges: Table
    """By stage and bookings: a factor on the price for the next job."""
    rises: Table
    """Likewise, a factor on the price for the next round."""
    sums: Table
    """By period: what one stage costs up to there."""
    least: Table
    """By stage and delay: the least cost of the way up to there, with at most that delay."""
    turns: Order


def new_market(justification: Justification, makespan: int) -> Market:
    passes = justification.passes
    line, times = passes.line, passes.times.T
    # Late releases must not make for endless tables.
    period = max(times.mean() / _GRAIN, makespan / (_GRAIN * times.size), 1.0)
    # Rounding the running totals keeps the load of each stage.
    lengths = np.diff(np.rint(times.cumsum(axis=0, dtype=float) / period), axis=0, prepend=0)
    heads = np.column_stack([line.release // period, lengths]).cumsum(axis=1).astype(np.int64)
    periods = int(max(makespan / period, heads.max(), 1))
    crowding = np.arange(line.jobs + 1) / passes.widths[:, None]
    return Market(
        justification=justification,
        period=float(period),
        horizon=periods,
        heads=np.ascontiguousarray(heads),
        delays=np.zeros((line.jobs, line.stages), np.int64),
        bookings=np.zeros((line.stages, periods), np.uint32),
        prices=np.ones((line.stages, periods)),
        surcharges=np.ones_like(crowding),
        rises=1 + _RISE * np.minimum(crowding - 1, 2),
        sums=np.zeros(periods + 1),
        least=np.zeros((line.stages + 1, periods + 1)),
        turns=np.arange(line.jobs, dtype=np.int32),
    )


@compiled
def negotiate(search: Search, genome: Order, market: Market) -> None:
    """An iteration is a round."""
    cooling = market.justification.cooling
    record(search, genome, cost_of(search, genome, len(market.turns)))
    while proceed(search):
        cool(search, cooling)
        _set_surcharges(market, cooling.temperature)
        market.horizon = min(market.horizon, int(_HORIZON * search.best_cost / market.period))
        _take_turns(search, market)
        _raise_prices(market)
        _fill_lane(market, search.iterations % LANES)
        if search.iterations % LANES == 0:
            _schedule_lanes(search, genome, market.justification)
    _schedule_lanes(search, genome, market.justification)


@inlined
def _take_turns(search: Search, market: Market) -> None:
    booked = search.iterations > 1
    shuffle(search, market.turns)
    for job in market.turns:
        if stopped(search):
            return
        _book(market, job, -1 if booked else 0)
        _route(market, job, _REACH if booked and uniform(search) >= _FAR else len(market.sums))
        _book(market, job, 1)


@inlined
def _set_surcharges(market: Market, temperature: float) -> None:
    widths = market.justification.passes.widths
    for stage in range(len(widths)):
        factors, step = market.surcharges[stage], math.exp(1 / (temperature * widths[stage]))
        for others in range(1, len(factors)):
            factors[others] = min(factors[others - 1] * step, _DEAREST)


@bare
def _book(market: Market, job: int, change: int) -> None:
    heads = market.heads[job]
    for stage in range(len(market.bookings)):
        delay = market.delays[job, stage]
        for period in range(heads[stage] + delay, heads[stage + 1] + delay):
            market.bookings[stage, uint64(period)] += change


@bare
def _route(market: Market, job: int, reach: int) -> None:
    """Give a job the cheapest of the ways whose delays are within `reach` of its present ones."""
    heads, delays, sums, least = market.heads[job], market.delays[job], market.sums, market.least
    slack, known = max(market.horizon - heads[-1], 0), len(sums)
    for stage in range(len(delays)):
        delays[stage] = min(delays[stage], slack)
        first, last = max(delays[stage] - reach, 0), min(delays[stage] + reach, slack)
        start, length = heads[stage], heads[stage + 1] - heads[stage]
        total = sums[start + first] = 0.0
        for at in range(uint64(start + first), uint64(start + last + length)):
            total += market.prices[stage, at] * market.surcharges[stage, market.bookings[stage, at]]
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
def _raise_prices(market: Market) -> None:
    prices, highest = market.prices, 0.0
    for stage in range(len(prices)):
        for period in range(prices.shape[1]):
            prices[stage, period] *= market.rises[stage, market.bookings[stage, period]]
            highest = max(highest, prices[stage, period])
    for stage in range(len(prices)):
        for period in range(prices.shape[1]):
            prices[stage, period] = max(prices[stage, period] * (1 / highest), _LEAST_PRICE)


@inlined
def _fill_lane(market: Market, lane: int) -> None:
    """A pass takes first the jobs that have ended last in the mirror."""
    ends = market.justification.passes.ends
    for job in range(len(market.turns)):
        for stage in range(len(market.bookings)):
            start = market.heads[job, stage] + market.delays[job, stage]
            ends[stage, job, lane] = -int(start * market.period)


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
