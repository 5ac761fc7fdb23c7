"""What the free jobs must cost at least, from one machine at a time.

A job's work on a machine is its time and the least setup that it can still get there, so no
triangle inequality is needed. The machine opens at some time. However the free jobs are ordered,
each ends there no sooner than that time and the work up to and with its own, and is complete no
sooner than its tail later. This stays true if some jobs are left out of the count. It is also true
of the mean over all machines, rounded down, where one predecessor must serve for all its setups.
"""

import numpy as np
from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.measures import add_completion, add_setup, clear
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.prefixes.relaxation import (
    BY_DUE,
    BY_RATIO,
    BY_TAIL,
    BY_WORK,
    Relaxation,
)
from flowshop.heuristics.trees.prefixes.rows import is_free, parts, setup_after
from flowshop.instances.problem.measures import (
    FLOWTIME,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    TARDINESS,
)

_MOST_STEPS = 2**21
"""Where bounding a node's children would take more steps, their free jobs count for nothing."""


class FreeJobs(Struct):
    """The free jobs of a node. Each of its children leaves out one, which it has `placed`."""

    count: int
    jobs: Table
    work: Costs
    """By job and queue."""
    lists: Table
    """By rule and queue, like `sizes`."""
    sizes: Order
    opens: Costs
    """By queue."""
    alone: Costs
    """By job: a time before which it cannot be complete."""
    least: Costs
    """By measure: the bound."""


def new_free_jobs(relaxed: Relaxation) -> FreeJobs:
    jobs, queues = relaxed.times.shape
    return FreeJobs(
        count=0,
        jobs=aligned(jobs + 1, np.uint32),
        work=relaxed.times.copy(),
        lists=aligned((len(relaxed.orders), queues, jobs + 1), np.uint32),
        sizes=aligned(relaxed.lengths.shape, np.int32),
        opens=aligned(queues, np.int64),
        alone=aligned(jobs, np.int64),
        least=aligned(MEASURE_COUNT, np.int64),
    )


@bare
def survey(relaxed: Relaxation, free: FreeJobs, row: Costs) -> None:
    """List the free jobs of a row, by each rule."""
    count = 0
    for job in range(relaxed.line.jobs):
        free.jobs[uint64(count)] = job
        count += is_free(row, job)
    free.count = count if count * count * len(free.opens) <= _MOST_STEPS else 0
    if len(relaxed.setups) and count > 1:
        _add_least_setups(relaxed, free, row)
    for rule in range(len(relaxed.orders)):
        for queue in range(len(free.opens)):
            size = 0
            for k in range(relaxed.lengths[rule, queue] if free.count else 0):
                free.lists[rule, queue, uint64(size)] = job = relaxed.orders[rule, queue, k]
                size += is_free(row, job)
            free.sizes[rule, queue] = size
            if size > 1 and BY_RATIO <= rule <= BY_WORK:
                _sort(relaxed, free, rule, queue)


@bare
def _add_least_setups(relaxed: Relaxation, free: FreeJobs, row: Costs) -> None:
    """Below a child, a job follows a free job, or the last on a machine that the child skips."""
    marks = parts(relaxed)[0]
    for k in range(free.count):
        job = free.jobs[k]
        work = free.work[job]
        for i in range(len(work)):
            work[i] = setup_after(relaxed, row[marks + i], job, i) if relaxed.missing else INFINITE
        for other in range(free.count):
            if other != k:
                setups, times = (
                    relaxed.setups[free.jobs[other], job],
                    relaxed.times[free.jobs[other]],
                )
                for i in range(len(work)):
                    work[i] = min(work[i], setups[i] if times[i] >= 0 else INFINITE)
        for i in range(len(work)):
            work[i] += relaxed.times[job, i]


@bare
def _sort(relaxed: Relaxation, free: FreeJobs, rule: int, queue: int) -> None:
    """By work, or by work over weight, exactly. The list is nearly in order already."""
    jobs, work = free.lists[uint64(rule), uint64(queue)], free.work[:, uint64(queue)]
    for k in range(1, free.sizes[rule, queue]):
        job, at = jobs[k], k
        while at:
            other = jobs[uint64(at - 1)]
            own, theirs = (
                (relaxed.line.weight[job], relaxed.line.weight[other])
                if rule == BY_RATIO
                else (1, 1)
            )
            if work[other] * own <= work[job] * theirs:
                break
            jobs[uint64(at)], at = other, at - 1
        jobs[uint64(at)] = job


