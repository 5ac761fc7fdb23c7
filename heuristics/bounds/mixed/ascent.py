"""Finding a good flow and prices: gradient ascent with momentum, on a smoothed bound.

Each arc has a score, and a path's share of the flow goes with the exponential of the sum of its
scores. A step adds each arc's expected length to its score, so flow moves to the paths that are long
under the orders that are likely. A job's price rises if it is used less than once. The temperature
of those likelihoods falls, so the bound keeps improving for as long as the ascent runs.
"""

import math

import numpy as np

from flowshop.heuristics.bounds.mixed.multipliers import Weights
from flowshop.heuristics.bounds.mixed.network import Network, Reals
from flowshop.heuristics.bounds.mixed.orders import Walks, new_walks, respond
from flowshop.heuristics.evaluation.arrays import Table
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct

TUNE = dict(hot=0.3, half=15.0, power=1.0, step=5.0, price=0.25, momentum=0.97, up=1.03, down=0.6, brake=0.9, demand=0.3, thin=1e-3, start=2.0)
HOT, HALF, POWER, STEP, PRICE, MOMENTUM, UP, DOWN, BRAKE, DEMAND, THIN, START = range(12)


class _Climb(Struct):
    """The first index of what is climbed is its value, and then its velocity."""

    walks: Walks
    tune: Reals
    tails: Table
    heads: Table
    completion: int
    closing: Table
    least: Reals
    most: Reals
    times: Table
    values: Table
    scores: Reals
    demands: Reals
    prices: Reals
    shares: Reals
    events: Reals
    """Three rows of scratch space, by event."""
    corners: Table
    """By layer and job: the time of the cheapest corner."""
    steps: int
    pace: float
    value: float


class Ascent:
    def __init__(self, network: Network) -> None:
        (arcs, _, jobs), layers = network.lengths.shape, len(network.least)
        flow = network.most[::-1].cumsum().mean()
        self._unit = flow * network.spread + network.setups.std() or 1.0
        self._flow = self._unit / network.spread
        scores, demands = np.zeros((2, layers, arcs)), np.zeros((2, layers))
        scores[0] = -TUNE["start"] * (network.tails != network.heads)
        demands[0] = (network.least + network.most) / 2 / self._flow
        self._climb = _Climb(
            walks=new_walks(network, self._unit),
            tune=np.array(list(TUNE.values())),
            tails=network.tails.astype(np.uint32),
            heads=network.heads.astype(np.uint32),
            completion=network.completion,
            closing=network.closing.astype(np.uint32),
            least=network.least / self._flow,
            most=network.most / self._flow,
            times=np.ascontiguousarray(network.times / network.spread),
            values=np.ascontiguousarray(network.values / self._unit),
            scores=scores,
            demands=demands,
            prices=np.zeros((2, jobs)),
            shares=np.zeros((layers, arcs)),
            events=np.zeros((3, network.events)),
            corners=np.zeros((layers, jobs)),
            steps=0,
            pace=TUNE["step"],
            value=-math.inf,
        )

    @property
    def steps(self) -> int:
        return self._climb.steps

    @property
    def weights(self) -> Weights:
        climb = self._climb
        return Weights(
            climb.shares.copy(), climb.demands[0] * self._flow, climb.prices[0] * self._unit
        )

    def advance(self, steps: int) -> None:
        _advance(self._climb, steps)


@compiled
def _advance(climb: _Climb, steps: int) -> None:
    """It ends on the weights that it has last tried."""
    tune = climb.tune
    for _ in range(steps):
        temperature = tune[HOT] * (1 + climb.steps / tune[HALF]) ** -tune[POWER]
        if climb.steps:
            _step(climb, temperature)
        _share_out(climb)
        _route(climb)
        _charge_jobs(climb)
        value = respond(climb.walks, temperature)
        for price in climb.prices[0]:
            value += price
        _adapt(climb, value)


@inlined
def _adapt(climb: _Climb, value: float) -> None:
    """After a step that has lost ground, go slower."""
    tune, lost = climb.tune, value < climb.value
    climb.pace = min(max(climb.pace * (tune[DOWN] if lost else tune[UP]), 0.1), 1000.0)
    if lost:
        for velocities in climb.scores[1]:
            _brake(velocities, tune[BRAKE])
        _brake(climb.demands[1], tune[BRAKE])
        _brake(climb.prices[1], tune[BRAKE])
    climb.value, climb.steps = value, climb.steps + 1


