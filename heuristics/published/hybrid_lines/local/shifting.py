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
from flowshop.heuristics.evaluation.queues import Timing, queue_shop, start_rows
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.queue_moves import any_machine, shift_task
from flowshop.heuristics.operators.rng import accept, below
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record, stopped
from flowshop.heuristics.published.hybrid_lines.local.iterated import ig
from flowshop.heuristics.runtime.run import Run


def srs(run: Run, *, shifts: int, queue_temperature: float, **settings: Any) -> None:
    """`ig` for half of the time, and then iterated local search on the queues of its schedule."""
    ig(run.phase(budget=run.budget.share(0.5)), **settings)
    if not run.finished:
        line = line_of(run.instance, run.criterion)
        shop, rows = queue_shop(run.instance, line), start_rows(run, line)
        launch(run, shop, _iterate, rows, shifts, queue_temperature, state=lambda timing: timing)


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
            task = int64(line.tasks[below(search, len(line.tasks))])
            home = target = int64(timing.machine[task])
            while target == home and count_options(line, task) > 1:
                target = any_machine(search, line, task)
            slot = slot_of(trial, row_of(line, home), task // line.stages)
            shift_task(search, line, trial, home, slot, target, True)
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
        task = _task_before(timing, job, line.stages) if _counts(timing, job) else -1
        job += 1
        while task >= 0 and tried_at[task] != cost and not stopped(search):
            tried_at[task] = cost
            cost = _place_best(search, rows, timing, task, cost)
            task, job = (-1, 0) if cost < tried_at[task] else (_cause(timing, rows, task), job)
    record(search, rows, cost)
    return cost


@inlined
def _counts(timing: Timing, job: int) -> bool:
    """Whether the cost could fall if this job were complete earlier."""
    factors, end = timing.line.factors, timing.completion[job]
    late = end - timing.line.due[job]
    last = factors[0] > 0 and end == timing.measures[0]
    latest = factors[3] > 0 and late == timing.measures[3]
    return last or factors[1] > 0 or (late > 0 and (factors[2] > 0 or latest))


@inlined
def _place_best(search: Search, rows: Order, timing: Timing, task: int, cost: int) -> int:
    """Try a task at each place of each eligible machine, and leave it at the best."""
    line = timing.line
    job, stage = divmod(task, line.stages)
    best_row = row_of(line, timing.machine[task])
    best_slot = slot_of(rows, best_row, job)
    take(rows, best_row, best_slot)
    for option in options_of(line, task):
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
def _cause(timing: Timing, rows: Order, task: int) -> int:
    """The one task that decides when this one starts. It is −1 if there are none or several."""
    line, machine = timing.line, int64(timing.machine[task])
    (job, stage), row = divmod(task, line.stages), row_of(line, machine)
    slot = slot_of(rows, row, job)
    previous = int64(rows[slot - 1]) if slot > row + 1 else line.jobs
    setup, causes, cause = signed_setup(line, machine, previous, job), 0, -1
    if previous < line.jobs:
        ahead = previous * line.stages + stage
        free = timing.start[ahead] + line.processing[previous, machine]
        if free + abs(setup) == timing.start[task]:
            causes, cause = 1, ahead
    if timing.arrival[task] - min(setup, 0) == timing.start[task]:
        if task != line.first_task[job]:
            return -1 if causes else _task_before(timing, job, stage)
        links = line.precedence
        for other in links.earlier[links.firsts[job] : links.firsts[job + 1]]:
            if timing.completion[other] == timing.arrival[task]:
                causes, cause = causes + 1, _task_before(timing, int64(other), line.stages)
    return cause if causes == 1 else -1


@inlined
def _task_before(timing: Timing, job: int, stage: int) -> int:
    task = job * timing.line.stages + stage - 1
    while not count_options(timing.line, task):
        task -= 1
    return task
