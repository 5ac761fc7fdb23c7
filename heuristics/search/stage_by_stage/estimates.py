"""An estimate of the change in cost if a run of jobs in one queue is replaced by another.

The other stages are held still, so each job has a head, its arrival, and a tail. For the makespan
or the maximum tardiness, the estimate is the change in a quadratic penalty on the longest path
through that place, head + processing + tail, which begins a margin below the critical path. For a
sum, the rest of the queue is timed again, and each job is charged for when it reaches its next
stage. Both add a share of the change in the machine's load.
"""

from numba import uint64

from flowshop.heuristics.evaluation.line import time_operation
from flowshop.heuristics.evaluation.queue_rows import row_of
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.search.stage_by_stage.state import NO_PATH, StageView


@bare
def refresh(view: StageView, machine: int) -> None:
    """Bring the tables by slot up to date for one queue."""
    line, rows, machine = view.timing.line, view.rows, uint64(machine)
    row = row_of(line, machine)
    end, load, previous = line.machine_release[machine], 0, uint64(line.jobs)
    view.end[row], spent = end, 0.0
    for k in range(row + 1, row + rows[row] + 1):
        slot, job = uint64(k), uint64(rows[uint64(k)])
        start, end, setup = time_operation(line, machine, previous, job, end, view.arrival[job])
        view.through[slot], view.end[slot] = start, end
        view.load[slot] = load = load + setup + end - start
        view.tail[slot], previous = setup, job
        if view.sums:
            spent += _arrival_cost(view, job, end + line.lags[job, machine])
            view.spent[slot] = spent
    behind = NO_PATH
    for k in range(row if view.sums else row + rows[row], row, -1):
        slot, job = uint64(k), uint64(rows[uint64(k)])
        leaving = line.lags[job, machine] + view.ahead[job]
        tail = line.processing[job, machine] + max(leaving, behind)
        behind, view.tail[slot] = tail + view.tail[slot], tail
        view.through[slot] += tail


@inlined
def estimate(view: StageView, machine: int, slot: int, size: int, first: int, stop: int) -> float:
    """For putting ``run[first:stop]`` in the place of `size` jobs from a slot on."""
    line, rows, machine = view.timing.line, view.rows, uint64(machine)
    row, before, behind = row_of(line, machine), uint64(slot - 1), slot + size
    last = row + rows[uint64(row)]
    previous = uint64(line.jobs if slot == row + 1 else rows[before])
    end, work, new, spent = view.end[before], view.load[before], NO_PATH, view.spent[before]
    for k in range(first, stop):
        job = uint64(view.run[uint64(k)])
        start, end, setup = time_operation(line, machine, previous, job, end, view.arrival[job])
        new = max(new, end + line.lags[job, machine] + view.ahead[job])
        work, previous = work + setup + line.processing[job, machine], job
        if view.sums:
            spent += _arrival_cost(view, job, end + line.lags[job, machine])
    if behind <= last:
        job = uint64(rows[uint64(behind)])
        start, _, setup = time_operation(line, machine, previous, job, end, view.arrival[job])
        new = max(new, start + view.tail[uint64(behind)])
        work += setup + line.processing[job, machine]
    for_work = (work - view.load[uint64(min(behind, last))]) * view.tick
    if view.sums:
        return 0.3 * for_work + spent + _rest(view, machine, behind, last, previous, end)
    old = NO_PATH
    for k in range(slot, min(behind, last) + 1):
        old = max(old, view.through[uint64(k)])
    excess, was = max(new - view.threshold, 0.0), max(old - view.threshold, 0.0)
    return 0.1 * for_work + (excess * excess - was * was) / (2 * view.margin)


@inlined
def _rest(view: StageView, machine: int, first: int, last: int, previous: int, end: int) -> float:
    """The new costs from a slot on, as far as they change, less the old ones up to there."""
    line, spent = view.timing.line, 0.0
    for k in range(first, last + 1):
        slot, job = uint64(k), uint64(view.rows[uint64(k)])
        _, end, _ = time_operation(line, machine, previous, job, end, view.arrival[job])
        if end == view.end[slot]:
            return spent - view.spent[uint64(k - 1)]
        spent, previous = spent + _arrival_cost(view, job, end + line.lags[job, machine]), job
    return spent - view.spent[uint64(last)]


@inlined
def _arrival_cost(view: StageView, job: int, ready: int) -> float:
    """A slope, a rounded hinge where the job is needed, and a second where the cost must rise."""
    hinges, margin = view.hinges, view.margin
    excess = max(ready - hinges[job, 2] + margin, 0.0)
    rounded = min(excess, 2 * margin)
    hinge = rounded * rounded * (0.25 / margin) + excess - rounded
    harm = max(ready + view.ahead[job] - margin, 0.0)
    return hinges[job, 0] * ready + hinges[job, 1] * hinge + 0.7 * view.tick * harm
