"""Listing the jobs by an index. Machines are i = 1..m, and p(i) is a job's least time there."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowshop.instances.problem.decimals import Integers
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.schedules.orders import respecting

Order = NDArray[np.int32]


def by_rising(instance: Instance, *keys: ArrayLike) -> Order:
    """The jobs by the first key, and ties by the next or at last by index. Each job is put off
    until those that it comes after are listed."""
    jobs = np.lexsort(np.array(keys[::-1])).tolist()
    return np.array(respecting(jobs, scaled_of(instance).after), np.int32)


def front_weighted(times: Integers) -> NDArray[np.float64]:
    """Σ (m − i + 1)·p(i) for each job."""
    return times @ np.arange(times.shape[1], 0, -1, dtype=np.float64)


def total_times(instance: Instance) -> Integers:
    return scaled_of(instance).shortest.sum(axis=1)
