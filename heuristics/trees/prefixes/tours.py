"""A bound on the makespan of few jobs with setups or blocking: each machine's best tour, tabulated.

A step is the least time by which a job moves a machine's head, after a given job: its setup and its
time. Under blocking the head is when the job starts on the next machine, so the step is also at
least the earlier job's time there and the setup there. The makespan is no less than a head, the
steps of the free jobs, and the tail of the last. That holds for the mean of all machines too, if no
job skips one. The recursion of Held and Karp (1962) finds the least for every set of jobs at once.
"""

import numpy as np
from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.lanes import lowest_bit
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.trees.prefixes.relaxation import Relaxation, with_mean
from flowshop.heuristics.trees.prefixes.rows import parts
from flowshop.instances.problem.capability import CLASSICAL, Capability
from flowshop.instances.problem.measures import MAKESPAN
from flowshop.instances.problem.parts import SINGLE_LINE

CAPABILITY = Capability(
    ("permutation", "free", "blocking", "no-wait"), SINGLE_LINE, CLASSICAL.measures
)
MEMORY = 2**26
"""A table that would take more bytes is not made. 16 jobs on 5 machines just fit."""


class Tours(Struct):
    spans: Costs
    """By set of free jobs, last job and machine: the least time from the head to the end."""
    visitors: Costs
    """By machine: the set of its jobs."""


def no_tours() -> Tours:
    return Tours(spans=np.zeros((0, 0, 0), np.int64), visitors=np.zeros(0, np.int64))


def tours_of(relaxed: Relaxation) -> Tours:
    jobs, machines = relaxed.line.jobs, relaxed.machines
    useful = relaxed.criteria[:, MAKESPAN].any() and (relaxed.blocking or len(relaxed.setups))
    if not (useful and relaxed.modest and 8 * jobs * (machines + 1) << jobs <= MEMORY):
        return no_tours()
    times, tails = relaxed.times[:, :machines], relaxed.tails[:, :machines]
    setups = (
        relaxed.setups[..., :machines]
        if len(relaxed.setups)
        else np.zeros((jobs, *times.shape), int)
    )
    steps = setups + times
    if relaxed.blocking:
        steps[..., :-1] = np.maximum(steps[..., :-1], times[:, None, 1:] + setups[..., 1:])
    if machines > 1 and not relaxed.missing:
        steps, tails = with_mean(steps), with_mean(tails)
    spans = np.zeros((2**jobs, *tails.shape), np.int64)
    spans[0] = tails
    _tabulate(np.ascontiguousarray(steps, np.int64), spans)
    return Tours(spans=spans, visitors=2 ** np.arange(jobs, dtype=np.int64) @ (times >= 0))


@compiled
def _tabulate(steps: Costs, spans: Costs) -> None:
    """What it finds for jobs that skip a machine means nothing, and is never read."""
    for jobs in range(1, len(spans)):
        for last in range(len(steps)):
            left, least, first = 0 if jobs >> last & 1 else jobs, spans[jobs, last], True
            while left:
                job = lowest_bit(left)
                own, later = steps[last, uint64(job)], spans[uint64(jobs ^ 1 << job), uint64(job)]
                for i in range(len(least)):
                    least[i] = own[i] + later[i] if first else min(least[i], own[i] + later[i])
                left, first = left & (left - 1), False


@inlined
def toured_makespan(relaxed: Relaxation, tours: Tours, row: Costs, placed: int) -> int:
    """The bound, or 0 without a table. The heads must not have been raised."""
    marks, _, heads, _ = parts(relaxed)
    machines, makespan, total = len(tours.visitors), 0, 0
    for i in range(machines):
        last, head = row[marks + i] if relaxed.missing else placed, row[heads + i]
        if last < relaxed.line.jobs:
            makespan = max(makespan, head + tours.spans[row[0] & tours.visitors[i], last, i])
        total += head
    if tours.spans.shape[2] > machines:
        makespan = max(makespan, total // machines + tours.spans[row[0], placed, machines])
    return makespan
