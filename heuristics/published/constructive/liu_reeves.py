"""LR(x): Liu and Reeves (2001).

With k of n jobs placed, the next is the one of least (n − k − 2)·IT + AT, and then of least IT.
IT is the idle time that it causes on machines i = 2..m, weighted by m ÷ (i + k(m − i)/(n − 2)).
AT is its completion, plus that of one more job with the mean times of the rest.
"""

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.operators.sorting import Order, by_rising
from flowshop.heuristics.published.constructive.priorities import offer_best
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.scaled import Scaled

_Times = NDArray[np.float64]


def lr(run: Run, *, starts: int) -> None:
    """Build an order from each of the `starts` best first jobs, and keep the best.

    The index times a line with buffers, releases and setups, in which a setup counts as idle time.
    The mean job needs none.
    """
    firsts = range(min(starts, run.instance.num_jobs))
    offer_best(run, (_append_all(run, first) for first in firsts))


def _append_all(run: Run, first_rank: int) -> Order:
    data, jobs = run.data, run.instance.num_jobs
    positions, waiting = np.full(jobs, jobs), np.arange(jobs)
    free, last = data.machine_release.astype(np.float64), None
    for placed in range(jobs):
        if run.budget.overdue:
            run.note_unfinished()
            break
        index, idle, ends = _rate(data, waiting, free, last)
        tied = np.flatnonzero(index == index.min()) if placed else np.arange(jobs)
        chosen = tied[np.lexsort((idle[tied], index[tied]))[0 if placed else first_rank]]
        free, last = ends[:, chosen], int(waiting[chosen])
        positions[last], waiting = placed, np.delete(waiting, chosen)
    return by_rising(run.instance, positions)


def _rate(
    data: Scaled, waiting: NDArray[np.intp], free: _Times, last: int | None
) -> tuple[_Times, _Times, _Times]:
    """The index and the idle time of each waiting job as the next, and its ends by machine."""
    jobs, machines = data.shortest.shape
    progress = (jobs - len(waiting)) / max(1, jobs - 2)
    times = data.shortest[waiting].T.astype(np.float64)
    means = (times.sum(axis=1, keepdims=True) - times) / max(1, len(waiting) - 1)
    ends, idle = np.empty_like(times), np.zeros(len(waiting))
    end, artificial = data.release[waiting], idle.copy()
    for i in range(machines):
        setup = 0
        if data.setups is not None:
            setup = data.setups[i, waiting if last is None else last, waiting]
        start = np.maximum(end, free[i] + setup)
        if i > 0:
            idle += (start - free[i]) * machines / (i + 1 + progress * (machines - i - 1))
        ends[i] = end = start + times[i]
        artificial = np.maximum(artificial, end) + means[i]
    return (len(waiting) - 2) * idle + end + artificial, idle, ends
