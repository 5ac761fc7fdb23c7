"""tPF_NEH(x): Tasgetiren and others (2016), for flow time under blocking.

A job that follows departures d'(k) from machines k = 1..m has its own departures d(k). At position
i of n it costs (1 − μ)·IT + μ·SD, where IT = Σ d(k) − d'(k) − p(k) is the idle and blocked time,
and SD = Σ m·d(k) ÷ (k + i(m − k)/(n − 2)).
"""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order, Table, copy_into, move, position_of
from flowshop.heuristics.evaluation.kernels import Kernels
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.moves import improve_job
from flowshop.heuristics.operators.search import Search, cost_of, overdue, record, stopped
from flowshop.heuristics.operators.sorting import by_rising, front_weighted, total_times
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.instance import Instance, scaled_of


def tpf_neh(run: Run, *, mu: float, delta: int, starts: int | None) -> None:
    """From each of several first jobs, append the job of least cost, and then move each of the
    last `delta` to its best place. Keep the best order.

    The text calls that step a partial NEH. We follow figure 4, which takes out one job at a time,
    and comes closer to the published deviations. The cost of appending is that of a blocking line
    with nothing but processing times.
    """
    tpf_neh_order(run, kernels_for(run.instance, run.criterion), mu, delta, starts)


def tpf_neh_order(
    run: Run, kernels: Kernels, mu: float = 0.35, delta: int = 15, starts: int | None = None
) -> Order:
    instance, jobs = run.instance, run.instance.num_jobs
    if starts is None:
        starts = jobs if jobs <= 200 else 20
    front_delays = front_weighted(scaled_of(instance).shortest[:, :-1])
    # Equation 6 times m − 1, so that rounding decides no tie.
    gaps = float(max(1, instance.num_stages - 1))
    initial = by_rising(instance, 2 * front_delays + gaps * total_times(instance))
    kept, times = max(0, jobs - delta), profile_times(instance)
    order = launch(run, kernels, _tpf_neh, initial, times, float(mu), kept, min(starts, jobs))
    if run.budget.expired:
        run.note_unfinished()
    return order


def profile_times(instance: Instance) -> Table:
    """The times, as `fit_profile` takes them."""
    return np.array(scaled_of(instance).shortest, np.float64, order="C")


@compiled
def _tpf_neh(
    search: Search, initial: Order, times: Table, mu: float, kept: int, starts: int
) -> None:
    order = initial.copy()
    for first in range(starts):
        copy_into(order, initial)
        move(order, first, 0)
        cost = fit_profile(search, order, times, mu)
        for job in order[kept:].copy():
            if not stopped(search):
                cost = improve_job(search, order, cost, position_of(order, job), False, False)
        record(search, order, cost)
        if stopped(search):
            break


@compiled
def fit_profile(search: Search, order: Order, times: Table, mu: float) -> int:
    """Keep the first job, append the others by least cost, and return the order's own cost."""
    jobs, machines = times.shape
    # One more machine, which is always free, takes a job off the last.
    scratch = np.zeros((3, machines + 1))
    before, after, weights = scratch[0], scratch[1], scratch[2]
    for position in range(1, jobs):
        if overdue(search):
            break
        _depart(times[order[position - 1]], before, before, weights)
        progress = (position + 1) / max(1, jobs - 2)
        for k in range(machines):
            weights[k] = 1 - mu + mu * machines / (k + 1 + progress * (machines - k - 1))
        best, least = position, np.inf
        for candidate in range(position, jobs):
            own = times[order[candidate]]
            # Σ d'(k) is the same for every candidate, and is left out.
            cost = _depart(own, before, after, weights)
            for k in range(machines):
                cost -= (1 - mu) * own[k]
            if cost < least:
                best, least = candidate, cost
        move(order, best, position)
    return cost_of(search, order, jobs)


@inlined
def _depart(own: Table, before: Table, after: Table, weights: Table) -> float:
    """Write the departures of a job that follows `before`, and return their weighted sum."""
    departure, total = before[0], 0.0
    for k in range(len(own)):
        after[k] = departure = max(departure + own[k], before[k + 1])
        total += weights[k] * departure
    return total
