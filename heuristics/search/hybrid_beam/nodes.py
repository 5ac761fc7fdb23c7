"""A node's children: one more job goes through all its stages. A lane is a job.

A machine's finish is when it would be done if it took its share of the work that is left at its
stage. A node's guide is the sum of exp(finish / softness), which is a soft maximum.
"""

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, earliest_start, signed_setup
from flowshop.heuristics.evaluation.measures import value_of_completions
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.lanes import LANES, convert, load, padded, splat, store, where
from flowshop.heuristics.jit.struct import Struct, aligned

OPEN = 2**29
"""The completion of a job that is not placed. No time may come near it."""


class HybridBeam(Struct):
    """A node is a row: when each machine is free, its last job, and each job's completion."""

    line: Line
    bias: int
    """In choosing a machine: how many times its setup and work count beside the job's end."""
    sharpness: float
    reliefs: Table
    """By stage and job: the factor by which placing the job lowers the stage's term."""
    times: Table
    """By machine and job, like `lags`, and `OPEN` where the job is not eligible."""
    lags: Table
    ready_times: Table
    machines: Order
    """By operation: where `advance` has put it last."""


def new_beam(line: Line, bias: int, softness: float, shares: Table) -> HybridBeam:
    """`shares` are by job and stage: how much placing the job takes off the finishes."""
    times, lags = (aligned((line.machines, padded(line.jobs)), np.int32) for _ in range(2))
    times[:, : line.jobs] = np.where(line.processing < 0, OPEN, line.processing).T
    lags[:, : line.jobs] = line.lags.T
    reliefs = aligned((line.stages, padded(line.jobs)), np.float32)
    reliefs[:, : line.jobs] = np.exp(-np.minimum(shares.T / softness, 30))
    return HybridBeam(
        line=line,
        bias=bias,
        sharpness=1 / softness,
        reliefs=reliefs,
        times=times,
        lags=lags,
        ready_times=np.full(padded(line.jobs), OPEN, np.int32),
        machines=np.full(len(line.next_operation), -1, np.int32),
    )


def root_of(line: Line) -> Order:
    parts = line.machine_release, np.full(line.machines, line.jobs), np.full(line.jobs, OPEN)
    return np.concatenate(parts).astype(np.int32)[None]


@inlined
def _ready_time(line: Line, node: Order, job: int) -> int:
    """When a job may begin, or `OPEN` if it is placed or has to wait for one that is not."""
    done, links = node[2 * line.machines :], line.precedence
    time = line.release[job] if done[job] == OPEN else OPEN
    for k in range(links.firsts[job], links.firsts[job + 1] if time < OPEN else 0):
        time = max(time, done[links.earlier[k]])
    return time


@compiled
def expand(beam: HybridBeam, nodes: Order, terms: Table, scores: Table) -> None:
    """Score each child by its guide, or as infinite if there is none. `terms` are the parents'."""
    line = beam.line
    for row in range(len(nodes)):
        node = nodes[row]
        for job in range(line.jobs):
            beam.ready_times[job] = _ready_time(line, node, job)
        for first in range(0, line.jobs, LANES):
            barred = load(beam.ready_times, first) == OPEN
            arrival, guide = where(barred, 0, load(beam.ready_times, first)), splat(0, scores)
            for stage in range(line.stages):
                least, ready, used = splat(OPEN, nodes), arrival, splat(0, nodes)
                term, total = splat(0, scores), 0.0
                for machine in range(line.first_machine[stage], line.first_machine[stage + 1]):
                    free, setup = node[machine], splat(0, nodes)
                    if line.setups.shape[0]:
                        last = node[line.machines + machine]
                        setup = convert(load(line.setups, machine, last, first), nodes)
                    start = earliest_start(setup, free, arrival)
                    end = start + load(beam.times, machine, first)
                    onward = end + load(beam.lags, machine, first)
                    key = onward + (end - start + max(setup, 0 - setup)) * beam.bias
                    better = (key < least) & (end < OPEN)
                    least, ready = where(better, key, least), where(better, onward, ready)
                    used = where(better, end - free, used)
                    term = where(better, terms[row, machine], term)
                    total += terms[row, machine]
                # Near enough to the exponential: (1 + x / 8)^8.
                growth = min(convert(used, scores) * (beam.sharpness / 8), 100) + 1
                for _ in range(3):
                    growth *= growth
                guide += (term * (growth - 1) + total) * load(beam.reliefs, stage, first)
                arrival = ready
            store(where(barred, np.inf, guide), scores, row, first)


@compiled
def advance(beam: HybridBeam, nodes: Order, jobs: Costs) -> None:
    """Append a job to each node."""
    line = beam.line
    for row in range(len(nodes)):
        node, job = nodes[row], jobs[row]
        arrival = _ready_time(line, node, job)
        for stage in range(line.stages):
            least, best, finish = OPEN, -1, 0
            for machine in range(line.first_machine[stage], line.first_machine[stage + 1]):
                setup = signed_setup(line, machine, int64(node[line.machines + machine]), job)
                time = beam.times[machine, job]
                end = earliest_start(setup, int64(node[machine]), arrival) + time
                key = end + beam.lags[machine, job] + (abs(setup) + time) * beam.bias
                if key < least:
                    least, best, finish = key, machine, end
            if best >= 0:
                node[best], node[line.machines + best] = finish, job
                beam.machines[job * line.stages + stage] = best
                arrival = finish + beam.lags[best, job]
        node[2 * line.machines + job] = arrival


@compiled
def best_leaf(line: Line, nodes: Order, measures: Costs) -> tuple[int, int]:
    """The least cost of the nodes that hold all jobs, and its first row."""
    best = INFINITE, 0
    for row in range(len(nodes)):
        cost = value_of_completions(line, measures, nodes[row, 2 * line.machines :])
        best = (cost, row) if cost < best[0] else best
    return best
