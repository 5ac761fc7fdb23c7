"""The ascent's view of the jobs: under a flow, which of them likely follow which, and where.

Walks through the layers are weighed by exp(−cost ÷ temperature). A lane is a job.
"""

import math

import numpy as np
from numba import uint64

from flowshop.heuristics.bounds.mixed.network import Network
from flowshop.heuristics.evaluation.arrays import Table
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.lanes import (
    LANES,
    bits,
    least,
    load,
    lowest_bit,
    padded,
    splat,
    store,
    total,
)
from flowshop.heuristics.jit.struct import Struct, aligned

FAR = 1e6
"""The cost of a lane that holds no job, or of a job that follows itself."""
_TILE = 4 * LANES
_NEGLIGIBLE = 0.3
"""As a share of the mean: the gradient leaves out pairs that are less likely."""


class Walks(Struct):
    """A cell is ``row * width + job``."""

    jobs: int
    rows: int
    width: int
    chained: int
    lengths: Table
    """By tile of cells, arc and cell in the tile. One more arc has the costs of the setups."""
    by_cell: Table
    """The same by cell and arc."""
    used: Table
    used_flows: Table
    counts: Table
    """By layer: the arcs that have a flow, those flows, and their number."""
    own: Table
    """By layer and job: its own cost less its price."""
    cells: Table
    """By layer and cell: its cost, and then its weight."""
    scales: Table
    """By layer and job: what turns the weights of its cells into chances, given the job."""
    chances: Table
    """By layer and job: that it is there."""
    reached: Table
    means: Table
    """By layer and arc: its expected length."""


