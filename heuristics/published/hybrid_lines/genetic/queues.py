"""The genetic algorithms on the queues of all machines."""

from typing import Any

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into
from flowshop.heuristics.evaluation.decoders.rule_names import rule_set
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, line_of, operation_of, ready_time
from flowshop.heuristics.evaluation.queue_rows import row_of, rows_of_order
from flowshop.heuristics.evaluation.queues import queue_kernels
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.queue_moves import any_machine, shift_operation
from flowshop.heuristics.operators.recombination import Population, population_of, price_population
from flowshop.heuristics.operators.rng import below, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed
from flowshop.heuristics.published.hybrid_lines.genetic.breeding import machines_of
from flowshop.heuristics.published.hybrid_lines.genetic.population import (
    SELECTIONS,
    first_genomes,
    replace_worst,
    select,
)
from flowshop.heuristics.published.hybrid_lines.genetic.steady_state import steady_state
from flowshop.heuristics.runtime.run import Run


class _Mating(Struct):
    line: Line
    selection: int
    crossover_rate: float
    mutation_rate: float
    feasible_crossover: int
    feasible_mutation: int
    parents: Order
    scratch: Costs


def ega(run: Run, **settings: Any) -> None:
    """5.5: a steady-state algorithm that can reach every schedule."""
    line = line_of(run.instance, run.criterion)
    genomes = first_genomes(run, line, rule_set(settings["rules"]), settings["population"])
    _evolve_queues(run, line, genomes, settings)


def mga(run: Run, **settings: Any) -> None:
    """7.1: `sga` for half of the time, and then `ega` on the same population."""
    line = line_of(run.instance, run.criterion)
    genomes = steady_state(run.phase(budget=run.budget.share(0.5)), **settings)
    _evolve_queues(run, line, genomes, settings | {"crossover": "feasible", "mutation": "feasible"})


def _evolve_queues(run: Run, line: Line, genomes: Order, settings: dict[str, Any]) -> None:
    if run.finished:
        return
    pairs = zip(genomes, machines_of(line, genomes), strict=True)
    members = population_of(np.array([rows_of_order(line, *pair) for pair in pairs]))
    mating = _Mating(
        line=line,
        selection=SELECTIONS.index(settings["selection"]),
        crossover_rate=settings["crossover_rate"],
        mutation_rate=settings["mutation_rate"],
        feasible_crossover=int(settings["crossover"] == "feasible"),
        feasible_mutation=int(settings["mutation"] == "feasible"),
        parents=members.genomes[:2].copy(),
        scratch=np.zeros(len(line.next_operation) + line.jobs + 3 * line.machines, np.int64),
    )
    launch(run, queue_kernels(run.instance, line), _evolve, members.genomes[0], members, mating)


@compiled
def _evolve(search: Search, child: Order, members: Population, mating: _Mating) -> None:
    price_population(search, members, 0)
    while proceed(search):
        for row in range(2):
            parent = select(search, members, mating.selection)
            copy_into(mating.parents[row], members.genomes[parent])
        crossing = uniform(search) < mating.crossover_rate
        for row in range(2):
            if not (crossing and _cross(search, mating, child)):
                copy_into(child, mating.parents[row])
            _mutate(search, mating, child)
            replace_worst(search, members, child, cost_of(search, child, 0), INFINITE)


@bare
def _cross(search: Search, mating: _Mating, child: Order) -> bool:
    """5.5.1: in turn, a random operation that heads a queue of either parent joins the child's.

    The feasible crossover takes only an operation whose job has passed its earlier stages, and
    whose predecessors are complete. Returns whether the child is feasible.
    """
    line, scratch, feasible = mating.line, mating.scratch, mating.feasible_crossover > 0
    operations = line.jobs * line.stages
    for k in range(len(scratch)):
        scratch[k] = 0
    choices, heads = scratch[: line.machines], scratch[line.machines :]
    # By operation, and then for the end of each job: 0 once it is reached, and −1 once it is taken.
    state = scratch[3 * line.machines :]
    for operation in line.operations:
        state[line.next_operation[operation]] = INFINITE
    for slot in range(len(child)):
        child[slot] = 0
    for _ in line.operations:
        side, count = below(search, 2), 0
        rows, own = mating.parents[side], heads[side * line.machines :]
        for machine in range(line.machines):
            operation = _head(line, rows, machine, own, state)
            waits = operation >= 0 and feasible and state[operation] == INFINITE
            if operation >= 0 and feasible and not waits:
                waits = ready_time(line, operation // line.stages, state[operations:]) == INFINITE
            if operation >= 0 and not waits:
                choices[count] = machine
                count += 1
        machine = choices[below(search, count)]
        operation, row = _head(line, rows, machine, own, state), row_of(line, machine)
        child[row] += 1
        child[row + child[row]] = operation // line.stages
        onward = line.next_operation[operation]
        state[operation], state[onward] = -1, min(state[onward], 0)
    return feasible or cost_of(search, child, 0) < INFINITE


@inlined
def _head(line: Line, rows: Order, machine: int, heads: Costs, state: Costs) -> int:
    """The first operation of a queue that is not yet taken, or −1."""
    row = row_of(line, machine)
    while heads[machine] < rows[row]:
        job = rows[row + 1 + heads[machine]]
        operation = int64(operation_of(line, job, line.stage_of[machine]))
        if state[operation] >= 0:
            return operation
        heads[machine] += 1
    return -1


@bare
def _mutate(search: Search, mating: _Mating, rows: Order) -> None:
    """5.5.2: at the rate of mutation, each machine moves one of its operations at random."""
    line, rate, feasible = mating.line, mating.mutation_rate, mating.feasible_mutation > 0
    for machine in range(line.machines):
        row = row_of(line, machine)
        if rows[row] and uniform(search) < rate:
            slot = row + 1 + below(search, int64(rows[row]))
            operation = operation_of(line, rows[slot], line.stage_of[machine])
            target = any_machine(search, line, operation)
            shift_operation(search, line, rows, machine, slot, target, feasible)
