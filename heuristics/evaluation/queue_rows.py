"""Queues in one flat array. Each machine has a row: its number of jobs, those jobs, and zeros.

A slot is an index into that array.
"""

from collections.abc import Sequence

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.line import Line
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.instances.problem.instance import Instance
from flowshop.instances.schedules.schedule import Schedule, queues_of
from flowshop.instances.schedules.timing import time_queues


def rows_of(schedule: Schedule) -> Order:
    rows = np.zeros((len(queues_of(schedule)), schedule.instance.num_jobs + 1), np.int32)
    for row, queue in zip(rows, queues_of(schedule), strict=True):
        row[: len(queue.jobs) + 1] = len(queue.jobs), *queue.jobs
    return rows.ravel()


def rows_of_order(line: Line, order: Order, machines: Order) -> Order:
    """The queues in which all jobs follow an order. `machines` is by operation, and −1 for none."""
    order = order[: line.jobs]
    chosen = machines.reshape(line.jobs, line.stages)[order]
    rows = np.zeros((line.machines, line.jobs + 1), np.int32)
    for machine, row in enumerate(rows):
        jobs = order[chosen[:, line.stage_of[machine]] == machine]
        row[0], row[1 : len(jobs) + 1] = len(jobs), jobs
    return rows.ravel()


def schedule_of(instance: Instance, rows: Order, order: list[int] | None = None) -> Schedule:
    table: Sequence[list[int]] = rows.reshape(instance.num_machines, -1).tolist()
    return time_queues(instance, [row[1 : 1 + row[0]] for row in table], order)


@inlined
def row_of(line: Line, machine: int) -> int:
    """The slot of a machine's number of jobs."""
    return int64(machine) * (line.jobs + 1)


@inlined
def slot_of(rows: Order, row: int, job: int) -> int:
    """The slot of a job that is in the row."""
    slot = row + 1
    while rows[slot] != job:
        slot += 1
    return slot


@bare
def take(rows: Order, row: int, slot: int) -> int:
    """Remove the job in a slot, and return it."""
    job, last = int64(rows[slot]), row + rows[row]
    behind = rows[slot : last + 1]
    for k in range(len(behind) - 1):
        behind[k] = behind[k + 1]
    rows[last] = 0
    rows[row] -= 1
    return job


@bare
def put(rows: Order, row: int, slot: int, job: int) -> None:
    rows[row] += 1
    for k in range(row + rows[row], slot, -1):
        rows[k] = rows[k - 1]
    rows[slot] = job
