"""The genetic algorithms on the queues of all machines."""

from typing import Any, NamedTuple

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into
from flowshop.heuristics.evaluation.decoders.rule_names import rule_set
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, line_of, operation_of, ready_time
from flowshop.heuristics.evaluation.queue_rows import row_of, rows_of_order
from flowshop.heuristics.evaluation.queues import queue_kernels
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.queue_moves import any_machine, shift_operation
from flowshop.heuristics.operators.recombination import price_population
from flowshop.heuristics.operators.rng import below, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed
from flowshop.heuristics.published.hybrid_lines.genetic.breeding import machines_of
from flowshop.heuristics.published.hybrid_lines.genetic.population import (
    Population,
    first_genomes,
    population_of,
    replace_worst,
    select,
)
from flowshop.heuristics.published.hybrid_lines.genetic.steady_state import steady_state
from flowshop.heuristics.runtime.run import Run


class _Rates(NamedTuple):
    crossover: float
    mutation: float
    feasible_crossover: bool
    feasible_mutation: bool


def ega(
    run: Run,
    *,
    population: int,
    rules: str,
    selection: str,
    crossover: str,
    crossover_rate: float,
    mutation: str,
    mutation_rate: float,
) -> None:
    """5.5: a steady-state algorithm that can reach every schedule."""
    line = line_of(run.instance, run.criterion)
    genomes = first_genomes(run, line, rule_set(rules), population)
    rates = _Rates(crossover_rate, mutation_rate, crossover == "feasible", mutation == "feasible")
    _evolve_queues(run, line, genomes, selection, rates)


def mga(run: Run, **settings: Any) -> None:
    """7.1: `sga` for half of the time, and then `ega` on the same population."""
    line = line_of(run.instance, run.criterion)
    genomes = steady_state(run.phase(budget=run.budget.share(0.5)), line, **settings)
    rates = _Rates(settings["crossover_rate"], settings["mutation_rate"], True, True)
    _evolve_queues(run, line, genomes, settings["selection"], rates)


def _evolve_queues(run: Run, line: Line, genomes: Order, selection: str, rates: _Rates) -> None:
    if run.finished:
        return
    pairs = zip(genomes, machines_of(line, genomes), strict=True)
    members = population_of(np.array([rows_of_order(line, *pair) for pair in pairs]), selection)
    parents, scratch = (
        members.genomes[:2].copy(),
        np.zeros(len(line.next_operation) + line.jobs + 3 * line.machines, np.int64),
    )
    kernels = queue_kernels(run.instance, line)
    launch(run, kernels, _evolve, parents[0], line, members, rates, parents, scratch)


@compiled
def _evolve(
    search: Search,
    child: Order,
    line: Line,
    members: Population,
    rates: _Rates,
    parents: Order,
    scratch: Costs,
) -> None:
    price_population(search, members.genomes, members.costs, 0)
    while proceed(search):
        for row in range(2):
            copy_into(parents[row], members.genomes[select(search, members)])
        crossing = uniform(search) < rates.crossover
        for row in range(2):
            if crossing:
                _cross(search, line, parents, child, rates.feasible_crossover, scratch)
            if not crossing or (
                not rates.feasible_crossover and cost_of(search, child, 0) == INFINITE
            ):
                copy_into(child, parents[row])
            _mutate(search, line, child, rates.mutation, rates.feasible_mutation)
            replace_worst(search, members, child, cost_of(search, child, 0), INFINITE)


@bare
def _cross(
    search: Search, line: Line, parents: Order, child: Order, feasible: bool, scratch: Costs
) -> None:
    """5.5.1: in turn, a random operation that heads a queue of either parent joins the child's.

    If `feasible`, only an operation is taken whose job has passed its earlier stages, and whose
    predecessors are complete.
    """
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
        rows, own = parents[side], heads[side * line.machines :]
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
        state[operation], state[line.next_operation[operation]] = (
            -1,
            min(state[line.next_operation[operation]], 0),
        )


@inlined
def _head(line: Line, rows: Order, machine: int, heads: Costs, state: Costs) -> int:
    """The first operation of a queue that is not yet taken, or −1."""
    row = row_of(line, machine)
    while heads[machine] < rows[row]:
        operation = int64(
            operation_of(line, rows[row + 1 + heads[machine]], line.stage_of[machine])
        )
        if state[operation] >= 0:
            return operation
        heads[machine] += 1
    return -1


@bare
def _mutate(search: Search, line: Line, rows: Order, rate: float, feasible: bool) -> None:
    """5.5.2: each machine moves one of its operations at random, with this probability."""
    for machine in range(line.machines):
        row = row_of(line, machine)
        if rows[row] and uniform(search) < rate:
            slot = row + 1 + below(search, int64(rows[row]))
            target = any_machine(
                search, line, operation_of(line, rows[slot], line.stage_of[machine])
            )
            shift_operation(search, line, rows, machine, slot, target, feasible)
