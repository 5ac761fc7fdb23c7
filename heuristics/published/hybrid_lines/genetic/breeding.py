"""Two children from two parents, in the three representations that begin with a job order."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order, copy_into
from flowshop.heuristics.evaluation.decoders.jobwise import MACHINE, cost, new_decoder
from flowshop.heuristics.evaluation.decoders.rule_names import rule_set
from flowshop.heuristics.evaluation.line import Line, count_options, line_of
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.queue_moves import any_machine
from flowshop.heuristics.operators.recombination import Population, population_of
from flowshop.heuristics.operators.rng import below, uniform
from flowshop.heuristics.operators.search import Search
from flowshop.heuristics.published.hybrid_lines.genetic.population import (
    SELECTIONS,
    first_genomes,
    select,
)
from flowshop.heuristics.published.hybrid_lines.order_operators import (
    CROSSOVERS,
    MUTATIONS,
    UNIFORM,
    cross,
    mutate,
)
from flowshop.heuristics.runtime.run import Run

ONE_RULE, RULE_BY_JOB, MACHINES = range(3)
"""The representations. With `MACHINES`, a last gene is the rule that they are compared with."""


class Breeder(Struct):
    line: Line
    representation: int
    rules: Order
    selection: int
    crossover: int
    crossover_rate: float
    mutation: int
    mutation_rate: float
    rule_rate: float
    children: Order
    marks: Order


def populate(
    run: Run,
    *,
    population: int,
    rules: str,
    selection: str,
    crossover: str,
    crossover_rate: float,
    mutation: str,
    mutation_rate: float,
    rule_rate: float,
    representation: int = ONE_RULE,
) -> tuple[Population, Breeder]:
    """A first population, and the way to breed from it."""
    line, numbers = line_of(run.instance, run.criterion), rule_set(rules)
    genomes = first_genomes(run, line, numbers, population)
    if representation == RULE_BY_JOB:
        genes = np.repeat(genomes[:, -1:], line.jobs, axis=1)
        drawn = genes[max(population // 4, len(numbers)) :]
        drawn[:] = np.random.default_rng(run.seed).choice(numbers, drawn.shape)
        genomes = np.hstack([genomes[:, :-1], genes])
    elif representation == MACHINES:
        genes = machines_of(line, genomes) + MACHINE
        genomes = np.hstack([genomes[:, :-1], genes, genomes[:, -1:]])
    return population_of(genomes), Breeder(
        line=line,
        representation=representation,
        rules=np.array(numbers, np.int32),
        selection=SELECTIONS.index(selection),
        crossover=CROSSOVERS.index(crossover),
        crossover_rate=crossover_rate,
        mutation=MUTATIONS.index(mutation),
        mutation_rate=mutation_rate,
        rule_rate=rule_rate,
        children=np.zeros((2, genomes.shape[1]), np.int32),
        marks=np.zeros((2, line.jobs), np.int32),
    )


def machines_of(line: Line, genomes: Order) -> Order:
    """By genome and operation: the machine, or −1 where the stage is skipped."""
    decoder, machines = new_decoder(line), []
    for genome in genomes:
        cost(decoder, genome, line.jobs)
        machines.append(decoder.machine.copy())
    return np.array(machines)


@bare
def breed(search: Search, breeder: Breeder, parents: Population) -> None:
    """Select, cross and mutate. The result is in `breeder.children`."""
    line, children, selection = breeder.line, breeder.children, breeder.selection
    one, other = select(search, parents, selection), select(search, parents, selection)
    for row in range(2):
        copy_into(children[row], parents.genomes[other if row else one])
    crossing = uniform(search) < breeder.crossover_rate
    if crossing:
        mother, father = parents.genomes[one], parents.genomes[other]
        cross(search, line, breeder.crossover, mother, father, children, breeder.marks)
    for row in range(2):
        if crossing:
            _inherit(search, breeder, row, parents.genomes[one if row else other])
        mutate(search, line, breeder.mutation, breeder.mutation_rate, children[row])
        _mutate_genes(search, breeder, row)


@inlined
def _inherit(search: Search, breeder: Breeder, row: int, donor: Order) -> None:
    """Genes go with their job. A single rule stays, but for a coin in the uniform crossover."""
    jobs, child, kind = breeder.line.jobs, breeder.children[row], breeder.representation
    width = breeder.line.stages if kind == MACHINES else int(kind == RULE_BY_JOB)
    for gene in range(jobs * width):
        if breeder.marks[row, gene // width]:
            child[jobs + gene] = donor[jobs + gene]
    if kind != RULE_BY_JOB and breeder.crossover == UNIFORM and uniform(search) < 0.5:
        child[-1] = donor[-1]


@inlined
def _mutate_genes(search: Search, breeder: Breeder, row: int) -> None:
    line, rules, child = breeder.line, breeder.rules, breeder.children[row]
    first = line.jobs if breeder.representation == RULE_BY_JOB else len(child) - 1
    for gene in range(first, len(child)):
        if uniform(search) < breeder.rule_rate:
            rule = rules[below(search, len(rules) - 1)]
            child[gene] = rules[-1] if rule == child[gene] else rule
    for job in range(line.jobs if breeder.representation == MACHINES else 0):
        pending = uniform(search) < breeder.mutation_rate
        while pending:
            operation = job * line.stages + below(search, line.stages)
            if count_options(line, operation):
                child[line.jobs + operation] = MACHINE + any_machine(search, line, operation)
                pending = False
