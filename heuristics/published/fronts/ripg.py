"""Restarted iterated Pareto greedy: Urlings (2010), section 8.4.2.

The thesis does not say how a solution is selected. The rule here is a reconstruction after
Minella, Ruiz and Ciavotta (2011): the greatest crowding distance, divided by one more than the
times that the solution was selected before.
"""

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into, move, position_of
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, line_of
from flowshop.heuristics.jit.decorators import bare, compiled
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.insertion import destroy
from flowshop.heuristics.operators.pareto.archive import Archive, admit, new_archive, value_at
from flowshop.heuristics.operators.pareto.codings import order_coding
from flowshop.heuristics.operators.pareto.scoring import Scoring, search_front
from flowshop.heuristics.operators.rng import below, shuffle
from flowshop.heuristics.operators.search import Search, cost_of, proceed, stopped
from flowshop.heuristics.operators.sorting import by_rising
from flowshop.heuristics.published.constructive.improvement import rz_seeds
from flowshop.heuristics.published.hybrid_lines.neh import mean_times
from flowshop.heuristics.published.hybrid_lines.order_operators import SHIFT, mutate
from flowshop.heuristics.runtime.frontier import Frontier
from flowshop.heuristics.runtime.run import Run

_RANDOM_STARTS = 100
_MOST_SEEDS = 50  # Set by hand.
_BOTH = 2


class Sets(Struct):
    """The thesis's global set is the archive of `scoring`, which sees every whole order."""

    scoring: Scoring
    line: Line
    working: Archive
    partial: Archive
    """The orders of the greedy phase before and after one more job is inserted, with `grown`."""
    grown: Archive
    seeds: Order
    """The first working set. If there are none, NEH and RZ make it."""
    neh_list: Order
    rz_seeds: Order
    by_neh: Costs
    """By objective: whether its first solution is NEH's, and not RZ's."""
    focus: int = _BOTH
    """The objective by which orders are kept: 0, 1 or both."""


def ripg(run: Run, frontier: Frontier, *, removed: int, reach: int, restart: int | None) -> None:
    """Start from NEH for the makespan, and from RZ for any other objective."""
    patience = 2 * run.instance.num_jobs if restart is None else restart or INFINITE
    _launch(run.phase(threads=1), frontier, [], removed, reach, patience)


