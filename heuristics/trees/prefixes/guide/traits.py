"""What the guide knows of the jobs, with a lane for each. All passes and threads share it."""

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.evaluation.arrays import Table
from flowshop.heuristics.jit.lanes import LANES, padded
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.prefixes.guide.settings import tuning_for
from flowshop.heuristics.trees.prefixes.relaxation import Relaxation
from flowshop.instances.problem.measures import FLOWTIME, MAKESPAN

Reals = NDArray[np.float32]
Doubles = NDArray[np.float64]

MEAN, SLOPE, ROUGHNESS, ARCH, SETUP = range(5)
"""A job's mean time, how its times rise, scatter and bend along the line, and its low setups."""


class Traits(Struct):
    tuning: Doubles
    times: Reals
    """By set of 32 jobs, machine and lane."""
    setups: Reals
    """The same, after each job and then for a first job. Empty without any."""
    shapes: Reals
    """By set, trait and lane."""
    weights: Reals
    releases: Reals
    places: Doubles
    """By machine: from −1 to 1."""
    mean_time: float
    spread: float
    makespan_factor: float
    flowtime_factor: float


def traits_of(relaxed: Relaxation) -> Traits:
    jobs, machines = relaxed.line.jobs, relaxed.machines
    times, places = np.maximum(relaxed.times[:, :machines], 0), np.linspace(-1, 1, machines)
    scatter = times - times.mean(axis=1, keepdims=True)
    shapes = np.zeros((jobs, SETUP + 1))
    shapes[:, MEAN], shapes[:, SLOPE] = times.mean(axis=1), times @ places / machines
    shapes[:, ROUGHNESS], shapes[:, ARCH] = (
        abs(scatter).mean(axis=1),
        scatter @ places**2 / machines,
    )
    setups, spread = np.zeros((0, 0, 0, LANES), np.float32), times.std()
    if len(relaxed.setups):
        pairs = relaxed.setups[..., :machines]
        setups = aligned((jobs + 1, padded(jobs) // LANES, machines, LANES), np.float32)
        _fill(setups[-1], pairs.diagonal().T)
        _fill(setups[:-1], pairs)
        means, few = pairs.mean(axis=2), 1 + jobs // 10
        for side in (means.T, means):
            shapes[:, SETUP] += np.partition(side, few - 1)[:, :few].mean(axis=1)
        spread = np.hypot(spread, pairs[:LANES].std())
    factors = relaxed.line.factors / max(
        relaxed.criteria[0, MAKESPAN], relaxed.criteria[0, FLOWTIME], 1
    )
    weights = relaxed.line.weight if relaxed.line.weight.any() else np.ones(jobs)
    mostly_flowtime = factors[FLOWTIME] * weights.sum() / 2 > factors[MAKESPAN]
    return Traits(
        tuning=tuning_for(mostly_flowtime, bool(relaxed.blocking), len(setups) > 0),
        times=_in_lanes(relaxed.times[:, :machines]),
        setups=setups,
        shapes=_in_lanes(shapes),
        weights=_in_lanes(weights[:, None]).ravel(),
        releases=_in_lanes(relaxed.line.release[:, None]).ravel(),
        places=places,
        mean_time=float(times.mean()),
        spread=float(max(spread, times.mean() / 10, 0.5)),
        makespan_factor=float(factors[MAKESPAN]),
        flowtime_factor=float(factors[FLOWTIME]),
    )


def _in_lanes(values: Table) -> Reals:
    lanes = aligned((padded(len(values)) // LANES, values.shape[1], LANES), np.float32)
    _fill(lanes, values)
    return lanes


def _fill(lanes: Reals, values: Table) -> None:
    """From job and item, to set, item and lane. Any axes before those stay."""
    for k in range(lanes.shape[-3]):
        own = values[..., k * LANES : (k + 1) * LANES, :].swapaxes(-1, -2)
        lanes[..., k, :, : own.shape[-1]] = own
