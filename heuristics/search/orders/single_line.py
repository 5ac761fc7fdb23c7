"""`search` among the job orders of a line with one machine a stage."""

from functools import partial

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
from flowshop.heuristics.search.orders.annealing import Annealing, Recipe, anneal, anneal_in_lanes
from flowshop.heuristics.search.orders.beam_start import beam_first
from flowshop.heuristics.search.temperature import Temperature

# All were set by trial, with no script: the first two on lines of 50 and 100 jobs.
_ONE_BY_ONE = Recipe(hot=0.25, cold=0.025, swaps=0.2, ruins=0.2, blocks=0.5, longest_block=5)
_MANY_AT_ONCE = Recipe(hot=0.02, cold=0.002, swaps=0, ruins=0.35, blocks=0.6, longest_block=9)
_PLAIN = Recipe(hot=0.1, cold=0.05, swaps=0, ruins=0.1, blocks=0, longest_block=2)
"""On ta011 to ta030, as larger lines are the beam's. Its kernel moves single jobs."""


def search_orders(run: Run) -> None:
    """Anneal from the incumbent's order. To give it a better start, offer one to the run first."""
    kernels = kernels_for(run.instance, run.criterion)
    plain = is_plain_makespan(run.instance, run.criterion)
    if plain:  # That beam prunes by the incumbent.
        start_order(run, kernels)
    beam_first(run)
    order = start_order(run, kernels, first_order)
    if run.finished:
        return
    many = kernels.moves is not None
    recipe = _PLAIN if plain else _MANY_AT_ONCE if many else _ONE_BY_ONE
    method, state = anneal_in_lanes if many else anneal, partial(_annealing, run, recipe)
    launch(
        run, kernels, method, order, threads=run.threads, swaps=not many, moves=many, state=state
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
    best = min(lists, key=lambda jobs: kernels.cost(own, jobs, len(jobs)))
    return insert_in_turn(run, kernels, best)


def _annealing(run: Run, recipe: Recipe, _: object) -> Annealing:
    jobs = run.instance.num_jobs
    heat = Temperature.of(jobs, recipe.hot, recipe.cold, 50 * jobs**2, temperature_unit(run))
    return Annealing(recipe=recipe, heat=heat, spare=np.zeros(jobs, np.int32))
