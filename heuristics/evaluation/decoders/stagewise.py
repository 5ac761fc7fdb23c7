"""From a job order to a schedule, stage by stage: Urlings (2010), section 8.4.

The first stage takes the jobs in the order given, and each later one as they arrive. A job goes to
the machine that ends it first. No job may come after another.

That choice wastes time on slow machines. With a `thrift` of t, which is our own addition, the
time that a machine would spend on the job is counted another t / `THRIFT_UNIT` times.
"""

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import (
    Line,
    add_completion,
    options_of,
    signed_setup,
    start_after,
    task_of,
    weigh,
)
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.schedules.schedule import Schedule
from flowshop.instances.schedules.timing import time_queues

THRIFT_UNIT = 4


class Stagewise(Struct):
    """After `cost`, it holds the schedule of that order."""

    line: Line
    thrift: int
    turns: Table
    """By stage: the jobs as they arrive. The last row is for the end of the line."""
    machine: Order
    """Like `turns`: the machine of each, or −1 if it skips the stage."""
    arrival: Costs
    """By position in the current row of `turns`."""
    free: Costs
    """By machine: when its last job ends, and which that is."""
    last: Table
    measures: Costs


def new_stagewise(line: Line, thrift: int = 0) -> Stagewise:
    return Stagewise(
        line=line,
        thrift=thrift,
        turns=np.zeros((line.stages + 1, line.jobs), np.uint32),
        machine=np.zeros((line.stages, line.jobs), np.int32),
        arrival=np.zeros(line.jobs, np.int64),
        free=np.zeros(line.machines, np.int64),
        last=np.zeros(line.machines, np.uint32),
        measures=np.zeros(4, np.int64),
    )


def decode(instance: Instance, line: Line, order: Order, thrift: int = 0) -> Schedule:
    shop = new_stagewise(line, thrift)
    cost(shop, order, line.jobs)
    stages = enumerate(scaled_of(instance).stage_of)
    return time_queues(instance, [shop.turns[s, shop.machine[s] == k].tolist() for k, s in stages])


@compiled
def cost(shop: Stagewise, order: Order, count: int) -> int:
    line = shop.line
    for machine in range(line.machines):
        shop.free[machine], shop.last[machine] = line.machine_release[machine], line.jobs
    for k in range(count):
        shop.turns[0, k], shop.arrival[k] = order[k], line.release[order[k]]
    for stage in range(line.stages):
        _run_stage(shop, stage, count)
    for k in range(4):
        shop.measures[k] = 0
    for k in range(count):
        add_completion(line, shop.measures, shop.turns[line.stages, k], shop.arrival[k])
    return weigh(line, shop.measures)


@inlined
def _run_stage(shop: Stagewise, stage: int, count: int) -> None:
    """Each job that is done is sorted into the next row, behind those that leave no later."""
    line, arrival, thrift, one = shop.line, shop.arrival, shop.thrift, uint64(1)
    turns, onward = shop.turns[stage], shop.turns[stage + 1]
    for k in range(count):
        at = uint64(k)
        job, ready = turns[at], arrival[at]
        chosen, least, end = -1, INFINITE, 0
        for option in options_of(line, task_of(line, job, stage)):
            machine = line.options[option]
            setup = signed_setup(line, machine, shop.last[machine], job)
            time = line.processing[job, machine]
            own = start_after(setup, shop.free[machine], ready) + time
            key = THRIFT_UNIT * own + thrift * (time + abs(setup))
            chosen = int64(machine) if key < least else chosen
            end, least = own if key < least else end, min(key, least)
        shop.machine[uint64(stage), at] = chosen
        if chosen >= 0:
            shop.free[uint64(chosen)], shop.last[uint64(chosen)] = end, job
            ready = end + line.lags[job, uint64(chosen)]
        while at and arrival[at - one] > ready:
            arrival[at], onward[at] = arrival[at - one], onward[at - one]
            at -= one
        arrival[at], onward[at] = ready, job
