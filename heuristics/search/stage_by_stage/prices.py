"""What it costs to replace a run of jobs in a queue. A price is a guide, and no more.

For a longest path, it tells how near the paths through that place come to the longest of all. For a
sum, the rest of the queue is timed, and each job pays for when it reaches its next stage. Both add
the time that the machine works, as what is saved there is room for other moves.
"""

from numba import uint64

from flowshop.heuristics.evaluation.line import signed_setup, start_after
from flowshop.heuristics.evaluation.queue_rows import row_of
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.search.stage_by_stage.state import NO_PATH, Visit


@bare
def refresh(visit: Visit, machine: int) -> None:
    """Bring the tables by slot up to date for one queue."""
    line, rows, machine = visit.timing.line, visit.rows, uint64(machine)
    row = row_of(line, machine)
    end, load, previous = line.machine_release[machine], 0, uint64(line.jobs)
    visit.end[row], spent = end, 0.0
    for k in range(row + 1, row + rows[row] + 1):
        slot, job = uint64(k), uint64(rows[uint64(k)])
        setup, time = signed_setup(line, machine, previous, job), line.processing[job, machine]
        visit.through[slot] = start = start_after(setup, end, visit.arrival[job])
        visit.end[slot] = end = start + time
        visit.load[slot] = load = load + abs(setup) + time
        visit.tail[slot], previous = abs(setup), job
        if visit.sums:
            visit.spent[slot] = spent = spent + _fee(visit, job, end + line.lags[job, machine])
    behind = NO_PATH
    for k in range(row if visit.sums else row + rows[row], row, -1):
        slot, job = uint64(k), uint64(rows[uint64(k)])
        leaving = line.lags[job, machine] + visit.ahead[job]
        tail = line.processing[job, machine] + max(leaving, behind)
        behind, visit.tail[slot] = tail + visit.tail[slot], tail
        visit.through[slot] += tail


@inlined
def price(visit: Visit, machine: int, slot: int, size: int, first: int, stop: int) -> float:
    """For putting ``run[first:stop]`` in the place of `size` jobs from a slot on."""
    line, rows, machine = visit.timing.line, visit.rows, uint64(machine)
    row, before, behind = row_of(line, machine), uint64(slot - 1), slot + size
    last = row + rows[uint64(row)]
    previous = uint64(line.jobs if slot == row + 1 else rows[before])
    end, work, new, spent = visit.end[before], visit.load[before], NO_PATH, visit.spent[before]
    for k in range(first, stop):
        job = uint64(visit.run[uint64(k)])
        setup, time = signed_setup(line, machine, previous, job), line.processing[job, machine]
        end = start_after(setup, end, visit.arrival[job]) + time
        new = max(new, end + line.lags[job, machine] + visit.ahead[job])
        work, previous = work + abs(setup) + time, job
        if visit.sums:
            spent += _fee(visit, job, end + line.lags[job, machine])
    if behind <= last:
        job = uint64(rows[uint64(behind)])
        setup = signed_setup(line, machine, previous, job)
        new = max(new, start_after(setup, end, visit.arrival[job]) + visit.tail[uint64(behind)])
        work += abs(setup) + line.processing[job, machine]
    for_work = (work - visit.load[uint64(min(behind, last))]) * visit.tick
    if visit.sums:
        return 0.3 * for_work + spent + _rest(visit, machine, behind, last, previous, end)
    old = NO_PATH
    for k in range(slot, min(behind, last) + 1):
        old = max(old, visit.through[uint64(k)])
    excess, was = max(new - visit.floor, 0.0), max(old - visit.floor, 0.0)
    return 0.1 * for_work + (excess * excess - was * was) / (2 * visit.margin)


@inlined
def _rest(visit: Visit, machine: int, first: int, last: int, previous: int, end: int) -> float:
    """The new fees from a slot on, as far as they change, less the old ones up to there."""
    line, spent = visit.timing.line, 0.0
    for k in range(first, last + 1):
        slot, job = uint64(k), uint64(visit.rows[uint64(k)])
        setup = signed_setup(line, machine, previous, job)
        end = start_after(setup, end, visit.arrival[job]) + line.processing[job, machine]
        if end == visit.end[slot]:
            return spent - visit.spent[uint64(k - 1)]
        spent, previous = spent + _fee(visit, job, end + line.lags[job, machine]), job
    return spent - visit.spent[uint64(last)]


@inlined
def _fee(visit: Visit, job: int, ready: int) -> float:
    """A slope, a rounded hinge where the job is needed, and a second where some job must suffer."""
    hinges, margin = visit.hinges, visit.margin
    excess = max(ready - hinges[job, 2] + margin, 0.0)
    rounded = min(excess, 2 * margin)
    hinge = rounded * rounded * (0.25 / margin) + excess - rounded
    harm = max(ready + visit.ahead[job] - margin, 0.0)
    return hinges[job, 0] * ready + hinges[job, 1] * hinge + 0.7 * visit.tick * harm
