"""A linear estimate of a prefix's cost to go: Σ weight · head over the machines, plus Σ price over
the free jobs.

Weights and prices are set once a level, from the mean of the beam's nodes. A job's price starts as
the weighted sum of its own times, so that children differ only by the idle time that they cause.
Its further terms keep a beam from using up the easy jobs first.
"""

import math

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Table
from flowshop.heuristics.jit.decorators import bare
from flowshop.heuristics.jit.lanes import LANES, load, mask_of, splat, store, total, where
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.prefixes.guide.data import (
    DEVIATION,
    MEAN,
    SETUP,
    Doubles,
    GuideData,
    Reals,
)

LINEAR, QUADRATIC, FIRST, LAST, ABOVE_TREND, ABOVE_NEIGHBOURS, LOAD, UNIFORM = range(8)
"""The parameters of `weigh_machines`."""
DELAY, WEIGHTED_LENGTH, SMITH, PRICES, DEVIATION_LENGTH, SETUP_LENGTH = 8, 9, 10, 11, 16, 17
"""Those of `price_jobs`. From `PRICES` on there is one for each attribute of a job."""

# These were set by hand.
_SAMPLED_NODES, _SAMPLED_JOBS = 16, 64
"""About so many nodes stand for a level, and so many free jobs for all."""
_NOISE, _WIDE = 0.15, 20
"""The relative scatter of the coefficients from pass to pass, at so many nodes for each job and
more. A wide beam errs by the bias of its guide, and so gains from trying others."""
_PRICE_NOISE = 1 / 500
"""The scatter of a job's price, in standard deviations of the times."""
_USUAL_JOBS, _MOST_JOBS = 30, 150
"""The number of free jobs at which a parameter's b has no effect, and beyond which no more."""


class CostToGo(Struct):
    coefficients: Doubles
    parameters: Doubles
    heads: Doubles
    loads: Doubles
    """By machine, of the mean node: its head, and the work of its free jobs."""
    shares: Reals
    """By job: in what share of the nodes it is free."""
    head_weights: Doubles
    """By machine. They add up to 1."""
    delay_cost: float
    """What it costs if all heads are one tick later."""
    origin: float
    """About when the next job ends. Times are counted from here, which keeps floats small."""
    start_weights: Reals
    """By machine: the cost of each tick by which the next job starts there."""
    prices: Reals
    offsets: Reals
    """By job: what it adds to the guide of a child, apart from its starts and its end."""
    lengths: Reals
    """By job: its processing time in Smith's rule."""
    sample: Table
    noise: Reals
    """By job: a little on its price, so that two passes of one width differ."""


def new_cost_to_go(data: GuideData, width: int, seed: int) -> CostToGo:
    room, machines = len(data.weights), len(data.places)
    rng, scatter = np.random.default_rng(seed), _NOISE * min(1, width / (_WIDE * room))
    noise = rng.normal(0, data.deviation * _PRICE_NOISE, room)
    return CostToGo(
        coefficients=data.coefficients * rng.lognormal(0, scatter, (len(data.coefficients), 1)),
        parameters=np.zeros(len(data.coefficients)),
        heads=np.zeros(machines),
        loads=np.zeros(machines),
        shares=aligned(room, np.float32),
        head_weights=np.zeros(machines),
        delay_cost=0.0,
        origin=0.0,
        start_weights=aligned(machines, np.float32),
        prices=aligned(room, np.float32),
        offsets=aligned(room, np.float32),
        lengths=aligned(room, np.float32),
        sample=np.zeros(room, np.uint32),
        noise=noise.astype(np.float32),
    )


@bare
def set_parameters(to_go: CostToGo, placed: int, left: int) -> None:
    """Each is a + b · log(free jobs / 30) + c / (1 + placed jobs)."""
    fitted, size = to_go.coefficients, math.log(min(left, _MOST_JOBS) / _USUAL_JOBS)
    for k in range(len(fitted)):
        to_go.parameters[k] = fitted[k, 0] + fitted[k, 1] * size + fitted[k, 2] / (1 + placed)


