"""Iterated local search and iterated greedy on job orders: Urlings (2010), 6.3 and 6.4.

A temperature is relative here: an order that is worse by that share is accepted one time in e.
"""

from typing import NamedTuple

from flowshop.heuristics.evaluation.arrays import Order, copy_into
from flowshop.heuristics.evaluation.decoders.jobwise import jobwise_kernels
from flowshop.heuristics.evaluation.decoders.rule_names import rule_number
from flowshop.heuristics.evaluation.line import Line, line_of
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.construction import start_order
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.perturbation import destroy_and_rebuild
from flowshop.heuristics.operators.rng import accept, below
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record
from flowshop.heuristics.published.hybrid_lines.local.insertion import reverse_search
from flowshop.heuristics.published.hybrid_lines.neh import neh_genomes
from flowshop.heuristics.published.hybrid_lines.order_operators import swap_with_next
from flowshop.heuristics.runtime.run import Run


class _Perturbation(NamedTuple):
    swaps: int
    removed: int
    temperature: float
    back: int
    ahead: int


def ils(run: Run, *, rule: str, swaps: int, temperature: float) -> None:
    """Algorithm 4: swap random neighbours, and search all insertions."""
    jobs = run.instance.num_jobs
    _iterate_from_neh(run, rule, _Perturbation(swaps, 0, temperature, jobs, jobs))


def ig(run: Run, *, rule: str, removed: int, temperature: float, back: int, ahead: int) -> None:
    """Algorithm 5: remove jobs, put each back at its best place, and search near insertions."""
    _iterate_from_neh(run, rule, _Perturbation(0, removed, temperature, back, ahead))


def _iterate_from_neh(run: Run, rule: str, settings: _Perturbation) -> None:
    line, number = line_of(run.instance, run.criterion), rule_number(rule, "parameter rule")
    kernels = jobwise_kernels(run.instance, line, number)
    order = start_order(run, kernels, lambda *_: neh_genomes(run, line, [number])[0][:-1])
    launch(run, kernels, _iterate, order, line, settings)


@compiled
def _iterate(search: Search, current: Order, line: Line, settings: _Perturbation) -> None:
    current_cost = _descend(search, line, current, settings)
    trial = current.copy()
    while proceed(search):
        copy_into(trial, current)
        for _ in range(settings.swaps):
            swap_with_next(line, trial, below(search, line.jobs - 1))
        if settings.removed:
            destroy_and_rebuild(search, trial, settings.removed)
        cost = _descend(search, line, trial, settings)
        if accept(search, cost, current_cost, settings.temperature * current_cost):
            current, trial, current_cost = trial, current, cost


@inlined
def _descend(search: Search, line: Line, order: Order, settings: _Perturbation) -> int:
    """Swaps of neighbours come first, as 6.1 finds that they shorten the search of insertions."""
    cost = cost_of(search, order, line.jobs)
    for back, ahead in (1, 0), (settings.back, settings.ahead):
        cost = reverse_search(search, line, order, cost, back, ahead)
    record(search, order, cost)
    return cost
