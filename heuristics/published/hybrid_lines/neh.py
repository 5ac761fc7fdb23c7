"""NEH for hybrid lines: Urlings (2010), section 4.5."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.evaluation.arrays import Order, copy_into, move
from flowshop.heuristics.evaluation.decoders.jobwise import jobwise_kernels
from flowshop.heuristics.evaluation.decoders.rule_names import ALL, EPNS, STRONGEST, rule_set
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, line_of
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.construction import insert_in_turn
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.search import Search, cost_of, overdue, record
from flowshop.heuristics.operators.sorting import by_rising
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.schedules.orders import respecting

_START_SHARE, _SHORTEST_START, _LONGEST_START = 0.05, 0.05, 1.0
"""A start plans with this share of the time limit, but within these seconds. Set by hand."""
_PACE = 1e8
"""A step times an operation on one machine. This many take about a second."""


def neh(run: Run, *, rules: str, assignment: str, order: str) -> None:
    """Insert each job at its best place: once for each rule, or choosing a rule for each job."""
    line, numbers = line_of(run.instance, run.criterion), rule_set(rules)
    if assignment == "all":
        neh_genomes(run, line, numbers, order)
        return
    jobs = insertion_order(run.instance, line, order)
    genome = np.append(jobs, [numbers[0]] * line.jobs).astype(np.int32)
    kernels, reach = jobwise_kernels(run.instance, line), int(assignment == "job3")
    launch(run, kernels, _insert_with_rules, genome, np.array(numbers, np.int32), reach)
    _complete(run, line, jobs, numbers[0])


def neh_start(run: Run) -> None:
    """`neh` as the start of another method, which needs most of the time for itself.

    One rule takes cubic time, so a larger line gets fewer rules, and at last only the insertions
    near the end of the order. The clock has no say in this, so that a run repeats.
    """
    line = line_of(run.instance, run.criterion)
    steps = _PACE * min(max(_START_SHARE * run.budget.seconds, _SHORTEST_START), _LONGEST_START)
    runs = steps / (len(line.options) * line.jobs**2 / 6)
    if runs < 1:
        reach = 1 + int(math.sqrt(steps / len(line.options)))
        kernels = jobwise_kernels(run.instance, line, EPNS, reach)
        insert_in_turn(run, kernels, insertion_order(run.instance, line, "ready"))
    else:
        # Rules that look ahead cost several plain runs, and the last looks at all later jobs.
        rules = ALL if runs > 20 + line.jobs else STRONGEST if runs > 10 else [EPNS]
        neh_genomes(run, line, rules)


def neh_genomes(run: Run, line: Line, rules: Iterable[int], order: str = "prsuc") -> list[Order]:
    """NEH's order under each rule, followed by that rule. Once time is up, no more are begun."""
    jobs, genomes = insertion_order(run.instance, line, order), []
    for rule in rules:
        found = insert_in_turn(run, jobwise_kernels(run.instance, line, rule), jobs)
        genomes.append(np.append(_complete(run, line, found, rule), rule).astype(np.int32))
        if run.budget.overdue:
            break
    return genomes


def mean_times(instance: Instance) -> NDArray[np.float64]:
    """By job and stage: the mean time over the eligible machines, and 0 if there are none."""
    data = scaled_of(instance)
    totals = data.by_stage(np.add, np.maximum(data.processing, 0))
    return totals / np.maximum(data.by_stage(np.add, data.eligible.astype(np.int64)), 1)


def insertion_order(instance: Instance, line: Line, kind: str = "prsuc") -> Order:
    """By falling total of mean times. With "ready", a job waits for those that it comes after,
    and with "prsuc", the jobs with the most predecessors and successors are first."""
    totals = mean_times(instance).sum(axis=1)
    if kind == "ready":
        return by_rising(instance, -totals)
    links = np.zeros(line.jobs, np.int64)
    if kind == "prsuc" and line.precedence.links:
        bits = line.precedence.followers.astype("<i8").view(np.uint8)
        follows = np.unpackbits(bits, axis=1, count=line.jobs, bitorder="little")
        links = follows.sum(axis=0, dtype=np.int64) + follows.sum(axis=1, dtype=np.int64)
    return np.lexsort((-totals, -links)).astype(np.int32)


def _complete(run: Run, line: Line, order: Order, rule: int) -> Order:
    """Jobs that were only appended, as time ran out, may be before those that they come after."""
    if not run.budget.overdue or not line.precedence.links:
        return order
    order = np.array(respecting(order.tolist(), run.data.after), np.int32)
    run.offer(jobwise_kernels(run.instance, line, rule).schedule(order))
    return order


@compiled
def _insert_with_rules(search: Search, genome: Order, rules: Order, reach: int) -> None:
    """Try each place with each rule for the new job, and for the jobs within `reach` of it."""
    jobs = len(genome) // 2
    trial, best = genome.copy(), genome.copy()
    for count in range(1, jobs + 1):
        least = INFINITE
        for place in range(count):
            copy_into(trial, genome)
            move(trial, count - 1, place)
            near = trial[max(place - reach, 0) : min(place + reach + 1, count)]
            for combination in range(len(rules) ** len(near)):
                if overdue(search):
                    record(search, genome, cost_of(search, genome, jobs))
                    return
                for job in near:
                    combination, choice = divmod(combination, len(rules))
                    trial[jobs + job] = rules[choice]
                cost = cost_of(search, trial, count)
                if cost < least:
                    least = cost
                    copy_into(best, trial)
        copy_into(genome, best)
    record(search, genome, least)
