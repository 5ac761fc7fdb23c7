"""NEH: Nawaz, Enscore and Ham (1983)."""

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.kernels import Kernels
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.operators.construction import insert_in_turn, neh_order
from flowshop.heuristics.operators.sorting import by_rising, total_times
from flowshop.heuristics.runtime.run import Run


def neh(run: Run) -> None:
    """By falling total time, insert each job at the first of its best places.

    With setups this is the NEH_RMB of Ríos-Mercado and Bard (1998): they count in every insertion,
    but not in the total times.
    """
    neh_order(run, kernels_for(run.instance, run.criterion))


def neh_edd(run: Run) -> None:
    """NEH from the order of due dates. Where those tie or are absent, by rising total time."""
    neh_edd_order(run, kernels_for(run.instance, run.criterion))


def neh_edd_order(run: Run, kernels: Kernels) -> Order:
    jobs = by_rising(run.instance, run.data.due, total_times(run.instance))
    return insert_in_turn(run, kernels, jobs)
