"""How one more job passes a line with one machine a stage, in each flow.

Without idle times, a machine runs its jobs in one block, and a later job may shift that block. The
state is then each machine's load and shift: by how much its block must start after the one before,
or the first after time 0. A shift is the greatest, over the jobs, of the load of the machine before
up to and with the job, less this machine's load before the job.
"""

from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.evaluation.line import BLOCKING, NO_WAIT, Line, time_operation
from flowshop.heuristics.evaluation.measures import add_completion, add_setup
from flowshop.heuristics.jit.decorators import inlined


@inlined
def append_job(
    line: Line, job: int, arrival: int, free: Costs, last: Costs, measures: Costs
) -> int:
    """Bring the state up to date, and return the job's completion. By machine, the state is when
    it is free and, only if there are setups, its last job. Not for no-idle flow."""
    times, lags = line.processing[uint64(job)], line.lags[uint64(job)]
    has_setups, blocking, setups = line.setups.shape[0] > 0, line.flow == BLOCKING, 0
    if line.flow == NO_WAIT:
        offset = 0
        for i in range(len(times)):
            start, _, _ = time_operation(line, i, last[i] if has_setups else 0, job, free[i], 0)
            arrival, offset = max(arrival, start - offset), offset + times[i]
    for i in range(len(times)):
        if times[i] >= 0:
            previous = last[i] if has_setups else 0
            start, free[i], setup = time_operation(line, i, previous, job, free[i], arrival)
            arrival, setups = free[i] + lags[i], setups + setup
            if has_setups:
                last[i] = job
            if blocking and i:
                free[uint64(i - 1)] = start
    add_setup(measures, setups)
    add_completion(line, measures, job, arrival)
    return arrival


@inlined
def append_without_idling(line: Line, job: int, loads: Costs, shifts: Costs) -> int:
    """Returns the job's offset: how long after the start of the last block it is complete."""
    arrival = line.release[uint64(job)]
    for i in range(line.machines):
        shifts[i] = max(shifts[i], arrival - loads[i])
        loads[i] = arrival = loads[i] + line.processing[uint64(job), i]
    return arrival


@inlined
def last_block_start(line: Line, shifts: Costs) -> int:
    start = 0
    for i in range(line.machines):
        start = max(start + shifts[i], line.machine_release[i])
    return start
