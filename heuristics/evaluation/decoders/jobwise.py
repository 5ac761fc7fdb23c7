"""From a job order to a schedule: each job in turn passes through all its stages.

A genome is an order followed by its genes, which decide the machines. Their number tells the
representation (Urlings 2010, section 4.3): none for the decoder's own rule, one rule for all jobs,
a rule for each job, or a gene for each operation. The gene `MACHINE` + k stands for machine k.

Under a single rule, the jobs that an order shares with the start of the last one are not timed
again, which is the acceleration of section 6.1.
"""

from functools import partial

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table, move_block
from flowshop.heuristics.evaluation.decoders.rule_names import AB, EPNS, FM
from flowshop.heuristics.evaluation.decoders.rules import Machines, choose, idle_machines, run_on
from flowshop.heuristics.evaluation.kernels import INFINITE, Kernels
from flowshop.heuristics.evaluation.line import CAPABILITY as CORE
from flowshop.heuristics.evaluation.line import Line, count_options, operation_of, ready_time
from flowshop.heuristics.evaluation.measures import add_completion, new_measures, weigh
from flowshop.heuristics.evaluation.precedence import open_places, respects
from flowshop.heuristics.evaluation.queue_rows import rows_of_order, schedule_of
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.measures import MEASURE_COUNT
from flowshop.instances.schedules.schedule import Schedule

CAPABILITY = CORE.in_flows("permutation", "free")
MACHINE = 10


class Decoder(Struct):
    """After `cost`, it holds the schedule of that order."""

    machines: Machines
    rule: int
    reach: int
    """How many places an insertion tries, from the last that is open."""
    timed: Order
    """The jobs that are placed, of which there are `known`."""
    known: int = 0
    timed_by: int = 0
    """The one rule that placed them, or 0."""
    machine: Order
    """By operation, and -1 where the stage is skipped."""
    was_free: Costs
    """By operation: the state of its machine before it, with `was_last`."""
    was_last: Table
    completion: Costs
    """By job, and 0 while it is not placed."""
    measures: Costs
    """By number of jobs placed."""


def new_decoder(line: Line, rule: int = EPNS, reach: int = INFINITE) -> Decoder:
    operations = line.jobs * line.stages
    return Decoder(
        machines=idle_machines(line),
        rule=rule,
        reach=reach,
        timed=np.zeros(line.jobs, np.int32),
        machine=np.full(operations, -1, np.int32),
        was_free=np.zeros(operations, np.int64),
        was_last=np.zeros(operations, np.uint32),
        completion=np.zeros(line.jobs, np.int64),
        measures=new_measures(line.jobs + 1),
    )


def jobwise_kernels(
    instance: Instance, line: Line, rule: int = EPNS, reach: int = INFINITE
) -> Kernels:
    """Kernels for genomes, and for plain orders under a rule."""
    CAPABILITY.require("The decoder", instance)
    return Kernels(
        data=partial(new_decoder, line, rule, reach),
        schedule=partial(decode, instance, line, rule=rule),
        cost=cost,
        insertions=insertions,
    )


def decode(instance: Instance, line: Line, genome: Order, rule: int = EPNS) -> Schedule:
    decoder = new_decoder(line, rule)
    cost(decoder, genome, line.jobs)
    rows = rows_of_order(line, genome, decoder.machine)
    return schedule_of(instance, rows, genome[: line.jobs].tolist())


@compiled
def cost(decoder: Decoder, genome: Order, count: int) -> int:
    if not respects(decoder.machines.line.precedence, genome, int64(0), count):
        return INFINITE
    return _cost_within(decoder, genome, count, int64(INFINITE))


@compiled
def insertions(
    decoder: Decoder, genome: Order, count: int, size: int, cutoff: int, costs: Costs
) -> None:
    at = rest = count - size
    for place in range(rest + 1):
        costs[place] = INFINITE
    first, stop = open_places(decoder.machines.line.precedence, genome, count, size)
    for place in range(stop - 1, max(first, stop - decoder.reach) - 1, -1):
        move_block(genome, at, place, size)
        at = place
        costs[place] = _cost_within(decoder, genome, count, cutoff)
        cutoff = min(cutoff, costs[place])
    move_block(genome, at, rest, size)


@bare
def _cost_within(decoder: Decoder, genome: Order, count: int, cutoff: int) -> int:
    machines, line, measures = decoder.machines, decoder.machines.line, decoder.measures
    genes = len(genome) - line.jobs
    rule = decoder.rule if genes <= 0 else genome[line.jobs] if genes == 1 else 0
    _rewind(decoder, _reusable(decoder, genome, count, rule))
    decoder.timed_by = rule
    for position in range(decoder.known, count):
        job, later = uint64(genome[position]), genome[position + 1 : count]
        if weigh(line.factors, measures[position]) > cutoff:
            return INFINITE
        arrival, so_far = ready_time(line, job, decoder.completion), measures[position + 1]
        for measure in range(MEASURE_COUNT):
            so_far[measure] = measures[position, measure]
        for stage in range(line.stages):
            operation = operation_of(line, job, stage)
            if not count_options(line, operation):
                continue
            gene = rule or genome[line.jobs + int64(job if genes == line.jobs else operation)]
            machine = uint64(
                gene - MACHINE
                if gene >= MACHINE
                else choose(machines, gene, job, stage, arrival, later)
            )
            decoder.machine[operation] = machine
            decoder.was_free[operation] = machines.free[machine]
            decoder.was_last[operation] = machines.last[machine]
            arrival = run_on(machines, machine, job, arrival, so_far)
        add_completion(line, so_far, job, arrival)
        decoder.completion[job], decoder.timed[position] = arrival, job
        decoder.known = position + 1
    return weigh(line.factors, measures[count])


@inlined
def _reusable(decoder: Decoder, order: Order, count: int, rule: int) -> int:
    """How many jobs at the start keep their machines and times."""
    if rule == 0 or rule == AB or rule != decoder.timed_by:
        return 0
    line, same = decoder.machines.line, 0
    while same < min(count, decoder.known) and decoder.timed[same] == order[same]:
        same += 1
    kept = same
    # The last visitor of each stage looked ahead to a job that may now be another.
    for stage in range(line.stages if rule >= FM else 0):
        last = same - 1
        while last >= 0 and not count_options(line, operation_of(line, order[last], stage)):
            last -= 1
        if last >= 0:
            kept = min(kept, last)
    return kept


@inlined
def _rewind(decoder: Decoder, count: int) -> None:
    """Take jobs out until `count` are left."""
    machines, line = decoder.machines, decoder.machines.line
    for position in range(decoder.known - 1, count - 1, -1):
        job = uint64(decoder.timed[position])
        decoder.completion[job] = 0
        for stage in range(line.stages):
            operation = operation_of(line, job, stage)
            machine = decoder.machine[operation]
            if machine >= 0:
                machines.free[machine] = decoder.was_free[operation]
                machines.last[machine] = decoder.was_last[operation]
    decoder.known = count
