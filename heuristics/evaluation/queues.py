"""The earliest schedule of a set of queues."""

from functools import partial

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import INFINITE, Kernels
from flowshop.heuristics.evaluation.line import CAPABILITY as CORE
from flowshop.heuristics.evaluation.line import (
    Line,
    first_arrival,
    operation_of,
    ready_time,
    time_operation,
)
from flowshop.heuristics.evaluation.measures import (
    add_setup,
    new_measures,
    value_of_completions,
    weigh,
)
from flowshop.heuristics.evaluation.queue_rows import row_of, rows_of, schedule_of
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.fallback import any_schedule
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.instance import Instance

CAPABILITY = CORE.in_flows("free")


class Timing(Struct):
    """After `cost`, it holds the schedule of those queues. A time not yet known is `INFINITE`."""

    line: Line
    start: Costs
    """By operation, like the next two."""
    arrival: Costs
    machine: Table
    completion: Costs
    """By job."""
    turns: Table
    """The slots of all operations, each after those that it waits for."""
    served: Costs
    """By machine: how many of its jobs are timed, when the last of them ends, and their setups."""
    free: Costs
    setups: Costs
    measures: Costs


def new_timing(line: Line) -> Timing:
    operations = line.jobs * line.stages
    return Timing(
        line=line,
        start=np.zeros(operations, np.int64),
        # Past the operations, the arrivals at the end of the line are the completions.
        arrival=(arrival := np.zeros(operations + line.jobs, np.int64)),
        machine=np.zeros(operations, np.uint32),
        completion=arrival[operations:],
        turns=np.zeros(len(line.operations), np.uint32),
        served=np.zeros(line.machines, np.int64),
        free=np.zeros(line.machines, np.int64),
        setups=np.zeros(line.machines, np.int64),
        measures=new_measures(),
    )


def queue_kernels(instance: Instance, line: Line) -> Kernels:
    CAPABILITY.require("The kernel for queues", instance)
    data, schedule = partial(new_timing, line), partial(schedule_of, instance)
    return Kernels(data=data, schedule=schedule, cost=cost)


def start_rows(run: Run, line: Line) -> Order:
    """The incumbent's queues. Operations of no length may wait for each other in a circle and still
    be feasible. We cannot time those, and so begin elsewhere."""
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
        for operation in range(len(timing.arrival)):
            timing.arrival[operation] = INFINITE
    else:
        for job in range(line.jobs):
            timing.arrival[line.first_operation[job]] = first_arrival(line, job)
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
    value_of_completions(line, timing.measures, timing.completion)
    for setups in timing.setups:
        add_setup(timing.measures, setups)
    return weigh(line.factors, timing.measures)


@inlined
def _serve(timing: Timing, rows: Order, machine: int, turn: int) -> int:
    """Time the jobs of a queue, up to the first whose arrival is not known."""
    line, row, stage = timing.line, row_of(timing.line, machine), timing.line.stage_of[machine]
    served, free, count = timing.served[machine], timing.free[machine], rows[row]
    previous = uint64(rows[row + served] if served else line.jobs)
    setups = timing.setups[machine] if served else 0
    while served < count:
        slot = uint64(row + served + 1)
        job = uint64(rows[slot])
        operation = operation_of(line, job, stage)
        arrival = timing.arrival[operation]
        if arrival == INFINITE:
            if operation == line.first_operation[job]:
                timing.arrival[operation] = arrival = ready_time(line, job, timing.completion)
            if arrival == INFINITE:
                break
        start, free, setup = time_operation(line, machine, previous, job, free, arrival)
        setups += setup
        timing.arrival[line.next_operation[operation]] = free + line.lags[job, uint64(machine)]
        timing.start[operation], timing.machine[operation] = start, machine
        timing.turns[uint64(turn)] = slot
        previous, served, turn = job, served + 1, turn + 1
    timing.served[machine], timing.free[machine], timing.setups[machine] = served, free, setups
    return int64(turn)
