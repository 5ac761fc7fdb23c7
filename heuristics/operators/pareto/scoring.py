"""Kernels for two objectives, on which any compiled search can run.

The `cost` kernel prices a genome for both, keeps it in an archive unless it is dominated, and
returns one number that an `Aim` makes of the two. So a search for one objective leaves a front
behind, made of all that it has tried.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.kernels import COST, INFINITE, Kernels
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.jit.struct import Struct, address_of
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.pareto.archive import Archive, admit, members, new_archive
from flowshop.heuristics.operators.pareto.codings import Coding
from flowshop.heuristics.runtime.frontier import UNLIMITED, Frontier, Pair
from flowshop.heuristics.runtime.incumbent import Incumbent
from flowshop.heuristics.runtime.run import Run

_PENALTY = 3
_call = COST.call


class Aim(NamedTuple):
    """A weighted sum in which whatever passes a corner counts four times, as set by hand. A corner
    lets it reach the points of a front that are not on its convex hull."""

    weights: Pair = (1, 1)
    corner: Pair = (UNLIMITED, UNLIMITED)

    def cost(self, values: Pair) -> int:
        terms = zip(self.weights, values, self.corner, strict=True)
        return sum(w * (value + _PENALTY * max(value - limit, 0)) for w, value, limit in terms)


class Scoring(Struct):
    first_kernel: int
    """The addresses of each objective's `cost` kernel and of its struct."""
    first_data: int
    second_kernel: int
    second_data: int
    first_weight: int
    second_weight: int
    first_limit: int
    second_limit: int
    first: int = 0
    """The values of the last feasible genome."""
    second: int = 0
    whole: int
    """Genomes that are priced with at least this `count` are offered to the archive."""
    archive: Archive


def search_front(
    run: Run,
    frontier: Frontier,
    coding: Coding,
    method: Callable[..., object],
    genome: Order,
    *arguments: Any,
    state: Callable[[Scoring, Any], Struct],
    aim: Aim = Aim(),  # noqa: B008
) -> Order:
    """`launch` a method on two objectives and all threads, and offer each archive to the frontier.

    `state` makes the method's last argument from a thread's scoring and the coding's own struct.
    """
    structs: dict[Scoring, tuple[Struct, Struct]] = {}

    def new_scoring() -> Scoring:
        first = coding.kernels.data()
        second = coding.second_data(first)
        scoring = Scoring(
            first_kernel=COST.address(coding.kernels.cost, first),
            first_data=address_of(first),
            second_kernel=COST.address(coding.second_cost, second),
            second_data=address_of(second),
            first_weight=aim.weights[0],
            second_weight=aim.weights[1],
            first_limit=aim.corner[0],
            second_limit=aim.corner[1],
            whole=coding.whole,
            archive=new_archive(len(genome)),
        )
        structs[scoring] = first, second
        return scoring

    best = launch(
        replace(run, incumbent=Incumbent(run.budget.clock)),
        Kernels(data=new_scoring, schedule=coding.kernels.schedule, cost=cost),
        method,
        genome,
        *arguments,
        threads=run.threads,
        state=lambda scoring: state(scoring, structs[scoring][0]),
    )
    for scoring in structs:
        for values, member in members(scoring.archive):
            frontier.offer_later(values, partial(coding.kernels.schedule, member), run.source)
    return best


@compiled
def cost(scoring: Scoring, genome: Order, count: int) -> int:
    first = _call(scoring.first_kernel, scoring.first_data, genome, count)
    if first >= INFINITE:
        return first
    second = _call(scoring.second_kernel, scoring.second_data, genome, count)
    scoring.first, scoring.second = first, second
    if count >= scoring.whole:
        admit(scoring.archive, genome, first, second)
    first += _PENALTY * max(first - scoring.first_limit, 0)
    second += _PENALTY * max(second - scoring.second_limit, 0)
    return scoring.first_weight * first + scoring.second_weight * second
