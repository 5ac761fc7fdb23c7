"""Bounds on each measure for all orders that begin with a prefix. They are exact for a whole order.

A bound also raises the items of the row that no such order could tell from their higher value.
More rows then tie, and so more are dominated.

Without idle times, a machine runs its jobs in one block, and a later job may shift that block.
The row then holds no heads but shifts: by how much each block must start after the one before, or
the first after time 0. A shift is the greatest, over the jobs, of the load of the machine before up
to and with the job, less this machine's load before the job. For each job the row holds its offset:
how long after the start of the last block it is complete.
"""

from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.evaluation.kernels import FLOWTIME, INFINITE, LATENESS, MAKESPAN, TARDINESS
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.trees.prefixes.one_machine import Queues, bound_free_jobs
from flowshop.heuristics.trees.prefixes.relaxation import BY_JOHNSON, Line
from flowshop.heuristics.trees.prefixes.rows import UNPLACED, layout


@bare
def bound_with_heads(line: Line, queues: Queues, row: Costs, placed: int) -> None:
    """Set `queues.floors` for a child of the surveyed node.

    Heads only rise, so no free job can be anywhere sooner than if it came next, with its least
    setups and never blocked. A queue opens when the first could begin its work. Without setups
    that is when the machine next starts at the earliest, and so may as well be its head.
    """
    _, measures, first_head, ready = layout(line)
    so_far, heads, opening = row[measures:], row[first_head:], queues.opening
    machines, total = len(line.opening), 0
    for i in range(machines):
        opening[i], total = INFINITE, total + heads[i]
    for k in range(queues.count):
        job = queues.jobs[k]
        if job != placed:
            end = row[ready + job] if len(line.links) else line.release[job]
            times, lags, work = line.times[job], line.lags[job], queues.work[job]
            for i in range(machines):
                if times[i] >= 0:
                    end = max(end + lags[i] + times[i], heads[i] + work[i])
                    opening[i] = min(opening[i], end - work[i])
            queues.alone[job] = end
    if len(opening) > machines:
        opening[machines] = total // machines
    for i in range(0 if len(line.setups) else machines):
        heads[i] = opening[i] if opening[i] < INFINITE else heads[i]
    bound_free_jobs(line, queues, placed)
    floors = queues.floors
    floors[FLOWTIME] += so_far[FLOWTIME]
    floors[TARDINESS] += so_far[TARDINESS]
    floors[MAKESPAN] = so_far[MAKESPAN] = max(so_far[MAKESPAN], floors[MAKESPAN])
    floors[LATENESS] = so_far[LATENESS] = max(so_far[LATENESS], floors[LATENESS])


@bare
def bound_without_idling(line: Line, queues: Queues, row: Costs, placed: int) -> None:
    """Set `queues.floors`, with the last block at its earliest start.

    The row's measures become that start, the flow time and the lateness as if it were 0, and the
    tardiness at it.
    """
    loads, measures, _, first_offset = layout(line)
    so_far, offsets, last = row[measures:], row[first_offset:], len(line.opening) - 1
    start = _earliest_start(line, queues, row, placed)
    queues.opening[last] = opening = start + row[loads + last]
    for k in range(queues.count):
        queues.alone[queues.jobs[k]] = opening + line.times[queues.jobs[k], last]
    bound_free_jobs(line, queues, placed)
    floors = queues.floors
    flowtime, weighted_offsets, tardiness, lateness = 0, 0, 0, floors[LATENESS]
    for job in range(len(offsets)):
        if offsets[job] != UNPLACED:
            end, weight = start + offsets[job], line.weight[job]
            flowtime += weight * (end - line.release[job])
            weighted_offsets += weight * offsets[job]
            tardiness += weight * max(0, end - line.due[job])
            lateness = max(lateness, end - line.due[job])
    so_far[MAKESPAN], so_far[FLOWTIME] = start, weighted_offsets
    so_far[TARDINESS], so_far[LATENESS] = tardiness, lateness - start
    floors[MAKESPAN], floors[LATENESS] = max(floors[MAKESPAN], opening), max(lateness, 0)
    floors[FLOWTIME] += flowtime
    floors[TARDINESS] += tardiness


@inlined
def _earliest_start(line: Line, queues: Queues, row: Costs, placed: int) -> int:
    """Raise each shift to the least that the free jobs allow, and add them up.

    A shift is the makespan of two machines less a constant, so Johnson's (1954) order makes it
    least. For the first machine the order of releases does.
    """
    first_load, _, first_shift, _ = layout(line)
    loads, shifts, start = row[first_load:], row[first_shift:], 0
    for i in range(len(line.opening)):
        shift, load, arrival = shifts[i], loads[i], loads[i - 1] if i else 0
        for k in range(queues.sizes[BY_JOHNSON, i]):
            job = queues.lists[BY_JOHNSON, i, k]
            if job != placed:
                arrival = arrival + line.times[job, uint64(i - 1)] if i else line.release[job]
                shift, load = max(shift, arrival - load), load + line.times[job, i]
        shifts[i], start = shift, max(start + shift, line.opening[i])
    return start