@inlined
def _brake(velocities: Reals, factor: float) -> None:
    for k in range(len(velocities)):
        velocities[k] *= factor


@inlined
def _share_out(climb: _Climb) -> None:
    """By event, `before` has the logarithm of the weight of all paths to it."""
    before, top, sums = climb.events[0], climb.events[1], climb.events[2]
    for event in range(len(before)):
        before[event] = 0
    for layer in range(len(climb.shares)):
        scores, shares = climb.scores[0, layer], climb.shares[layer]
        for event in range(len(before)):
            top[event], sums[event] = -np.inf, 0
        for arc, head in enumerate(climb.heads):
            shares[arc] = before[climb.tails[arc]] + scores[arc]
            top[head] = max(top[head], shares[arc])
        for arc, head in enumerate(climb.heads):
            below = shares[arc] - top[head]
            shares[arc] = math.exp(below) if below > math.log(climb.tune[THIN]) else 0.0
            sums[head] += shares[arc]
        for arc, head in enumerate(climb.heads):
            shares[arc] /= sums[head]
        for event in range(len(before)):
            before[event] = top[event] + math.log(sums[event])


@inlined
def _route(climb: _Climb) -> None:
    walks, leaving, entering = climb.walks, climb.events[0], climb.events[1]
    for event in range(len(leaving)):
        leaving[event] = 0
    for event in climb.closing:
        for demand in climb.demands[0]:
            leaving[event] += demand
    for layer in range(len(climb.shares) - 1, -1, -1):
        leaving[climb.completion] += climb.demands[0, layer]
        count = 0
        for event in range(len(leaving)):
            entering[event] = 0
        for arc, head in enumerate(climb.heads):
            flow = leaving[head] * climb.shares[layer, arc]
            if flow > 1e-6:
                walks.used[layer, count], walks.used_flows[layer, count] = arc, flow
                entering[climb.tails[arc]] += flow
                count += 1
        walks.counts[layer], leaving, entering = count, entering, leaving


@inlined
def _charge_jobs(climb: _Climb) -> None:
    for layer, demand in enumerate(climb.demands[0]):
        for job, price in enumerate(climb.prices[0]):
            least, time = np.inf, 0.0
            for corner in range(3):
                own = climb.values[corner, layer, job] - demand * climb.times[corner, layer, job]
                least, time = min(least, own), climb.times[corner, layer, job] if own < least else time
            climb.walks.own[layer, job], climb.corners[layer, job] = least - price, time


@inlined
def _step(climb: _Climb, temperature: float) -> None:
    walks, tune, jobs = climb.walks, climb.tune, climb.prices.shape[1]
    before, after = climb.events[0], climb.events[1]
    pace = climb.pace * temperature / jobs
    for event in range(len(before)):
        before[event] = 0
    for layer in range(len(climb.shares)):
        for event in range(len(before)):
            after[event] = 0
        for arc, head in enumerate(climb.heads):
            length = walks.means[layer, arc]
            after[head] += climb.shares[layer, arc] * (before[climb.tails[arc]] + length)
            _push(climb.scores[:, layer], arc, pace * length, tune[MOMENTUM])
        before, after = after, before
        if climb.least[layer] < climb.most[layer]:
            excess = before[climb.completion]
            for job in range(jobs):
                excess -= walks.chances[layer, job] * climb.corners[layer, job]
            _push(climb.demands, layer, tune[DEMAND] * pace * excess / jobs, tune[MOMENTUM])
            demand = min(max(climb.demands[0, layer], climb.least[layer]), climb.most[layer])
            climb.demands[1, layer] *= demand == climb.demands[0, layer]
            climb.demands[0, layer] = demand
    for job in range(jobs):
        uses = 0.0
        for layer in range(len(climb.shares)):
            uses += walks.chances[layer, job]
        _push(climb.prices, job, tune[PRICE] * temperature * (1 - uses) / (1 + uses) * 2, tune[MOMENTUM])


@inlined
def _push(state: Reals, item: int, force: float, momentum: float) -> None:
    """Nesterov's (1983) step."""
    state[1, item] = momentum * state[1, item] + force
    state[0, item] += momentum * state[1, item] + force
