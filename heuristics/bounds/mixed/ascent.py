"""Finding a good flow and prices: gradient ascent with momentum, on a smoothed bound.

Each arc has a score, and a path's share of the flow goes with the exponential of the sum of its
scores. A step adds each arc's expected length to its score, so flow moves to the paths that are
long under the orders that are likely. A job's price rises if it is used less than once. The
temperature of those likelihoods falls, so the bound keeps improving for as long as the ascent runs.
"""

import math

import numpy as np

from flowshop.heuristics.bounds.mixed.multipliers import Duals
from flowshop.heuristics.bounds.mixed.network import Network, Reals
from flowshop.heuristics.bounds.mixed.orders import Walks, new_walks, respond
from flowshop.heuristics.evaluation.arrays import Table
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct

# By trial, on one of Taillard's or Vallada's instances for each variant. Halving or doubling any of
# them moves the mean bound after 300 steps by about a tenth of a per cent.
_HOT, _HALVING = 0.3, 15
"""The first temperature, in spreads, and the steps after which it is half of that."""
_MOMENTUM, _BRAKE = 0.97, 0.9
_FIRST_PACE, _FASTER, _SLOWER = 5.0, 1.03, 0.6
_PRICE_PACE, _DEMAND_PACE = 0.5, 0.3
_FIRST_SCORE = -2.0
"""Of an arc to another event. Most of a good flow stays on its machine."""
_THINNEST = -7.0
"""The logarithm of a share below which an arc gets none. That keeps the flow sparse."""


class _Climb(Struct):
    """The first index of what is climbed is its value, and then its velocity."""

    walks: Walks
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
    closed: float
    """The expected sum of the closing events, as of the last step."""


class Ascent:
    def __init__(self, network: Network) -> None:
        (arcs, _, jobs), layers = network.lengths.shape, len(network.least)
        flow = network.most[::-1].cumsum().mean()
        self._unit = flow * network.spread + network.setups.std() or 1.0
        self._flow = self._unit / network.spread
        scores, demands = np.zeros((2, layers, arcs)), np.zeros((2, layers))
        scores[0] = _FIRST_SCORE * (network.tails != network.heads)
        demands[0] = (network.least + network.most) / 2 / self._flow
        self._climb = _Climb(
            walks=new_walks(network, self._unit),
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
            pace=_FIRST_PACE,
            value=-math.inf,
            closed=0.0,
        )

    @property
    def steps(self) -> int:
        return self._climb.steps

    @property
    def weights(self) -> Duals:
        climb = self._climb
        return Duals(
            climb.shares.copy(), climb.demands[0] * self._flow, climb.prices[0] * self._unit
        )

    def advance(self, steps: int) -> None:
        _advance(self._climb, steps)


@compiled
def _advance(climb: _Climb, steps: int) -> None:
    """It ends on the weights that it has last tried."""
    for _ in range(steps):
        temperature = _HOT / (1 + climb.steps / _HALVING)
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
    lost = value < climb.value
    climb.pace = min(max(climb.pace * (_SLOWER if lost else _FASTER), 0.1), 1000.0)
    if lost:
        for velocities in climb.scores[1]:
            _brake(velocities)
        _brake(climb.demands[1])
        _brake(climb.prices[1])
    climb.value, climb.steps = value, climb.steps + 1


@inlined
def _brake(velocities: Reals) -> None:
    for k in range(len(velocities)):
        velocities[k] *= _BRAKE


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
            shares[arc] = math.exp(below) if below > _THINNEST else 0.0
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
                if own < least:
                    least, time = own, climb.times[corner, layer, job]
            climb.walks.own[layer, job], climb.corners[layer, job] = least - price, time


@inlined
def _step(climb: _Climb, temperature: float) -> None:
    walks, jobs = climb.walks, climb.prices.shape[1]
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
            _push(climb.scores[:, layer], arc, pace * length)
        before, after = after, before
        if climb.least[layer] < climb.most[layer]:
            excess = before[climb.completion] + climb.closed
            for job in range(jobs):
                excess -= walks.chances[layer, job] * climb.corners[layer, job]
            _push(climb.demands, layer, _DEMAND_PACE * pace * excess / jobs)
            demand = min(max(climb.demands[0, layer], climb.least[layer]), climb.most[layer])
            climb.demands[1, layer] *= demand == climb.demands[0, layer]
            climb.demands[0, layer] = demand
    climb.closed = 0.0
    for event in climb.closing:
        climb.closed += before[event]
    for job in range(jobs):
        uses = 0.0
        for layer in range(len(climb.shares)):
            uses += walks.chances[layer, job]
        _push(climb.prices, job, _PRICE_PACE * temperature * (1 - uses) / (1 + uses))


@inlined
def _push(state: Reals, item: int, force: float) -> None:
    """Nesterov's (1983) step."""
    state[1, item] = _MOMENTUM * state[1, item] + force
    state[0, item] += _MOMENTUM * state[1, item] + force