def resume_greedily(run: Run, frontier: Frontier) -> None:
    """The same loop on all threads, from those points of the frontier that have a job order.
    Its settings were set by hand."""
    points = frontier.points[:: 1 + len(frontier.points) // _MOST_SEEDS]
    seeds = [order for point in points if (order := point.schedule().sequence) is not None]
    _launch(run, frontier, seeds, 5, 5, run.instance.num_jobs**2 // 4)


def _launch(run: Run, frontier: Frontier, seeds: list[list[int]], *settings: int) -> None:
    instance, jobs = run.instance, run.instance.num_jobs
    neh_list = by_rising(instance, -mean_times(instance).sum(axis=1))
    sorted_orders = np.array(list(rz_seeds(instance)))

    def state(scoring: Scoring, _: Struct) -> Sets:
        return Sets(
            scoring=scoring,
            line=line_of(instance, run.criterion),
            working=new_archive(jobs),
            partial=new_archive(jobs),
            grown=new_archive(jobs),
            seeds=np.array(seeds, np.int32).reshape(-1, jobs),
            neh_list=neh_list,
            rz_seeds=sorted_orders,
            by_neh=np.array([criterion.is_makespan for criterion in frontier.criteria], np.int64),
        )

    coding = order_coding(instance, frontier.criteria)
    search_front(run, frontier, coding, _iterate, neh_list, *settings, state=state)


@compiled
def _iterate(
    search: Search, order: Order, removed: int, reach: int, patience: int, sets: Sets
) -> None:
    working, jobs = sets.working, len(order)
    for k in range(len(sets.seeds)):
        _try(search, sets, working, sets.seeds[k], jobs)
    for objective in range(0 if working.size else 2):
        sets.focus = objective
        _construct(search, sets, order)
        sets.focus = _BOTH
        _try(search, sets, working, order, jobs)
    idle, cardinality = 0, working.size
    while proceed(search):
        _select(working, order)
        if _grow(search, sets, order, destroy(search, order, removed)):
            for row in sets.partial.rows[: sets.partial.size]:
                values = sets.partial.values[row]
                admit(working, sets.partial.genomes[row], values[0], values[1])
        if reach:
            _select(working, order)
            at = below(search, jobs)
            _shift(search, sets, working, order, jobs, at, reach)
        idle, cardinality = idle + 1 if working.size == cardinality else 0, working.size
        if idle > patience:
            idle = working.size = 0
            _select(sets.scoring.archive, order)
            for _ in range(_RANDOM_STARTS):
                if sets.line.precedence.links:
                    mutate(search, sets.line, SHIFT, 1.0, order)
                else:
                    shuffle(search, order)
                _try(search, sets, working, order, jobs)


@compiled
def _construct(search: Search, sets: Sets, order: Order) -> None:
    """NEH or RZ for the focus. If time runs out, the order is still whole and feasible."""
    best, jobs = sets.partial, len(order)
    if sets.by_neh[sets.focus]:
        copy_into(order, sets.neh_list)
        if _grow(search, sets, order, 0):
            _select(best, order)
        else:
            copy_into(order, sets.neh_list)
        return
    best.size = 0
    for k in range(len(sets.rz_seeds)):
        _try(search, sets, best, sets.rz_seeds[k], jobs)
    _select(best, order)
    for job in order.copy():
        _shift(search, sets, best, order, jobs, position_of(order, job), jobs)
        _select(best, order)


@bare
def _grow(search: Search, sets: Sets, order: Order, placed: int) -> bool:
    """The greedy phase: each job after the first `placed` is tried at every place of every order
    that is left so far. The outcome is in `partial`, unless time ran out and this is false."""
    partial, grown = sets.partial, sets.grown
    partial.size = 0
    admit(partial, order, 0, 0)
    for count in range(placed + 1, len(order) + 1):
        grown.size = 0
        for row in partial.rows[: partial.size]:
            _shift(search, sets, grown, partial.genomes[row], count, count - 1, count)
        if stopped(search):
            return False
        partial.size = 0
        for row in grown.rows[: grown.size]:
            admit(partial, grown.genomes[row], grown.values[row, 0], grown.values[row, 1])
    return True


@bare
def _shift(
    search: Search, sets: Sets, kept: Archive, order: Order, count: int, at: int, reach: int
) -> None:
    """Try one job at each place within reach, from the first. It stays at the last."""
    for place in range(max(at - reach, 0), min(at + reach + 1, count)):
        if stopped(search):
            return
        move(order, at, place)
        at = place
        _try(search, sets, kept, order, count)


@bare
def _try(search: Search, sets: Sets, kept: Archive, order: Order, count: int) -> None:
    """With a focus on one objective, `kept` holds just the first best order."""
    if cost_of(search, order, count) < INFINITE:
        first, second, focus = sets.scoring.first, sets.scoring.second, sets.focus
        admit(kept, order, second if focus == 1 else first, first if focus == 0 else second)


@bare
def _select(archive: Archive, order: Order) -> None:
    """Copy the member that is most alone and least used. An end counts its one gap twice."""
    chosen, most, last = 0, -1.0, archive.size - 1
    for rank in range(archive.size):
        left, right, distance = max(rank - 1, 0), min(rank + 1, last), 0.0
        for k in range(2):
            span = abs(value_at(archive, 0, k) - value_at(archive, last, k))
            distance += abs(value_at(archive, left, k) - value_at(archive, right, k)) / max(span, 1)
        row = int64(archive.rows[rank])
        fitness = distance / max(right - left, 1) / (archive.uses[row] + 1)
        if fitness > most:
            chosen, most = row, fitness
    archive.uses[chosen] += 1
    copy_into(order, archive.genomes[chosen])
