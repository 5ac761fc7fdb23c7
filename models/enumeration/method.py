"""The method `enumerate`."""

import math

import numpy as np

from flowshop.heuristics.runtime.run import Run
from flowshop.instances.errors import InputError
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.schedules.orders import respecting
from flowshop.models.enumeration.orders import AllOrders
from flowshop.models.enumeration.queues import AllQueues
from flowshop.models.enumeration.walk import DONE, FOUND, PAUSED

_HOPELESS = 13
"""The decimal digits of a number of schedules that would take days, even if most are cut off."""
_EFFORT = 2 * 10**6
"""Work between two looks at the clock."""


def enumerate_all(run: Run) -> None:
    """Try every schedule, leaving a path once it is no better than the best. An iteration is a
    step down a path. If the walk is cut short, only the bound that the run came with stands."""
    if (digits := magnitude(run.instance)) > _HOPELESS:
        raise InputError(
            f"method enumerate would have to try some 10^{digits:.0f} schedules. "
            "Methods auto and cp-sat prove optima without trying them all."
        )
    walker = AllQueues(run) if run.instance.flow == "free" else AllOrders(run)
    walk = walker.walk
    most = 2**62 if run.budget.iterations is None else run.budget.iterations
    while not run.finished and walk.steps < most:
        if run.incumbent.value is not None:
            walk.cutoff = run.incumbent.value
        walker.advance(min(most, walk.steps + _EFFORT // walker.step_cost + 1))
        if walk.outcome == FOUND:
            run.offer(walker.schedule())
            walk.outcome = PAUSED
        elif walk.outcome == DONE:
            run.prove(walk.cutoff)
            return


def magnitude(instance: Instance) -> float:
    """The decimal logarithm of the number of schedules, roughly."""
    data = scaled_of(instance)
    if instance.flow != "free":
        return _orderings(instance, np.arange(instance.num_jobs))
    total = 0.0
    for stage, machines in enumerate(data.stage_machines):
        jobs, width = np.flatnonzero(data.visits[:, stage]), len(machines)
        splits = math.log10(math.comb(len(jobs) + width - 1, width - 1))
        eligible = np.log10(data.eligible[jobs][:, machines].mean(axis=1)).sum()
        total += max(0.0, _orderings(instance, jobs) + splits + eligible)
    return total


def _orderings(instance: Instance, jobs: np.ndarray) -> float:
    """A job at the end of a chain of k jobs is the last of them in one order out of k."""
    chains, present = [0] * instance.num_jobs, set(jobs.tolist())
    for job in respecting(range(instance.num_jobs), scaled_of(instance).after):
        longest = max((chains[other] for other in scaled_of(instance).after[job]), default=0)
        chains[job] = longest + (job in present)
    return math.lgamma(len(jobs) + 1) / math.log(10) - sum(math.log10(chains[j]) for j in jobs)
