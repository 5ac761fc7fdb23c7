"""First orders by insertion, as in Nawaz, Enscore and Ham (1983)."""

from collections.abc import Callable

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.kernels import Kernels
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.insertion import rebuild
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.search import Search, record
from flowshop.heuristics.operators.sorting import by_rising, total_times
from flowshop.heuristics.runtime.run import Run

Construction = Callable[[Run, Kernels], Order]
"""A method that offers one schedule to the run, and returns its order."""


def neh_order(run: Run, kernels: Kernels) -> Order:
    return insert_in_turn(run, kernels, by_rising(run.instance, -total_times(run.instance)))


def start_order(run: Run, kernels: Kernels, construct: Construction = neh_order) -> Order:
    """Where a search begins: the order of the incumbent if it has one, else a new one."""
    schedule = run.incumbent.schedule
    sequence = None if schedule is None else schedule.sequence
    return construct(run, kernels) if sequence is None else np.array(sequence, np.int32)


def insert_in_turn(run: Run, kernels: Kernels, jobs: Order) -> Order:
    """NEH's second phase, from any list of the jobs. Its schedule is offered to the run."""
    order = launch(run, kernels, _insert_all, jobs)
    if run.budget.overdue and not run.budget.cancelled:
        run.note("Time ran out while NEH was inserting jobs, so the last were only appended.")
    return order


@compiled
def _insert_all(search: Search, order: Order) -> None:
    record(search, order, rebuild(search, order, 0))