def new_walks(network: Network, unit: float) -> Walks:
    """`unit` is the cost that counts as 1. Lengths count in spreads."""
    (arcs, rows, jobs), layers = network.lengths.shape, len(network.least)
    width = padded(jobs)
    cells = -(-rows * width // _TILE) * _TILE
    lengths = np.zeros((arcs + 1, cells), np.float32)
    grid = lengths[:, : rows * width].reshape(arcs + 1, rows, width)
    np.divide(network.lengths, network.spread, out=grid[:-1, :, :jobs], casting="unsafe")
    grid[-1, :, :jobs], grid[-1, :, jobs:] = network.setups / unit, FAR
    if rows > 1:
        np.fill_diagonal(grid[-1], FAR)
    tiled = aligned((cells // _TILE, arcs + 1, _TILE), np.float32)
    tiled[:] = lengths.reshape(arcs + 1, -1, _TILE).swapaxes(0, 1)
    by_cell = aligned((cells, padded(arcs)), np.float32)
    by_cell[:, :arcs] = lengths[:-1].T
    return Walks(
        jobs=jobs,
        rows=rows,
        width=width,
        chained=int(network.chained),
        lengths=tiled,
        by_cell=by_cell,
        used=np.zeros((layers, arcs), np.uint32),
        used_flows=np.zeros((layers, arcs), np.float32),
        counts=np.zeros(layers, np.int64),
        own=aligned((layers, width), np.float32),
        cells=aligned((layers, cells), np.float32),
        scales=aligned((layers, width), np.float32),
        chances=aligned((layers, width), np.float32),
        reached=aligned((2, width + LANES), np.float32),
        means=aligned((layers, padded(arcs)), np.float32),
    )


@bare
def respond(walks: Walks, temperature: float) -> float:
    """Fill `chances` and `means`, and return the soft minimum of the cost."""
    _mix(walks)
    if walks.chained:
        value = _forward(walks, temperature)
        _backward(walks)
    else:
        value = _row_by_row(walks, temperature)
    _average(walks)
    return value


@inlined
def _mix(walks: Walks) -> None:
    """Four sums at a time keep the processor busy, and a tile stays in its cache."""
    for tile in range(len(walks.lengths)):
        lengths, at = walks.lengths[tile], tile * _TILE
        for layer in range(len(walks.counts)):
            setups = len(lengths) - 1
            a, b = load(lengths, setups, 0), load(lengths, setups, LANES)
            c, d = load(lengths, setups, 2 * LANES), load(lengths, setups, 3 * LANES)
            for k in range(walks.counts[layer]):
                arc, flow = walks.used[layer, k], walks.used_flows[layer, k]
                a, b = a + load(lengths, arc, 0) * flow, b + load(lengths, arc, LANES) * flow
                c += load(lengths, arc, 2 * LANES) * flow
                d += load(lengths, arc, 3 * LANES) * flow
            for k, mixed in enumerate((a, b, c, d)):
                store(mixed, walks.cells, layer, at + k * LANES)


@inlined
def _weight(excess: Table, temperature: float) -> Table:
    """Near enough to exp(−excess ÷ temperature), and never so small as to slow the processor."""
    weight: Table = max(1 - excess * (1 / 64 / temperature), splat(0.6, excess))
    for _ in range(6):
        weight *= weight
    return weight


@inlined
def _forward(walks: Walks, temperature: float) -> float:
    """By job, `reached` has the soft minimum of the walks that end in it."""
    width, before, after, value = walks.width, walks.reached[0], walks.reached[1], 0.0
    for layer in range(len(walks.counts)):
        cells, scales = walks.cells[layer], walks.scales[layer]
        first, stop = (0, walks.jobs) if layer else (walks.jobs, walks.rows)
        before[walks.jobs] = 0
        for at in range(0, width, LANES):
            low, weights = splat(np.inf, cells), splat(0, cells)
            for row in range(first, stop):
                low = min(low, load(cells, row * width + at) + before[uint64(row)])
            for row in range(first, stop):
                cost = load(cells, row * width + at) + before[uint64(row)]
                weight = _weight(cost - low, temperature)
                store(weight, cells, row * width + at)
                weights += weight
            store(1 / weights, scales, at)
            store(low + load(walks.own, layer, at), after, at)
        lowest = np.inf
        for job in range(walks.jobs):
            after[job] += temperature * math.log(scales[job])
            lowest = min(lowest, after[job])
        for at in range(0, width, LANES):
            store(load(after, at) - lowest, before, at)
        value += lowest
    return value - temperature * math.log(_normalise(before, walks.chances[-1], temperature))


@inlined
def _normalise(costs: Table, chances: Table, temperature: float) -> float:
    """Turn costs from 0 on into chances, and return the sum of their weights."""
    weights = splat(0, chances)
    for at in range(0, len(chances), LANES):
        store(_weight(load(costs, at), temperature), chances, at)
        weights += load(chances, at)
    for at in range(0, len(chances), LANES):
        store(load(chances, at) * (1 / total(weights)), chances, at)
    return total(weights)


@inlined
def _backward(walks: Walks) -> None:
    for layer in range(len(walks.counts) - 1, -1, -1):
        cells, scales = walks.cells[layer], walks.scales[layer]
        for at in range(0, walks.width, LANES):
            store(load(scales, at) * load(walks.chances, layer, at), scales, at)
        for row in range(walks.rows):
            chances, counts = splat(0, cells), (row < walks.jobs) == (layer > 0)
            for at in range(0, walks.width, LANES):
                chance = load(cells, row * walks.width + at) * load(scales, at) * counts
                store(chance, cells, row * walks.width + at)
                chances += chance
            if layer and counts:
                walks.chances[layer - 1, row] = total(chances)


@inlined
def _row_by_row(walks: Walks, temperature: float) -> float:
    """Each row of each layer chooses its job by itself."""
    value, width = 0.0, walks.width
    for layer in range(len(walks.counts)):
        for row in range(walks.rows):
            cells = walks.cells[layer, row * width : (row + 1) * width]
            low = splat(np.inf, cells)
            for at in range(0, width, LANES):
                store(load(cells, at) + load(walks.own, layer, at), cells, at)
                low = min(low, load(cells, at))
            for at in range(0, width, LANES):
                store(load(cells, at) - least(low), cells, at)
            value += least(low) - temperature * math.log(_normalise(cells, cells, temperature))
            for at in range(0, width, LANES):
                earlier = load(walks.chances, layer, at) * (row > 0)
                store(earlier + load(cells, at), walks.chances, layer, at)
    return value


@inlined
def _average(walks: Walks) -> None:
    arcs, stop = walks.means.shape[1], walks.rows * walks.width
    whole = 1 if walks.chained else walks.rows
    for layer in range(len(walks.counts)):
        cells, means, counted = walks.cells[layer], walks.means[layer], 0.0
        for arc in range(0, arcs, LANES):
            store(0, means, arc)
        for at in range(0, stop, LANES):
            likely = bits(load(cells, at) > _NEGLIGIBLE * whole / (walks.rows * walks.jobs))
            while likely:
                cell, likely = uint64(at + lowest_bit(likely)), likely & (likely - 1)
                counted += cells[cell]
                for arc in range(0, arcs, LANES):
                    store(
                        load(means, arc) + load(walks.by_cell, cell, arc) * cells[cell], means, arc
                    )
        for arc in range(0, arcs, LANES):
            store(load(means, arc) * (whole / counted), means, arc)