@bare
def average(data: GuideData, to_go: CostToGo, rows: Costs, first_head: int) -> None:
    samples, sets = min(len(rows), _SAMPLED_NODES), len(data.times)
    for k in range(sets):
        share = splat(0, to_go.shares)
        for sample in range(samples):
            free = mask_of(rows[sample * len(rows) // samples, k])
            share = where(free, share + 1 / samples, share)
        store(share, to_go.shares, k * LANES)
    for i in range(len(to_go.heads)):
        head, work = 0.0, splat(0, to_go.shares)
        for sample in range(samples):
            head += rows[sample * len(rows) // samples, first_head + i]
        for k in range(sets):
            work += load(to_go.shares, k * LANES) * max(load(data.times, k, i), 0)
        to_go.heads[i], to_go.loads[i] = head / samples, total(work)


@bare
def weigh_machines(data: GuideData, to_go: CostToGo, left: int) -> None:
    """A softmax, mixed with equal weights. A machine scores by its place, by how far its head is
    above the line from the first to the last and above its neighbours', and by its work to come."""
    own, heads, weights = to_go.parameters, to_go.heads, to_go.head_weights
    last, top, whole = len(heads) - 1, -math.inf, 0.0
    for i in range(last + 1):
        place = data.places[i]
        above = heads[i] - heads[0] - (heads[last] - heads[0]) * (place + 1) / 2
        peak = 2 * heads[i] - heads[i - 1] - heads[i + 1] if 0 < i < last else 0.0
        work = to_go.loads[i] / math.sqrt(left)
        score = own[ABOVE_TREND] * above + own[ABOVE_NEIGHBOURS] * peak + own[LOAD] * work
        score /= data.deviation
        score += own[FIRST] * (i == 0) + own[LAST] * (i == last)
        weights[i] = score + place * (own[LINEAR] + own[QUADRATIC] * place)
        top = max(top, weights[i])
    for i in range(last + 1):
        weights[i] = math.exp(weights[i] - top)
        whole += weights[i]
    for i in range(last + 1):
        weights[i] = (1 - own[UNIFORM]) * weights[i] / whole + own[UNIFORM] / (last + 1)


@bare
def price_jobs(data: GuideData, to_go: CostToGo, blocking: int, left: int) -> None:
    """Under blocking, a machine's new head is the job's start on the next."""
    own, weights, last = to_go.parameters, to_go.head_weights, len(to_go.head_weights) - 1
    slope = data.makespan_factor
    for k in range(0, len(data.weights), LANES):
        slope += data.flowtime_factor * total(load(to_go.shares, k) * load(data.weights, k))
    to_go.delay_cost = delay_cost = slope * math.exp(own[DELAY])
    to_go.origin = to_go.heads[last] + data.mean_time
    for i in range(last + 1):
        held = (weights[i - 1] if i else 0.0) + weights[i] * (i == last)
        to_go.start_weights[i] = delay_cost * (held if blocking else weights[i])
    for k in range(len(data.times)):
        weighted, price = splat(0, to_go.prices), load(to_go.noise, k * LANES)
        for i in range(last + 1):
            weighted += max(load(data.times, k, i), 0) * weights[i]
        for attribute in range(data.attributes.shape[1]):
            price += load(data.attributes, k, attribute) * own[PRICES + attribute]
        length = weighted * own[WEIGHTED_LENGTH]
        length += load(data.attributes, k, MEAN) * (1 - own[WEIGHTED_LENGTH])
        length += load(data.attributes, k, DEVIATION) * own[DEVIATION_LENGTH]
        length += load(data.attributes, k, SETUP) * own[SETUP_LENGTH]
        added = load(data.times, k, last) * weights[last] if blocking else weighted
        store(length, to_go.lengths, k * LANES)
        store(weighted * delay_cost + price * slope, to_go.prices, k * LANES)
        store(added * delay_cost, to_go.offsets, k * LANES)
    _discount_long_jobs(data, to_go, slope * own[SMITH], left)


@bare
def _discount_long_jobs(data: GuideData, to_go: CostToGo, rate: float, left: int) -> None:
    """A job that is left for later need not delay those that Smith's rule puts before it."""
    count, seen, weight = 0, 0, 1e-9
    for job in range(len(to_go.shares)):
        if to_go.shares[job] > 0:
            if seen % (1 + left // _SAMPLED_JOBS) == 0:
                to_go.sample[count], count = job, count + 1
                weight += to_go.shares[job] * data.weights[job]
            seen += 1
    for k in range(0, len(to_go.shares), LANES):
        lengths, weights = load(to_go.lengths, k), load(data.weights, k)
        excess = splat(0, lengths)
        for r in range(count):
            other = to_go.sample[r]
            longer = lengths * data.weights[other] - weights * to_go.lengths[other]
            excess += max(longer, 0) * to_go.shares[other]
        price = load(to_go.prices, k) - excess * (rate / weight)
        waited = weights * (to_go.origin - load(data.releases, k)) * data.flowtime_factor
        store(load(to_go.offsets, k) - price, to_go.offsets, k)
        store(price + waited, to_go.prices, k)
