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
from flowshop.heuristics.evaluation.kernels import FLOWTIME, INFINITE, LATENESS, MAKESPAN, TARDINESS
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.prefixes.relaxation import BY_DUE, BY_RATIO, BY_TAIL, BY_WORK, Line
from flowshop.heuristics.trees.prefixes.rows import is_free, layout, setup_after

_MOST_STEPS = 2**21
"""Where bounding a node's children would take more steps, their free jobs count for nothing."""


class Queues(Struct):
    """The free jobs of a node. Each of its children leaves out one, which it has `placed`."""

    count: int
    jobs: Table
    work: Costs
    """By job and queue."""
    lists: Table
    """By rule and queue, like `sizes`."""
    sizes: Order
    opening: Costs
    """By queue."""
    alone: Costs
    """By job: a time before which it cannot be complete."""
    floors: Costs
    """By measure: the bound."""


def new_queues(line: Line) -> Queues:
    jobs, queues = line.times.shape
    return Queues(
        count=0,
        jobs=aligned(jobs + 1, np.uint32),
        work=line.times.copy(),
        lists=aligned((len(line.orders), queues, jobs + 1), np.uint32),
        sizes=aligned(line.lengths.shape, np.int32),
        opening=aligned(queues, np.int64),
        alone=aligned(jobs, np.int64),
        floors=aligned(4, np.int64),
    )


@bare
def survey(line: Line, queues: Queues, row: Costs) -> None:
    """List the free jobs of a row, by each rule."""
    count = 0
    for job in range(len(line.release)):
        queues.jobs[uint64(count)] = job
        count += is_free(row, job)
    queues.count = count if count * count * len(queues.opening) <= _MOST_STEPS else 0
    if len(line.setups) and count > 1:
        _add_least_setups(line, queues, row)
    for rule in range(len(line.orders)):
        for queue in range(len(queues.opening)):
            size = 0
            for k in range(line.lengths[rule, queue] if queues.count else 0):
                queues.lists[rule, queue, uint64(size)] = job = line.orders[rule, queue, k]
                size += is_free(row, job)
            queues.sizes[rule, queue] = size
            if size > 1 and BY_RATIO <= rule <= BY_WORK:
                _sort(line, queues, rule, queue)


@bare
def _add_least_setups(line: Line, queues: Queues, row: Costs) -> None:
    """Below a child, a job follows a free job, or the last on a machine that the child skips."""
    marks = layout(line)[0]
    for k in range(queues.count):
        job = queues.jobs[k]
        work = queues.work[job]
        for i in range(len(work)):
            work[i] = setup_after(line, row[marks + i], job, i) if line.missing else INFINITE
        for other in range(queues.count):
            if other != k:
                setups, times = line.setups[queues.jobs[other], job], line.times[queues.jobs[other]]
                for i in range(len(work)):
                    work[i] = min(work[i], setups[i] if times[i] >= 0 else INFINITE)
        for i in range(len(work)):
            work[i] += line.times[job, i]


@bare
def _sort(line: Line, queues: Queues, rule: int, queue: int) -> None:
    """By work, or by work over weight, exactly. The list is nearly in order already."""
    jobs, work = queues.lists[uint64(rule), uint64(queue)], queues.work[:, uint64(queue)]
    for k in range(1, queues.sizes[rule, queue]):
        job, at = jobs[k], k
        while at:
            other = jobs[uint64(at - 1)]
            own, theirs = (line.weight[job], line.weight[other]) if rule == BY_RATIO else (1, 1)
            if work[other] * own <= work[job] * theirs:
                break
            jobs[uint64(at)], at = other, at - 1
        jobs[uint64(at)] = job


@bare
def bound_free_jobs(line: Line, queues: Queues, placed: int) -> None:
    """Set `floors` to the measures of the free jobs, from `opening` and `alone`.

    Lateness is left negative where it is so.
    """
    makespan, lateness, flowtime, tardiness = 0, -INFINITE, 0, 0
    for k in range(queues.count):
        job = queues.jobs[k]
        if job != placed:
            end = queues.alone[job]
            makespan, lateness = max(makespan, end), max(lateness, end - line.due[job])
            flowtime += line.weight[job] * (end - line.release[job])
            tardiness += line.weight[job] * max(0, end - line.due[job])
    more_flowtime = more_tardiness = wants_flowtime = 0
    for criterion in range(len(line.factors)):
        wants_flowtime |= line.factors[criterion, FLOWTIME]
    for queue in range(len(queues.opening)):
        makespan = max(makespan, _latest(line, queues, BY_TAIL, queue, placed))
        lateness = max(lateness, _latest(line, queues, BY_DUE, queue, placed))
        if wants_flowtime:
            more_flowtime = max(more_flowtime, _by_ratio(line, queues, queue, placed, line.release))
        if queues.sizes[BY_WORK, queue]:
            more_tardiness = max(more_tardiness, _by_ratio(line, queues, queue, placed, line.due))
            more_tardiness = max(more_tardiness, _by_rank(line, queues, queue, placed))
    floors = queues.floors
    floors[MAKESPAN], floors[LATENESS] = makespan, lateness
    floors[FLOWTIME], floors[TARDINESS] = flowtime + more_flowtime, tardiness + more_tardiness


@inlined
def _latest(line: Line, queues: Queues, rule: int, queue: int, placed: int) -> int:
    """The least makespan or lateness of a queue, which Jackson's (1955) order attains."""
    own = uint64(queue)
    end, latest = queues.opening[own], -INFINITE
    for k in range(queues.sizes[rule, own]):
        job = queues.lists[rule, own, k]
        end += queues.work[job, own] if job != placed else 0
        late = end + line.tails[job, own] - (line.due[job] if rule == BY_DUE else 0)
        latest = max(latest, late if job != placed else latest)
    return latest


@inlined
def _by_ratio(line: Line, queues: Queues, queue: int, placed: int, targets: Costs) -> int:
    """What Σ w·max(0, C − target) must exceed that of the jobs alone by.

    For any set of jobs it is at least Σ w·(C − target), and Smith's (1956) order makes that least.
    The set is of those that come out late. The others count as if alone.
    """
    own = uint64(queue)
    end, more = queues.opening[own], 0
    for k in range(queues.sizes[BY_RATIO, own]):
        job = queues.lists[BY_RATIO, own, k]
        completion = end + queues.work[job, own] + line.tails[job, own]
        late = (job != placed) & (completion > targets[job])
        end += queues.work[job, own] * late
        more += line.weight[job] * (late * (completion - max(queues.alone[job], targets[job])))
    return more


@inlined
def _by_rank(line: Line, queues: Queues, queue: int, placed: int) -> int:
    """The same for tardiness, by another argument.

    The k-th job to end does so no sooner than after the k least works. As tardiness is convex,
    matching these ends with the due dates in order makes its plain sum least. That sum counts with
    the least weight, and the rest of each weight counts as if its job were alone.
    """
    own, at = uint64(queue), uint64(0)
    by_due, by_work = queues.lists[BY_DUE, own], queues.lists[BY_WORK, own]
    end, more, lightest = queues.opening[own], 0, INFINITE
    for k in range(queues.sizes[BY_WORK, own]):
        job = by_due[k]
        if job != placed:
            at += uint64(by_work[at] == placed)
            end += queues.work[by_work[at], own]
            at += uint64(1)
            due = line.due[job]
            more += max(due, end + line.tails[job, own]) - max(due, queues.alone[job])
            lightest = min(lightest, line.weight[job])
    return more * lightest
