"""The earliest schedule of a set of queues."""

from functools import partial

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import INFINITE, Shop
from flowshop.heuristics.evaluation.line import (
    Line,
    add_completion,
    opening,
    signed_setup,
    start_after,
    task_of,
    weigh,
)
from flowshop.heuristics.evaluation.queue_rows import row_of, rows_of, schedule_of
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.fallback import any_schedule
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.instance import Instance


class Timing(Struct):
    """After `cost`, it holds the schedule of those queues. A time not yet known is `INFINITE`."""

    line: Line
    start: Costs
    """By task, like the next two."""
    arrival: Costs
    machine: Table
    completion: Costs
    """By job."""
    turns: Table
    """The slots of all tasks, each after those that it waits for."""
    served: Costs
    """By machine: how many of its jobs are timed, and when the last of them ends."""
    free: Costs
    measures: Costs


def new_timing(line: Line) -> Timing:
    tasks = line.jobs * line.stages
    return Timing(
        line=line,
        start=np.zeros(tasks, np.int64),
        # Past the tasks, the arrivals at the end of the line are the completions.
        arrival=(arrival := np.zeros(tasks + line.jobs, np.int64)),
        machine=np.zeros(tasks, np.uint32),
        completion=arrival[tasks:],
        turns=np.zeros(len(line.tasks), np.uint32),
        served=np.zeros(line.machines, np.int64),
        free=np.zeros(line.machines, np.int64),
        measures=np.zeros(4, np.int64),
    )


def queue_shop(instance: Instance, line: Line) -> Shop:
    return Shop(data=partial(new_timing, line), schedule=partial(schedule_of, instance), cost=cost)


def start_rows(run: Run, line: Line) -> Order:
    """The incumbent's queues. Tasks of no length may wait for each other in a circle and still be
    feasible. We cannot time those, and so begin elsewhere."""
    rows = rows_of(run.incumbent.schedule or any_schedule(run.instance))
    if line.precedence.links and cost(new_timing(line), rows, 0) == INFINITE:
        return rows_of(any_schedule(run.instance))
    return rows


@compiled
def cost(timing: Timing, rows: Order, first_machine: int) -> int:
    """The cost, which is `INFINITE` if the queues wait for each other in a circle.

    If no job comes after another, the queues before `first_machine` are taken as timed already.
    """
    line, linked = timing.line, timing.line.precedence.links > 0
    if linked:
        first_machine = 0
        for task in range(len(timing.arrival)):
            timing.arrival[task] = INFINITE
    else:
        for job in range(line.jobs):
            timing.arrival[line.first_task[job]] = line.release[job]
    turn = 0
    for machine in range(line.machines):
        timing.served[machine], timing.free[machine] = 0, line.machine_release[machine]
        turn += rows[row_of(line, machine)] if machine < first_machine else 0
    while turn < len(timing.turns):
        before = turn
        for machine in range(first_machine, line.machines):
            turn = _serve(timing, rows, machine, turn)
        if turn == before:
            return INFINITE
    for k in range(4):
        timing.measures[k] = 0
    for job in range(line.jobs):
        add_completion(line, timing.measures, job, timing.completion[job])
    return weigh(line, timing.measures)


@inlined
def _serve(timing: Timing, rows: Order, machine: int, turn: int) -> int:
    """Time the jobs of a queue, up to the first whose arrival is not known."""
    line, row, stage = timing.line, row_of(timing.line, machine), timing.line.stage_of[machine]
    served, free, count = timing.served[machine], timing.free[machine], rows[row]
    previous = uint64(rows[row + served] if served else line.jobs)
    while served < count:
        slot = uint64(row + served + 1)
        job = uint64(rows[slot])
        task = task_of(line, job, stage)
        arrival = timing.arrival[task]
        if arrival == INFINITE:
            if task == line.first_task[job]:
                timing.arrival[task] = arrival = opening(line, job, timing.completion)
            if arrival == INFINITE:
                break
        start = start_after(signed_setup(line, machine, previous, job), free, arrival)
        free = start + line.processing[job, uint64(machine)]
        timing.arrival[line.next_task[task]] = free + line.lags[job, uint64(machine)]
        timing.start[task], timing.machine[task] = start, machine
        timing.turns[uint64(turn)] = slot
        previous, served, turn = job, served + 1, turn + 1
    timing.served[machine], timing.free[machine] = served, free
    return int64(turn)
