"""The general kernels of a line with one machine a stage, which time one order after another.

The state of the line is kept for each prefix of the last order, so the next is timed only from
where it differs (İnce 2016, 3.2).
"""

from functools import partial

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into, move_block
from flowshop.heuristics.evaluation.flows import append_job, append_without_idling, last_block_start
from flowshop.heuristics.evaluation.kernels import INFINITE, Kernels
from flowshop.heuristics.evaluation.line import CAPABILITY as CORE
from flowshop.heuristics.evaluation.line import NO_IDLE, Line, line_of, ready_time
from flowshop.heuristics.evaluation.measures import add_completion, clear, weigh
from flowshop.heuristics.evaluation.precedence import open_places, respects
from flowshop.heuristics.jit.decorators import bare, compiled
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.measures import MEASURE_COUNT
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.timing import time_order

CAPABILITY = CORE.without(Feature.PARALLEL)


class TimedOrder(Struct):
    line: Line
    timed: Order
    known: int = 0
    """How many of `timed` have a state."""
    states: Costs
    """By number of jobs: the measures, and then the two parts of the state in `flows`."""
    completions: Costs
    """By job, and 0 while it is not timed. In no-idle flow, its offset."""


def order_kernels(instance: Instance, criterion: Criterion) -> Kernels:
    CAPABILITY.require("The kernel for job orders", instance, criterion)
    return Kernels(
        data=partial(new_timed_order, line_of(instance, criterion)),
        schedule=partial(time_order, instance),
        cost=cost,
        insertions=insertions,
    )


def new_timed_order(line: Line) -> TimedOrder:
    states = np.zeros((line.jobs + 1, MEASURE_COUNT + 2 * line.machines), np.int64)
    if line.flow != NO_IDLE:
        states[0, MEASURE_COUNT:] = *line.machine_release, *[line.jobs] * line.machines
    timed, completions = np.zeros(line.jobs, np.int32), np.zeros(line.jobs, np.int64)
    return TimedOrder(line=line, timed=timed, states=states, completions=completions)


@bare
def time_from(state: TimedOrder, order: Order, first: int, count: int) -> None:
    """Fill the states up to `count` jobs. The order respects `after`, and the jobs before position
    `first` are timed already."""
    line, completions, states = state.line, state.completions, state.states
    for job in state.timed[first : state.known]:
        completions[job] = 0
    for k in range(first, count):
        state.timed[k] = job = order[k]
        row = states[k + 1]
        copy_into(row, states[k])
        one, other = row[MEASURE_COUNT:], row[MEASURE_COUNT + line.machines :]
        if line.flow == NO_IDLE:
            completions[job] = append_without_idling(line, job, one, other)
        else:
            ready = ready_time(line, job, completions)
            completions[job] = append_job(line, job, ready, one, other, row)
    state.known = count
    if line.flow == NO_IDLE:
        start = last_block_start(line, states[count, MEASURE_COUNT + line.machines :])
        clear(states[count])
        for job in order[:count]:
            add_completion(line, states[count], job, start + completions[job])


@bare
def _cost(state: TimedOrder, order: Order, count: int) -> int:
    same = 0
    while same < min(count, state.known) and state.timed[same] == order[same]:
        same += 1
    time_from(state, order, same, count)
    return weigh(state.line.factors, state.states[count])


@compiled
def cost(state: TimedOrder, order: Order, count: int) -> int:
    feasible = respects(state.line.precedence, order, 0, count)
    return _cost(state, order, count) if feasible else INFINITE


@compiled
def insertions(
    state: TimedOrder, order: Order, count: int, size: int, cutoff: int, costs: Costs
) -> None:
    first, stop = open_places(state.line.precedence, order, count, size)
    for place in range(count - size, -1, -1):
        move_block(order, min(place + 1, count - size), place, size)
        costs[place] = _cost(state, order, count) if first <= place < stop else INFINITE
    move_block(order, 0, count - size, size)