@bare
def bound_free_jobs(relaxed: Relaxation, free: FreeJobs, placed: int) -> None:
    """Set `least` to the measures of the free jobs, from `opens` and `alone`.

    Lateness is left negative where it is so.
    """
    line, least = relaxed.line, free.least
    clear(least)
    lateness = -INFINITE
    for k in range(free.count):
        job = free.jobs[k]
        if job != placed:
            add_completion(line, least, job, free.alone[job])
            add_setup(least, relaxed.least_setups[job])
            lateness = max(lateness, free.alone[job] - line.due[job])
    makespan = least[MAKESPAN]
    more_flowtime = more_tardiness = wants_flowtime = 0
    for criterion in range(len(relaxed.criteria)):
        wants_flowtime |= relaxed.criteria[criterion, FLOWTIME]
    for queue in range(len(free.opens)):
        makespan = max(makespan, _latest(relaxed, free, BY_TAIL, queue, placed))
        lateness = max(lateness, _latest(relaxed, free, BY_DUE, queue, placed))
        if wants_flowtime:
            more_flowtime = max(
                more_flowtime, _by_ratio(relaxed, free, queue, placed, relaxed.line.release)
            )
        if free.sizes[BY_WORK, queue]:
            more_tardiness = max(
                more_tardiness, _by_ratio(relaxed, free, queue, placed, relaxed.line.due)
            )
            more_tardiness = max(more_tardiness, _by_rank(relaxed, free, queue, placed))
    least[MAKESPAN], least[MAX_TARDINESS] = makespan, lateness
    least[FLOWTIME] += more_flowtime
    least[TARDINESS] += more_tardiness


@inlined
def _latest(relaxed: Relaxation, free: FreeJobs, rule: int, queue: int, placed: int) -> int:
    """The least makespan or lateness of a queue, which Jackson's (1955) order attains."""
    own = uint64(queue)
    end, latest = free.opens[own], -INFINITE
    for k in range(free.sizes[rule, own]):
        job = free.lists[rule, own, k]
        end += free.work[job, own] if job != placed else 0
        late = end + relaxed.tails[job, own] - (relaxed.line.due[job] if rule == BY_DUE else 0)
        latest = max(latest, late if job != placed else latest)
    return latest


@inlined
def _by_ratio(relaxed: Relaxation, free: FreeJobs, queue: int, placed: int, targets: Costs) -> int:
    """What Σ w·max(0, C − target) must exceed that of the jobs alone by.

    For any set of jobs it is at least Σ w·(C − target), and Smith's (1956) order makes that least.
    The set is of those that come out late. The others count as if alone.
    """
    own = uint64(queue)
    end, more = free.opens[own], 0
    for k in range(free.sizes[BY_RATIO, own]):
        job = free.lists[BY_RATIO, own, k]
        completion = end + free.work[job, own] + relaxed.tails[job, own]
        late = (job != placed) & (completion > targets[job])
        end += free.work[job, own] * late
        more += relaxed.line.weight[job] * (
            late * (completion - max(free.alone[job], targets[job]))
        )
    return more


@inlined
def _by_rank(relaxed: Relaxation, free: FreeJobs, queue: int, placed: int) -> int:
    """The same for tardiness, by another argument.

    The k-th job to end does so no sooner than after the k least works. As tardiness is convex,
    matching these ends with the due dates in order makes its plain sum least. That sum counts with
    the least weight, and the rest of each weight counts as if its job were alone.
    """
    own, at = uint64(queue), uint64(0)
    by_due, by_work = free.lists[BY_DUE, own], free.lists[BY_WORK, own]
    end, more, lightest = free.opens[own], 0, INFINITE
    for k in range(free.sizes[BY_WORK, own]):
        job = by_due[k]
        if job != placed:
            at += uint64(by_work[at] == placed)
            end += free.work[by_work[at], own]
            at += uint64(1)
            due = relaxed.line.due[job]
            more += max(due, end + relaxed.tails[job, own]) - max(due, free.alone[job])
            lightest = min(lightest, relaxed.line.weight[job])
    return more * lightest
