"""A prefix as a row of integers, and how one more job changes it.

A row holds all that the rest of the order needs to know of its first jobs:

- a bit for each job that is still free, 32 to a word;
- the marks, by machine: with setups its last job or −1, and without idle times its load;
- the four measures so far;
- the heads, by machine: when it is free again. Without idle times, see `bounds`;
- by job, if any comes `after` another: when it can start. Without idle times, see `bounds`.

Only rows that agree in the first two parts, their key, can be compared.
"""

import numpy as np
from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.evaluation.kernels import FLOWTIME, INFINITE, LATENESS, MAKESPAN, TARDINESS
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.lanes import LANES, padded
from flowshop.heuristics.jit.memory import copy_items
from flowshop.heuristics.jit.struct import aligned
from flowshop.heuristics.trees.prefixes.relaxation import Line

UNPLACED = -(2**59)
"""Without idle times: the offset of a free job, so early that it is never late."""


def new_rows(line: Line, slots: int) -> Costs:
    """The first is the empty prefix."""
    root = _root(line)
    rows = aligned((slots, len(root)), np.int64)
    rows[0] = root
    return rows


def _root(line: Line) -> Costs:
    jobs, machines = len(line.release), len(line.opening)
    free = [2 ** min(LANES, jobs - first) - 1 for first in range(0, padded(jobs), LANES)]
    measures = [0] * 4
    if line.no_idle:
        return np.array([*free, *[0] * machines, *measures, *[0] * machines, *[UNPLACED] * jobs])
    marks = [-1] * machines if len(line.setups) else []
    ready = line.release[: jobs if len(line.links) else 0]
    return np.array([*free, *marks, *measures, *line.opening, *ready], np.int64)


@inlined
def layout(line: Line) -> tuple[int, int, int, int]:
    """Where a row's marks, measures, heads and items by job begin."""
    marks, machines = (len(line.release) + LANES - 1) >> 5, len(line.opening)
    measures = marks + (machines if line.no_idle | len(line.setups) else 0)
    return marks, measures, measures + 4, measures + 4 + machines


@inlined
def is_free(row: Costs, job: int) -> int:
    return int(row[uint64(job >> 5)] >> (job & 31) & 1)


@inlined
def value_of(line: Line, measures: Costs) -> int:
    """The objective at these measures, or `INFINITE` if they break a cap."""
    value = 0
    for criterion in range(len(line.factors) - 1, -1, -1):
        value = 0
        for measure in range(4):
            value += line.factors[criterion, measure] * measures[measure]
        if value > line.limits[criterion]:
            return INFINITE
    return value


@inlined
def setup_after(line: Line, mark: int, job: int, queue: int) -> int:
    return int(line.setups[uint64(job if mark < 0 else mark), uint64(job), uint64(queue)])


@bare
def append(line: Line, parent: Costs, job: int, row: Costs) -> None:
    """Make `row` that of the prefix `parent` and then `job`."""
    copy_items(row, 0, parent, 0, len(row))
    row[uint64(job >> 5)] ^= 1 << (job & 31)
    if line.no_idle:
        _append_without_idling(line, job, row)
        return
    _, measures, _, by_job = layout(line)
    own, so_far = uint64(job), row[measures:]
    end = _pass_through(line, job, row[by_job + job] if len(line.links) else line.release[own], row)
    so_far[MAKESPAN] = max(so_far[MAKESPAN], end)
    so_far[FLOWTIME] += line.weight[own] * (end - line.release[own])
    so_far[TARDINESS] += line.weight[own] * max(0, end - line.due[own])
    so_far[LATENESS] = max(so_far[LATENESS], end - line.due[own])
    if len(line.links):
        _release_followers(line, job, end, row)


@inlined
def _pass_through(line: Line, job: int, end: int, row: Costs) -> int:
    """Move the heads and marks, and return the job's completion."""
    first_mark, _, first_head, _ = layout(line)
    marks, heads = row[first_mark:], row[first_head:]
    times, lags, blocking = line.times[uint64(job)], line.lags[uint64(job)], line.blocking
    for i in range(len(line.opening)):
        if times[i] < 0:
            continue
        arrival, prepared = end + lags[i], heads[i]
        if len(line.setups):
            previous = uint64(job if marks[i] < 0 else marks[i])
            setup, marks[i] = line.setups[previous, uint64(job), i], job
            prepared += setup
            if len(line.attached):
                arrival += setup * line.attached[previous, uint64(job), i]
        start = max(arrival, prepared)
        heads[i] = end = start + times[i]
        if blocking and i:
            heads[uint64(i - 1)] = start
    return end


@bare
def _release_followers(line: Line, job: int, end: int, row: Costs) -> None:
    """To be ready before its first machine is free gains a job nothing, so that is forgotten."""
    _, _, heads, ready = layout(line)
    for k in range(len(line.links)):
        if line.links[k, 1] == job:
            row[ready + line.links[k, 0]] = max(row[ready + line.links[k, 0]], end)
    for other in range(len(line.entry)):
        earliest = max(row[ready + other], row[heads + line.entry[other]])
        row[ready + other] = earliest * is_free(row, other)


@inlined
def _append_without_idling(line: Line, job: int, row: Costs) -> None:
    first_load, _, first_shift, offsets = layout(line)
    loads, shifts, arrival = row[first_load:], row[first_shift:], line.release[uint64(job)]
    for i in range(len(line.opening)):
        shifts[i] = max(shifts[i], arrival - loads[i])
        loads[i] = arrival = loads[i] + line.times[uint64(job), i]
    row[uint64(offsets + job)] = arrival


@inlined
def may_follow(line: Line, row: Costs, job: int) -> bool:
    """Whether the prefix holds all that the job must come after."""
    waits = 0
    for k in range(len(line.links)):
        waits |= (line.links[k, 0] == job) & is_free(row, line.links[k, 1])
    return waits == 0
