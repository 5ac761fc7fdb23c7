"""Shifting representation search: Urlings (2010), 7.2.

The thesis follows the critical path of the makespan. For other criteria we follow that of each job
whose completion counts in the cost.
"""

from typing import Any

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Order, copy_into
from flowshop.heuristics.evaluation.line import count_options, line_of, options_of, signed_setup
from flowshop.heuristics.evaluation.queue_rows import put, row_of, slot_of, take
from flowshop.heuristics.evaluation.queues import Timing, queue_kernels, start_rows
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.queue_moves import any_machine, shift_operation
from flowshop.heuristics.operators.rng import accept, below
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record, stopped
from flowshop.heuristics.published.hybrid_lines.local.iterated import ig
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.measures import (
    FLOWTIME,
    MAKESPAN,
    MAX_TARDINESS,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
)


def srs(run: Run, *, shifts: int, queue_temperature: float, **settings: Any) -> None:
    """`ig` for half of the time, and then iterated local search on the queues of its schedule."""
    ig(run.phase(budget=run.budget.share(0.5)), **settings)
    if not run.finished:
        line = line_of(run.instance, run.criterion)
        kernels, rows = queue_kernels(run.instance, line), start_rows(run, line)
        launch(run, kernels, _iterate, rows, shifts, queue_temperature, state=lambda timing: timing)


@compiled
def _iterate(
    search: Search, current: Order, shifts: int, temperature: float, timing: Timing
) -> None:
    line, trial = timing.line, current.copy()
    current_cost = _descend(search, current, timing)
    while proceed(search):
        copy_into(trial, current)
        for _ in range(shifts):
            cost_of(search, trial, 0)
            operation = int64(line.operations[below(search, len(line.operations))])
            home = target = int64(timing.machine[operation])
            while target == home and count_options(line, operation) > 1:
                target = any_machine(search, line, operation)
            slot = slot_of(trial, row_of(line, home), operation // line.stages)
            shift_operation(search, line, trial, home, slot, target, True)
        cost = _descend(search, trial, timing)
        if accept(search, cost, current_cost, temperature * current_cost):
            current, trial, current_cost = trial, current, cost


@compiled
def _descend(search: Search, rows: Order, timing: Timing) -> int:
    """Algorithm 7: walk back along the critical path, and begin again after each improvement."""
    line, cost = timing.line, cost_of(search, rows, 0)
    tried_at = np.zeros(line.jobs * line.stages, np.int64)
    job = 0
    while job < line.jobs:
        operation = _operation_before(timing, job, line.stages) if _counts(timing, job) else -1
        job += 1
        while operation >= 0 and tried_at[operation] != cost and not stopped(search):
            tried_at[operation] = cost
            cost = _place_best(search, rows, timing, operation, cost)
            if cost < tried_at[operation]:
                job = 0
                break
            operation = _cause(timing, rows, operation)
    record(search, rows, cost)
    return cost


@inlined
def _counts(timing: Timing, job: int) -> bool:
    """Whether the cost could fall by a change on this job's critical path."""
    factors, end = timing.line.factors, timing.completion[job]
    late = end - timing.line.due[job]
    last = factors[MAKESPAN] > 0 and end == timing.measures[MAKESPAN]
    latest = factors[MAX_TARDINESS] > 0 and late == timing.measures[MAX_TARDINESS]
    if late > 0 and (latest or factors[TARDINESS] + factors[TARDY_JOBS] > 0):
        return True
    return last or factors[FLOWTIME] + factors[SETUP_TIME] > 0


@inlined
def _place_best(search: Search, rows: Order, timing: Timing, operation: int, cost: int) -> int:
    """Try an operation at each place of each eligible machine, and leave it at the best."""
    line = timing.line
    job, stage = divmod(operation, line.stages)
    best_row = row_of(line, timing.machine[operation])
    best_slot = slot_of(rows, best_row, job)
    take(rows, best_row, best_slot)
    for option in options_of(line, operation):
        row = row_of(line, line.options[option])
        for slot in range(row + 1, row + rows[row] + 2):
            put(rows, row, slot, job)
            moved = cost if stopped(search) else cost_of(search, rows, line.first_machine[stage])
            take(rows, row, slot)
            if moved < cost:
                best_row, best_slot, cost = row, slot, moved
    put(rows, best_row, best_slot, job)
    return cost_of(search, rows, line.first_machine[stage])


@inlined
def _cause(timing: Timing, rows: Order, operation: int) -> int:
    """The one operation that decides when this one starts. −1 if there are none or several."""
    line, machine = timing.line, int64(timing.machine[operation])
    (job, stage), row = divmod(operation, line.stages), row_of(line, machine)
    slot = slot_of(rows, row, job)
    previous = int64(rows[slot - 1]) if slot > row + 1 else line.jobs
    setup, causes, cause = signed_setup(line, machine, previous, job), 0, -1
    if previous < line.jobs:
        ahead = previous * line.stages + stage
        free = timing.start[ahead] + line.processing[previous, machine]
        if free + abs(setup) == timing.start[operation]:
            causes, cause = 1, ahead
    if timing.arrival[operation] - min(setup, 0) == timing.start[operation]:
        if operation != line.first_operation[job]:
            return -1 if causes else _operation_before(timing, job, stage)
        links = line.precedence
        for other in links.earlier[links.firsts[job] : links.firsts[job + 1]]:
            if timing.completion[other] == timing.arrival[operation]:
                causes, cause = causes + 1, _operation_before(timing, int64(other), line.stages)
    return cause if causes == 1 else -1


@inlined
def _operation_before(timing: Timing, job: int, stage: int) -> int:
    operation = job * timing.line.stages + stage - 1
    while not count_options(timing.line, operation):
        operation -= 1
    return operation
