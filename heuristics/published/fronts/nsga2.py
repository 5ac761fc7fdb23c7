"""NSGA-II, by Deb, Pratap, Agarwal and Meyarivan (2002), as Urlings (2010) has it in 8.4.1."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table, copy_into
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, line_of
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.pareto.archive import admit
from flowshop.heuristics.operators.pareto.codings import order_coding
from flowshop.heuristics.operators.pareto.scoring import Scoring, search_front
from flowshop.heuristics.operators.recombination import population_with
from flowshop.heuristics.operators.rng import below, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, stopped
from flowshop.heuristics.operators.sorting import by_rising
from flowshop.heuristics.published.hybrid_lines.order_operators import (
    ONE_POINT,
    SHIFT,
    cross,
    mutate,
)
from flowshop.heuristics.runtime.frontier import Frontier
from flowshop.heuristics.runtime.run import Run


class Ranking(Struct):
    """Parents and children by row, and their standing after `rank`."""

    values: Costs
    rows: Order
    """All rows, from the best to the worst."""
    keys: Table
    """By row: what `rows` is sorted by."""
    front: Costs
    """By row: its front, from 0, and the row before it in that front or −1."""
    previous: Costs
    ends: Costs
    """By front: its first and its last row."""


class _Generation(Struct):
    scoring: Scoring
    line: Line
    ranking: Ranking
    orders: Order
    """The parents are in the rows that `ranking` lists first."""
    children: Order
    marks: Order


def nsga2(
    run: Run, frontier: Frontier, *, population: int, crossover_rate: float, mutation_rate: float
) -> None:
    """From random orders, breed as many children as there are parents, and keep the better half
    of all. The answer is the best front of the last generation."""
    instance = run.instance
    first = by_rising(instance, np.random.default_rng([run.seed, 1]).permutation(instance.num_jobs))
    orders = np.tile(population_with(run, first, population).genomes, (2, 1))

    def state(scoring: Scoring, _: Struct) -> _Generation:
        return _Generation(
            scoring=scoring,
            line=line_of(instance, run.criterion),
            ranking=new_ranking(len(orders)),
            orders=orders,
            children=orders[:2].copy(),
            marks=orders[:2].copy(),
        )

    coding = order_coding(instance, frontier.criteria)._replace(whole=INFINITE)
    rates = float(crossover_rate), float(mutation_rate)
    search_front(run.phase(threads=1), frontier, coding, _evolve, first, *rates, state=state)


def new_ranking(size: int) -> Ranking:
    return Ranking(
        values=np.zeros((size, 2), np.int64),
        rows=np.arange(size, dtype=np.int32),
        keys=np.zeros((size, 2)),
        front=np.zeros(size, np.int64),
        previous=np.zeros(size, np.int64),
        ends=np.zeros((size, 2), np.int64),
    )


@compiled
def _evolve(
    search: Search, _: Order, crossover: float, mutation: float, state: _Generation
) -> None:
    orders, rows, children = state.orders, state.ranking.rows, state.children
    size = len(orders) // 2
    for row in range(size):
        _price(search, state, row)
        if stopped(search):
            size = row + 1
            break
    while proceed(search):
        for born in range(size):
            if born % 2 == 0:
                one, other = orders[rows[below(search, size)]], orders[rows[below(search, size)]]
                if uniform(search) < crossover:
                    cross(search, state.line, ONE_POINT, one, other, children, state.marks)
                else:
                    copy_into(children[0], one)
                    copy_into(children[1], other)
            mutate(search, state.line, SHIFT, mutation, children[born % 2])
            copy_into(orders[rows[size + born]], children[born % 2])
            _price(search, state, rows[size + born])
            if stopped(search):
                break
        else:
            rank(state.ranking)
    for row in rows[:size]:
        values = state.ranking.values[row]
        admit(state.scoring.archive, orders[row], values[0], values[1])


@inlined
def _price(search: Search, state: _Generation, row: int) -> None:
    cost_of(search, state.orders[row], state.line.jobs)
    state.ranking.values[row, 0] = state.scoring.first
    state.ranking.values[row, 1] = state.scoring.second


@compiled
def rank(ranking: Ranking) -> None:
    """Sort the rows by front, and within a front by falling crowding distance.

    Taken by rising values, a row joins the first front whose last row does not dominate it.
    """
    values, keys, ends, fronts = ranking.values, ranking.keys, ranking.ends, 0
    for row in range(len(values)):
        keys[row, 0], keys[row, 1] = values[row, 0], values[row, 1]
    _sort(ranking)
    for row in ranking.rows:
        front = 0
        while front < fronts and _dominates(values, ends[front, 1], row):
            front += 1
        if front == fronts:
            ends[front, 0], ends[front, 1], fronts = row, -1, fronts + 1
        ranking.front[row], ranking.previous[row], ends[front, 1] = front, ends[front, 1], row
    for row in ranking.rows:
        front, middle = ranking.front[row], ranking.previous[row]
        keys[row, 0], keys[row, 1] = front, -np.inf
        if middle >= 0 and ranking.previous[middle] >= 0:
            distance = 0.0
            for k in range(2):
                span = abs(values[ends[front, 0], k] - values[ends[front, 1], k])
                distance += abs(values[row, k] - values[ranking.previous[middle], k]) / max(span, 1)
            keys[middle, 1] = -distance
    _sort(ranking)


@inlined
def _dominates(values: Costs, earlier: int, later: int) -> bool:
    same = values[earlier, 0] == values[later, 0] and values[earlier, 1] == values[later, 1]
    return values[earlier, 1] <= values[later, 1] and not same


@bare
def _sort(ranking: Ranking) -> None:
    rows, keys = ranking.rows, ranking.keys
    for k in range(1, len(rows)):
        row, at = rows[k], k
        while at and (keys[row, 0], keys[row, 1]) < (keys[rows[at - 1], 0], keys[rows[at - 1], 1]):
            rows[at], at = rows[at - 1], at - 1
        rows[at] = row
