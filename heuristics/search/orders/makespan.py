"""`search` for the makespan of a plain permutation flow shop: beams, then iterated greedy."""

from flowshop.heuristics.evaluation.simd.makespan import makespan_kernels
from flowshop.heuristics.operators.construction import start_order
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.rng import temperature_unit
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.search.orders.beam_start import beam_first
from flowshop.heuristics.search.orders.greedy import iterate_greedily

_REMOVED, _TEMPERATURE = 2, 0.7


def search_makespan(run: Run) -> None:
    kernels = makespan_kernels(run.instance)
    # A beam prunes by the incumbent, and has nothing to show if it is stopped.
    start_order(run, kernels)
    beam_first(run)
    if not run.finished:
        order, heat = start_order(run, kernels), _TEMPERATURE * temperature_unit(run)
        launch(
            run, kernels, iterate_greedily, order, _REMOVED, heat, threads=run.threads, moves=True
        )
