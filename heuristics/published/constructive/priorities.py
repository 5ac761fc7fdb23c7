"""Rules that sort the jobs by an index. They need nothing compiled.

Machines are i = 1..m, and p(i) is a job's time on machine i, or 0 if it skips that one. An index
looks at these times alone. The schedule of the order then honours every field.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.operators.sorting import Order, by_rising, front_weighted
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.schedules.schedule import measures_of
from flowshop.instances.schedules.timing import time_order


def johnson(run: Run) -> None:
    """Johnson (1954): his rule for two machines."""
    offer_best(run, [johnson_order(run.instance, *run.data.shortest.T)])


def palmer(run: Run) -> None:
    """Palmer (1965): by falling slope, Σ (2i − m − 1)·p(i)."""
    times, machines = run.data.shortest, run.instance.num_stages
    slopes = times @ np.arange(1.0 - machines, machines, 2)
    offer_best(run, [by_rising(run.instance, -slopes)])


def cds(run: Run) -> None:
    """Campbell, Dudek and Smith (1970): the best of Johnson's orders for k = 1..m − 1, in which
    the first k machines count as one, and so do the last k."""
    instance, times = run.instance, run.data.shortest
    fronts, backs = times.cumsum(axis=1).T, times[:, ::-1].cumsum(axis=1).T
    splits = range(max(1, instance.num_stages - 1))
    offer_best(run, (johnson_order(instance, fronts[k], backs[k]) for k in splits))


def gupta(run: Run) -> None:
    """Gupta (1971): by falling e ÷ min(p(i) + p(i + 1)), where e is 1 if p(1) < p(m), else −1."""
    times = run.data.shortest
    pairs = times[:, :-1] + times[:, 1:] if run.instance.num_stages > 1 else times
    least, early = pairs.min(axis=1), times[:, 0] < times[:, -1]
    offer_best(run, [by_rising(run.instance, ~early, np.where(early, least, -least))])


def ra(run: Run) -> None:
    """Dannenbring's (1977) rapid access: Johnson's rule on Σ (m − i + 1)·p(i) and Σ i·p(i)."""
    offer_best(run, [rapid_access_order(run.instance)])


def edd(run: Run) -> None:
    """By rising due date. Jobs without one come last."""
    offer_best(run, [by_rising(run.instance, run.data.due)])


def johnson_order(instance: Instance, first: NDArray[np.number], last: NDArray[np.number]) -> Order:
    """The jobs with `first` < `last` by rising `first`, and then the rest by falling `last`."""
    early = first < last
    return by_rising(instance, ~early, np.where(early, first, np.negative(last)))


def rapid_access_order(instance: Instance) -> Order:
    times = scaled_of(instance).shortest
    return johnson_order(instance, front_weighted(times), front_weighted(times[:, ::-1]))


def offer_best(run: Run, orders: Iterable[Order]) -> Order:
    """Offer the schedule of each order while there is time, and return the first best order."""
    tried: list[tuple[int, Order]] = []
    for order in orders:
        if tried and run.budget.overdue:
            run.note_unfinished()
            break
        schedule = time_order(run.instance, order)
        run.offer(schedule)
        tried.append((run.criterion.value(measures_of(schedule)), order))
    return min(tried, key=lambda pair: pair[0])[1]
