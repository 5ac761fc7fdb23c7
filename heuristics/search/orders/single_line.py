"""`search` among the job orders of a line with one machine a stage."""

from typing import NamedTuple

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.kernels import Kernels
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.evaluation.simd.makespan import is_plain_makespan
from flowshop.heuristics.operators.construction import insert_in_turn, start_order
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.rng import temperature_unit
from flowshop.heuristics.operators.sorting import by_rising, total_times
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.search.orders.annealing import Annealing, anneal
from flowshop.heuristics.search.orders.beam_start import beam_first
from flowshop.heuristics.search.temperature import new_temperature


class _Recipe(NamedTuple):
    """See `Temperature` and `Annealing`. These were tuned on lines of 50 and 100 jobs."""

    hot: float
    cold: float
    swaps: float
    ruins: float
    blocks: float
    longest_block: int
    largest_ruin: int


_ONE_BY_ONE = _Recipe(0.25, 0.025, 0.2, 0.2, 0.5, 5, 8)
_MANY_AT_ONCE = _Recipe(0.02, 0.002, 0.0, 0.35, 0.6, 9, 8)
_PLAIN = _Recipe(0.1, 0.05, 0.0, 0.1, 0.0, 2, 8)
"""By trial on ta011 to ta030, as larger lines are the beam's. Its kernel moves single jobs."""


def search_orders(run: Run) -> None:
    """Anneal from the incumbent's order. To give it a better start, offer one to the run first."""
    kernels, plain = (
        kernels_for(run.instance, run.criterion),
        is_plain_makespan(run.instance, run.criterion),
    )
    if plain:  # That beam prunes by the incumbent.
        start_order(run, kernels)
    beam_first(run)
    order = start_order(run, kernels, first_order)
    if not run.finished:
        many = kernels.moves is not None
        recipe = _PLAIN if plain else _MANY_AT_ONCE if many else _ONE_BY_ONE
        launch(
            run,
            kernels,
            anneal,
            order,
            threads=run.threads,
            swaps=not many,
            moves=many,
            state=lambda _: _annealing(run, recipe),
        )


def first_order(run: Run, kernels: Kernels) -> Order:
    """NEH, from the list of jobs that suits the criterion."""
    instance, data = run.instance, run.data
    totals = total_times(instance)
    if run.criterion.is_makespan:
        return insert_in_turn(run, kernels, by_rising(instance, data.release, -totals))
    ratios, own = totals / np.maximum(data.weight, 1e-9), kernels.data()
    keys = (ratios,), (data.release, ratios), (data.due, ratios)
    lists = [by_rising(instance, *key) for key in keys]
    return insert_in_turn(
        run, kernels, min(lists, key=lambda jobs: kernels.cost(own, jobs, len(jobs)))
    )


def _annealing(run: Run, recipe: _Recipe) -> Annealing:
    jobs = run.instance.num_jobs
    return Annealing(
        heat=new_temperature(jobs, recipe.hot, recipe.cold, 50 * jobs**2, temperature_unit(run)),
        swaps=recipe.swaps,
        ruins=recipe.ruins,
        blocks=recipe.blocks,
        longest_block=recipe.longest_block,
        largest_ruin=recipe.largest_ruin,
        position=0,
        spare=np.zeros(jobs, np.int32),
    )
