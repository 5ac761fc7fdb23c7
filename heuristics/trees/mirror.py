"""A makespan is the same in the mirrored line, whose jobs and machines run backwards.

A tree of prefixes soon settles how long the last machines wait for their work, but leaves open what
follows the first machines' work. So it is far smaller if the busy machines come last.
"""

import numpy as np

from flowshop.instances.problem.capability import Capability
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import JOB_TERMS, Feature

CAPABILITY = Capability(("permutation", "blocking"), JOB_TERMS | {Feature.SETUPS}, ("makespan",))
_MOST_JOBS = 60
"""No tree of prefixes gets anywhere on more."""


def mirror_is_better(instance: Instance, criterion: Criterion) -> bool:
    """Whether it has one, and the machines with the highest bounds are mostly in the first half."""
    data = scaled_of(instance)
    times, setups = data.processing, data.setups
    if not CAPABILITY.takes(instance, criterion) or len(times) > _MOST_JOBS:
        return False
    if setups is not None and setups.diagonal(axis1=1, axis2=2).any():
        return False  # The mirror of a first setup would follow the last job.
    ends = times.cumsum(axis=1)
    spans = (ends - times).min(axis=0) + times.sum(axis=0) + (ends[:, -1:] - ends).min(axis=0)
    weights = np.exp((spans - spans.max()) / max(times.mean(), 1))
    return bool(weights @ np.linspace(-1, 1, len(weights)) < 0)


def mirror_of(instance: Instance) -> Instance:
    """Its times are in ticks."""
    data = scaled_of(instance)
    setups = None if data.setups is None else data.setups[::-1].swapaxes(1, 2)
    return Instance.from_times(data.processing[:, ::-1], flow=instance.flow, setups=setups)
