"""Annealing on queues, for any criterion. Every move is timed exactly.

A move takes a job and a partner, and a run of stages. At each of them the job goes to where the
partner is, or the two change places. So a single operation can move, a job can pass another from
some stage on, and a whole job can go elsewhere. The probabilities of the moves were set by trial.
"""

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table, copy_into
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import count_options, is_eligible, operation_of
from flowshop.heuristics.evaluation.queue_rows import put, row_of, slot_of, take
from flowshop.heuristics.evaluation.queues import Timing
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.queue_moves import any_machine
from flowshop.heuristics.operators.rng import allowance, below, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record
from flowshop.heuristics.search.cooling import Cooling, cool

MOVES = 100
"""Moves in one iteration."""


class QueueAnnealing(Struct):
    timing: Timing
    cooling: Cooling
    tiebreak: float
    """The weight of the sum of completions, which tells schedules of equal cost apart."""
    kept: Order
    """The queues before the move, with their `start` and `machine` of each operation."""
    start: Costs
    machine: Table
    changed: Order
    """By machine: whether the move has touched it."""


def new_queue_annealing(timing: Timing, cooling: Cooling, tiebreak: float) -> QueueAnnealing:
    line = timing.line
    return QueueAnnealing(
        timing=timing,
        cooling=cooling,
        tiebreak=tiebreak,
        kept=np.zeros(line.machines * (line.jobs + 1), np.int32),
        start=timing.start.copy(),
        machine=timing.machine.copy(),
        changed=np.zeros(line.machines, np.int32),
    )


@compiled
def anneal_queues(search: Search, rows: Order, state: QueueAnnealing) -> None:
    line = state.timing.line
    cost = cost_of(search, rows, int64(0))
    energy, timed = _energy(state, cost), line.machines
    copy_into(state.kept, rows)
    _keep_times(state)
    while proceed(search):
        cool(search, state.cooling)
        for _ in range(MOVES):
            first = line.first_machine[_move(search, rows, state)]
            cost = cost_of(search, rows, min(first, timed))
            trial = _energy(state, cost)
            if cost < search.best_cost:
                record(search, rows, cost)
            accepted = cost < INFINITE and trial <= energy + allowance(
                search, state.cooling.temperature
            )
            if accepted:
                energy = trial
                _keep_times(state)
            timed = line.machines if accepted else first
            _settle(state, rows if accepted else state.kept, state.kept if accepted else rows)


@inlined
def _energy(state: QueueAnnealing, cost: int) -> float:
    total = 0
    for end in state.timing.completion:
        total += end
    return cost + state.tiebreak * total


@inlined
def _keep_times(state: QueueAnnealing) -> None:
    copy_into(state.start, state.timing.start)
    copy_into(state.machine, state.timing.machine)


@inlined
def _settle(state: QueueAnnealing, source: Order, target: Order) -> None:
    """Copy the rows that a move has touched."""
    line = state.timing.line
    for machine in range(line.machines):
        if state.changed[machine]:
            state.changed[machine], row = 0, row_of(line, machine)
            stop = row + 1 + max(source[row], target[row])
            copy_into(target[row:stop], source[row:stop])


@bare
def _move(search: Search, rows: Order, state: QueueAnnealing) -> int:
    """Make a random move, and return the first stage that it may have changed."""
    line = state.timing.line
    job, pivot = divmod(int64(line.operations[below(search, len(line.operations))]), line.stages)
    partner = _partner(search, rows, state, job, pivot)
    first = pivot if uniform(search) < 0.5 else 0
    stop = pivot + 1 if uniform(search) < 0.5 else line.stages
    exchange, side = uniform(search) < 0.5, below(search, 2)
    reassign = uniform(search) ** 2
    shift = state.start[operation_of(line, partner, pivot)]
    shift -= state.start[operation_of(line, job, pivot)]
    for stage in range(first, stop):
        own, other = operation_of(line, job, stage), operation_of(line, partner, stage)
        moves, answers = count_options(line, own) > 0, count_options(line, other) > 0
        home, away = int64(state.machine[own]), int64(state.machine[other])
        if moves and answers and job != partner:
            shift = state.start[other] - state.start[own]
            fits = is_eligible(line, job, away) and is_eligible(line, partner, home)
            if exchange and fits and (stage == pivot or uniform(search) >= reassign):
                here = slot_of(rows, row_of(line, home), job)
                there = slot_of(rows, row_of(line, away), partner)
                rows[here], rows[there] = partner, job
                state.changed[home] = state.changed[away] = 1
                continue
        if moves:
            target = away if stage == pivot and is_eligible(line, job, away) else home
            if uniform(search) < reassign:
                target = any_machine(search, line, own)
            _relocate(rows, state, job, home, target, state.start[own] + shift + side)
        if exchange and answers and job != partner:
            target = any_machine(search, line, other) if uniform(search) < reassign else away
            _relocate(rows, state, partner, away, target, state.start[other] - shift + side)
    return first


@inlined
def _partner(search: Search, rows: Order, state: QueueAnnealing, job: int, stage: int) -> int:
    """A job at the same stage, mostly one that starts at about the same time."""
    line, operation = state.timing.line, operation_of(state.timing.line, job, stage)
    machine = any_machine(search, line, operation)
    row = row_of(line, machine)
    if not rows[row]:
        return job
    if uniform(search) < 0.2:
        return int64(rows[row + 1 + below(search, int64(rows[row]))])
    slot = _slot_at(rows, state, machine, state.start[operation]) + below(search, 5) - 2
    return int64(rows[min(max(slot, row + 1), row + rows[row])])


@bare
def _slot_at(rows: Order, state: QueueAnnealing, machine: int, time: int) -> int:
    """The slot behind the jobs that start before this time."""
    line = state.timing.line
    row, stage = row_of(line, machine), line.stage_of[machine]
    slot = row + 1
    while slot <= row + rows[row] and state.start[operation_of(line, rows[slot], stage)] < time:
        slot += 1
    return slot


@bare
def _relocate(
    rows: Order, state: QueueAnnealing, job: int, home: int, target: int, time: int
) -> None:
    line = state.timing.line
    take(rows, row_of(line, home), slot_of(rows, row_of(line, home), job))
    put(rows, row_of(line, target), _slot_at(rows, state, target, time), job)
    state.changed[home] = state.changed[target] = 1
