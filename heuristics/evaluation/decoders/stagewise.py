"""From a job order to a schedule, stage by stage: Urlings (2010), section 8.4.

The first stage takes the jobs in the order given, and each later one as they arrive. A job goes to
the machine that ends it first. No job may come after another.

That choice wastes time on slow machines. A `bias` of b, which is our own addition, favours the
fast: the time that a machine would spend on the job is counted another b / `BIAS_UNIT` times.
"""

from functools import partial

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.decoders.rules import Machines, idle_machines, run_on
from flowshop.heuristics.evaluation.kernels import INFINITE, Kernels
from flowshop.heuristics.evaluation.line import CAPABILITY as CORE
from flowshop.heuristics.evaluation.line import (
    Line,
    first_arrival,
    operation_of,
    options_of,
    time_operation,
)
from flowshop.heuristics.evaluation.measures import add_completion, clear, new_measures, weigh
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.schedule import Schedule
from flowshop.instances.schedules.timing import time_queues

CAPABILITY = CORE.in_flows("free").without(Feature.PRECEDENCE)
BIAS_UNIT = 4


class Stagewise(Struct):
    """After `cost`, it holds the schedule of that order."""

    line: Line
    bias: int
    turns: Table
    """By stage: the jobs as they arrive. The last row is for the end of the line."""
    machine: Order
    """Like `turns`: the machine of each, or −1 if it skips the stage."""
    arrival: Costs
    """By position in the current row of `turns`."""
    machines: Machines
    measures: Costs


def new_stagewise(line: Line, bias: int = 0) -> Stagewise:
    return Stagewise(
        line=line,
        bias=bias,
        turns=np.zeros((line.stages + 1, line.jobs), np.uint32),
        machine=np.zeros((line.stages, line.jobs), np.int32),
        arrival=np.zeros(line.jobs, np.int64),
        machines=idle_machines(line),
        measures=new_measures(),
    )


def stagewise_kernels(instance: Instance, line: Line, bias: int = 0) -> Kernels:
    return Kernels(
        data=partial(new_stagewise, line, bias),
        schedule=partial(decode, instance, line, bias=bias),
        cost=cost,
    )


def decode(instance: Instance, line: Line, order: Order, bias: int = 0) -> Schedule:
    state = new_stagewise(line, bias)
    cost(state, order, line.jobs)
    stages = enumerate(scaled_of(instance).stage_of)
    queues = [state.turns[stage, state.machine[stage] == k].tolist() for k, stage in stages]
    return time_queues(instance, queues)


@compiled
def cost(state: Stagewise, order: Order, count: int) -> int:
    line, free, last = state.line, state.machines.free, state.machines.last
    clear(state.measures)
    for machine in range(line.machines):
        free[machine], last[machine] = line.machine_release[machine], line.jobs
    for k in range(count):
        state.turns[0, k], state.arrival[k] = order[k], first_arrival(line, order[k])
    for stage in range(line.stages):
        _run_stage(state, stage, count)
    for k in range(count):
        add_completion(line, state.measures, state.turns[line.stages, k], state.arrival[k])
    return weigh(line.factors, state.measures)


@inlined
def _run_stage(state: Stagewise, stage: int, count: int) -> None:
    """Each job that is done is sorted into the next row, behind those that leave no later."""
    line, arrival, bias, one = state.line, state.arrival, state.bias, uint64(1)
    turns, onward = state.turns[stage], state.turns[stage + 1]
    for k in range(count):
        at = uint64(k)
        job, ready = turns[at], arrival[at]
        chosen, least = -1, INFINITE
        for option in options_of(line, operation_of(line, job, stage)):
            machine = line.options[option]
            last, free = state.machines.last[machine], state.machines.free[machine]
            start, end, setup = time_operation(line, machine, last, job, free, ready)
            key = BIAS_UNIT * end + bias * (end - start + setup)
            chosen, least = int64(machine) if key < least else chosen, min(key, least)
        state.machine[uint64(stage), at] = chosen
        if chosen >= 0:
            ready = run_on(state.machines, chosen, job, ready, state.measures)
        while at and arrival[at - one] > ready:
            arrival[at], onward[at] = arrival[at - one], onward[at - one]
            at -= one
        arrival[at], onward[at] = ready, job
