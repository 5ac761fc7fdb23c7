"""The nine machine assignment rules of Urlings (2010), section 4.2.

Each gives a key to the eligible machines of an operation. The first of least key is chosen.
"""

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.decoders.rule_names import (
    AB,
    ECNS,
    ECT,
    EPNS,
    EST,
    FAM,
    FM,
    NJSM,
)
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import (
    Line,
    count_options,
    must_precede,
    operation_of,
    options_of,
    signed_setup,
    time_operation,
)
from flowshop.heuristics.evaluation.measures import add_setup
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct


class Machines(Struct):
    """The machines, part of the way through a schedule."""

    line: Line
    free: Costs
    """By machine: when its last job ends."""
    last: Table
    """By machine: that job, or the number of jobs if it has had none."""


def idle_machines(line: Line) -> Machines:
    last = np.full(line.machines, line.jobs, np.uint32)
    return Machines(line=line, free=line.machine_release.copy(), last=last)


@inlined
def end_on(machines: Machines, machine: int, job: int, arrival: int) -> int:
    """When the job would end, were it the next on this machine."""
    last, free = machines.last[uint64(machine)], machines.free[uint64(machine)]
    return time_operation(machines.line, machine, last, job, free, arrival)[1]


@inlined
def run_on(machines: Machines, machine: int, job: int, arrival: int, measures: Costs) -> int:
    """Make the job the next on this machine, and return when it reaches its next stage."""
    line, at = machines.line, uint64(machine)
    _, end, setup = time_operation(line, at, machines.last[at], job, machines.free[at], arrival)
    machines.free[at], machines.last[at] = end, job
    add_setup(measures, setup)
    return end + line.lags[uint64(job), at]


@inlined
def choose(machines: Machines, rule: int, job: int, stage: int, arrival: int, later: Order) -> int:
    """The machine that a rule gives an operation. `later` are the jobs that will be placed next."""
    if rule > EPNS:
        return _look_ahead(machines, rule, job, stage, arrival, later)
    line, job = machines.line, uint64(job)
    best, least = 0, INFINITE
    for option in options_of(line, operation_of(line, job, stage)):
        machine = line.options[option]
        key = machines.free[machine] if rule == FAM else end_on(machines, machine, job, arrival)
        if rule == EST:
            key -= line.processing[job, machine]
        if rule == EPNS:
            key += line.lags[job, machine]
        best, least = int64(machine) if key < least else best, min(key, least)
    return best


@bare
def _look_ahead(
    machines: Machines, rule: int, job: int, stage: int, arrival: int, later: Order
) -> int:
    """Rules 5 to 9. Where there is nothing to look ahead to, 5 to 8 fall back on `ECT`."""
    line = machines.line
    follower = onward = forbidden = -1
    if rule == ECNS:
        onward = _next_stage(line, job, stage)
    elif rule != AB:
        follower = _next_visitor(line, stage, later)
    if rule == FM and follower >= 0 and not must_precede(line, job, follower):
        forbidden = _soonest(machines, follower, stage, 0, -1)[1]
    if rule != AB and follower < 0 and onward < 0:
        rule = ECT
    best, least, soonest = 0, np.inf, INFINITE
    for option in options_of(line, operation_of(line, job, stage)):
        machine = int64(line.options[option])
        end = end_on(machines, machine, job, arrival)
        ready = end + line.lags[uint64(job), uint64(machine)]
        if rule == ECT or rule == FM:
            key = float(INFINITE if machine == forbidden else end)
        elif rule == ECNS:
            key = _soonest(machines, job, onward, ready, -1)[0]
        elif rule == AB:
            key = ready - _anticipation(line, machine, job, stage, later)
        else:
            time = line.processing[uint64(follower), uint64(machine)]
            behind = end + abs(signed_setup(line, machine, job, follower)) + time
            if rule == NJSM:
                key = behind if time >= 0 else end
            else:
                elsewhere = _soonest(machines, follower, stage, 0, machine)[0]
                key = end + (min(behind, elsewhere) if time >= 0 else elsewhere)
        if key < least or (key == least and rule == ECNS and end < soonest):
            best, least, soonest = machine, key, end
    return best


@inlined
def _next_stage(line: Line, job: int, stage: int) -> int:
    for onward in range(stage + 1, line.stages):
        if count_options(line, operation_of(line, job, onward)):
            return onward
    return -1


@inlined
def _next_visitor(line: Line, stage: int, later: Order) -> int:
    for job in later:
        if count_options(line, operation_of(line, job, stage)):
            return int64(job)
    return -1


@inlined
def _soonest(
    machines: Machines, job: int, stage: int, arrival: int, barred: int
) -> tuple[int, int]:
    """The earliest end of an operation on any machine but one, and that machine."""
    line = machines.line
    least, best = INFINITE, -1
    for option in options_of(line, operation_of(line, job, stage)):
        machine = int64(line.options[option])
        end = INFINITE if machine == barred else end_on(machines, machine, job, arrival)
        least, best = min(end, least), machine if end < least else best
    return least, best


@inlined
def _anticipation(line: Line, machine: int, job: int, stage: int, later: Order) -> float:
    """The anticipatory setups to the later jobs, each times its chance of using this machine."""
    gain = 0.0
    for k in range(len(later) if line.setups.shape[0] else 0):
        other = uint64(later[k])
        if line.processing[other, uint64(machine)] >= 0:
            setup = max(signed_setup(line, machine, job, other), 0)
            gain += setup / count_options(line, operation_of(line, other, stage))
    return gain
