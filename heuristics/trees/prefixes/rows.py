"""A prefix as a row of integers, and how one more job changes it.

A row holds all that the rest of the order needs to know of its first jobs:

- a bit for each job that is still free, 32 to a word;
- the marks, by machine: with setups its last job, and without idle times its load;
- the measures so far;
- the heads, by machine: when it is free again. Without idle times, its shift;
- by job, if any comes `after` another: when it can start. Without idle times, its offset.

Only rows that agree in the first two parts, their key, can be compared.
"""

import numpy as np
from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs, copy_into
from flowshop.heuristics.evaluation.flows import append_job, append_without_idling
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.lanes import LANES, padded
from flowshop.heuristics.jit.struct import aligned
from flowshop.heuristics.trees.prefixes.relaxation import Relaxation
from flowshop.instances.problem.measures import MEASURE_COUNT

UNPLACED = -(2**59)
"""Without idle times: the offset of a free job, so early that it is never late."""


def new_rows(relaxed: Relaxation, slots: int) -> Costs:
    """The first is the empty prefix."""
    line, jobs, machines = relaxed.line, relaxed.line.jobs, relaxed.line.machines
    free = [2 ** min(LANES, jobs - first) - 1 for first in range(0, padded(jobs), LANES)]
    if relaxed.no_idle:
        root = [*free, *[0] * (2 * machines + MEASURE_COUNT), *[UNPLACED] * jobs]
    else:
        marks = [jobs] * machines if len(relaxed.setups) else []
        ready = line.release[: jobs if line.precedence.links else 0]
        root = [*free, *marks, *[0] * MEASURE_COUNT, *line.machine_release, *ready]
    rows = aligned((slots, len(root)), np.int64)
    rows[0] = root
    return rows


@inlined
def parts(relaxed: Relaxation) -> tuple[int, int, int, int]:
    """Where a row's marks, measures, heads and items by job begin. The heads are those of the
    relaxation's machines, which are the last ones."""
    marks, machines = (relaxed.line.jobs + LANES - 1) >> 5, relaxed.line.machines
    measures = marks + (machines if relaxed.no_idle | len(relaxed.setups) else 0)
    by_job = measures + MEASURE_COUNT + machines
    return marks, measures, by_job - relaxed.machines, by_job


@inlined
def is_free(row: Costs, job: int) -> int:
    return int(row[uint64(job >> 5)] >> (job & 31) & 1)


@inlined
def setup_after(relaxed: Relaxation, mark: int, job: int, queue: int) -> int:
    previous = job if mark == relaxed.line.jobs else mark
    return int(relaxed.setups[uint64(previous), uint64(job), uint64(queue)])


@bare
def append(relaxed: Relaxation, parent: Costs, job: int, row: Costs) -> None:
    """Make `row` that of the prefix `parent` and then `job`."""
    line, (marks, measures, _, by_job) = relaxed.line, parts(relaxed)
    copy_into(row, parent)
    row[uint64(job >> 5)] ^= 1 << (job & 31)
    heads = row[measures + MEASURE_COUNT :]
    if relaxed.no_idle:
        row[uint64(by_job + job)] = append_without_idling(line, job, row[marks:], heads)
        return
    arrival = row[by_job + job] if line.precedence.links else line.release[uint64(job)]
    end = append_job(line, job, arrival, heads, row[marks:], row[measures:])
    if relaxed.machines < line.machines:
        row[marks] = job
    if line.precedence.links:
        _release_followers(relaxed, job, end, heads, row)


@bare
def _release_followers(relaxed: Relaxation, job: int, end: int, heads: Costs, row: Costs) -> None:
    """To be ready before its first machine is free gains a job nothing, so that is forgotten."""
    links, ready = relaxed.line.precedence, row[parts(relaxed)[3] :]
    for other in range(len(ready)):
        earliest = max(ready[other], heads[relaxed.entry[other]])
        for link in range(links.firsts[other], links.firsts[other + 1]):
            earliest = max(earliest, end if links.earlier[link] == job else 0)
        ready[other] = earliest * is_free(row, other)


@inlined
def may_follow(relaxed: Relaxation, row: Costs, job: int) -> bool:
    """Whether the prefix holds all that the job must come after."""
    links, waits = relaxed.line.precedence, 0
    if links.links:
        for link in range(links.firsts[job], links.firsts[job + 1]):
            waits |= is_free(row, links.earlier[link])
    return waits == 0
