"""Bounds on each measure for all orders that begin with a prefix. They are exact for a whole order.

A bound also raises the items of the row that no such order could tell from their higher value.
More rows then tie, and so more are dominated.
"""

from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.evaluation.flows import last_block_start
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.measures import add_completion
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.trees.prefixes.one_machine import FreeJobs, bound_free_jobs
from flowshop.heuristics.trees.prefixes.relaxation import BY_JOHNSON, Relaxation
from flowshop.heuristics.trees.prefixes.rows import UNPLACED, parts
from flowshop.instances.problem.measures import (
    FLOWTIME,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    TABLE,
    TARDINESS,
)

_SUMMED = tuple(measure.summed for measure in TABLE)


@bare
def bound_with_heads(relaxed: Relaxation, free: FreeJobs, row: Costs, placed: int) -> None:
    """Set `free.least` for a child of the surveyed node.

    Heads only rise, so no free job can be anywhere sooner than if it came next, with its least
    setups and never blocked. A queue opens when the first could begin its work. Without setups
    that is when the machine next starts at the earliest, and so may as well be its head.
    """
    _, measures, first_head, ready = parts(relaxed)
    so_far, heads, opens = row[measures:], row[first_head:], free.opens
    machines, total = relaxed.machines, 0
    for i in range(machines):
        opens[i], total = INFINITE, total + heads[i]
    for k in range(free.count):
        job = free.jobs[k]
        if job != placed:
            end = row[ready + job] if relaxed.line.precedence.links else relaxed.line.release[job]
            times, lags, work = relaxed.times[job], relaxed.lags[job], free.work[job]
            for i in range(machines):
                if times[i] >= 0:
                    end = max(end + lags[i] + times[i], heads[i] + work[i])
                    opens[i] = min(opens[i], end - work[i])
            free.alone[job] = end
    if len(opens) > machines:
        opens[machines] = total // machines
    for i in range(0 if len(relaxed.setups) else machines):
        heads[i] = opens[i] if opens[i] < INFINITE else heads[i]
    bound_free_jobs(relaxed, free, placed)
    least = free.least
    for measure in range(MEASURE_COUNT):
        if _SUMMED[measure]:
            least[measure] += so_far[measure]
        else:
            least[measure] = so_far[measure] = max(so_far[measure], least[measure])


@bare
def bound_without_idling(relaxed: Relaxation, free: FreeJobs, row: Costs, placed: int) -> None:
    """Set `free.least`, with the last block at its earliest start.

    The row's measures become that start, the flow time and the lateness as if it were 0, and the
    tardiness at it.
    """
    loads, measures, _, first_offset = parts(relaxed)
    so_far, offsets, last = row[measures:], row[first_offset:], relaxed.machines - 1
    start = _earliest_start(relaxed, free, row, placed)
    free.opens[last] = opens = start + row[loads + last]
    for k in range(free.count):
        free.alone[free.jobs[k]] = opens + relaxed.times[free.jobs[k], last]
    bound_free_jobs(relaxed, free, placed)
    line, least, tardiness = relaxed.line, free.least, free.least[TARDINESS]
    weighted_offsets, lateness = 0, least[MAX_TARDINESS]
    least[MAX_TARDINESS] = max(lateness, 0)
    for job in range(len(offsets)):
        if offsets[job] != UNPLACED:
            add_completion(line, least, job, start + offsets[job])
            weighted_offsets += line.weight[job] * offsets[job]
            lateness = max(lateness, start + offsets[job] - line.due[job])
    so_far[MAKESPAN], so_far[FLOWTIME] = start, weighted_offsets
    so_far[TARDINESS], so_far[MAX_TARDINESS] = least[TARDINESS] - tardiness, lateness - start


@inlined
def _earliest_start(relaxed: Relaxation, free: FreeJobs, row: Costs, placed: int) -> int:
    """Raise each shift to the least that the free jobs allow, and add them up.

    A shift is the makespan of two machines less a constant, so Johnson's (1954) order makes it
    least. For the first machine the order of releases does.
    """
    first_load, _, first_shift, _ = parts(relaxed)
    loads, shifts = row[first_load:], row[first_shift:]
    for i in range(relaxed.machines):
        shift, load, arrival = shifts[i], loads[i], loads[i - 1] if i else 0
        for k in range(free.sizes[BY_JOHNSON, i]):
            job = free.lists[BY_JOHNSON, i, k]
            if job != placed:
                arrival = (
                    arrival + relaxed.times[job, uint64(i - 1)] if i else relaxed.line.release[job]
                )
                shift, load = max(shift, arrival - load), load + relaxed.times[job, i]
        shifts[i] = shift
    return last_block_start(relaxed.line, shifts)
