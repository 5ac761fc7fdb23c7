"""The jobs' times and attributes as floats, a job a lane. All passes and threads share them."""

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.evaluation.arrays import Table
from flowshop.heuristics.jit.lanes import LANES, padded
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.coefficients import COEFFICIENTS
from flowshop.heuristics.trees.prefixes.relaxation import Relaxation
from flowshop.instances.problem.measures import FLOWTIME, MAKESPAN

Reals = NDArray[np.float32]
Doubles = NDArray[np.float64]

MEAN, SLOPE, DEVIATION, CURVATURE, SETUP = range(5)
"""The attributes of a job: the mean of its times; their slope, mean absolute deviation and
curvature along the line; and the mean of its shortest setups in, plus that of those out."""


class GuideData(Struct):
    coefficients: Doubles
    times: Reals
    """By set of 32 jobs, machine and lane."""
    setups: Reals
    """The same, after each job and then for a first job. Empty without any."""
    attributes: Reals
    """By set, attribute and lane."""
    weights: Reals
    releases: Reals
    places: Doubles
    """By machine: from −1 to 1."""
    mean_time: float
    deviation: float
    """The standard deviation of the times and setups, above a floor that was set by hand."""
    makespan_factor: float
    flowtime_factor: float


def guide_data(relaxed: Relaxation) -> GuideData:
    jobs, machines = relaxed.line.jobs, relaxed.machines
    times, places = np.maximum(relaxed.times[:, :machines], 0), np.linspace(-1, 1, machines)
    scatter = times - times.mean(axis=1, keepdims=True)
    attributes = np.zeros((jobs, SETUP + 1))
    attributes[:, MEAN], attributes[:, SLOPE] = times.mean(axis=1), times @ places / machines
    attributes[:, DEVIATION] = abs(scatter).mean(axis=1)
    attributes[:, CURVATURE] = scatter @ places**2 / machines
    setups, deviation = np.zeros((0, 0, 0, LANES), np.float32), times.std()
    if len(relaxed.setups):
        pairs = relaxed.setups[..., :machines]
        setups = aligned((jobs + 1, padded(jobs) // LANES, machines, LANES), np.float32)
        _fill(setups[-1], pairs.diagonal().T)
        _fill(setups[:-1], pairs)
        means, few = pairs.mean(axis=2), 1 + jobs // 10  # A tenth was set by hand.
        for side in (means.T, means):
            attributes[:, SETUP] += np.partition(side, few - 1)[:, :few].mean(axis=1)
        deviation = np.hypot(deviation, pairs[:LANES].std())
    largest = max(relaxed.criteria[0, MAKESPAN], relaxed.criteria[0, FLOWTIME], 1)
    factors = relaxed.line.factors / largest
    weights = relaxed.line.weight if relaxed.line.weight.any() else np.ones(jobs)
    # The mean job ends at about half the makespan.
    mostly_flowtime = factors[FLOWTIME] * weights.sum() / 2 > factors[MAKESPAN]
    measure = "flowtime" if mostly_flowtime else "makespan"
    return GuideData(
        coefficients=COEFFICIENTS[_guide_for(measure, bool(relaxed.blocking), len(setups) > 0)],
        times=_in_lanes(relaxed.times[:, :machines]),
        setups=setups,
        attributes=_in_lanes(attributes),
        weights=_in_lanes(weights[:, None]).ravel(),
        releases=_in_lanes(relaxed.line.release[:, None]).ravel(),
        places=places,
        mean_time=float(times.mean()),
        deviation=float(max(deviation, times.mean() / 10, 0.5)),
        makespan_factor=float(factors[MAKESPAN]),
        flowtime_factor=float(factors[FLOWTIME]),
    )


def _guide_for(measure: str, blocking: bool, setups: bool) -> str:
    """Any other makespan goes by the coefficients for setups: "makespan" is the two-ended beam."""
    if blocking and not setups:
        return f"blocking-{measure}"
    return f"setups-{measure}" if setups or measure == "makespan" else measure


def _in_lanes(values: Table) -> Reals:
    lanes = aligned((padded(len(values)) // LANES, values.shape[1], LANES), np.float32)
    _fill(lanes, values)
    return lanes


def _fill(lanes: Reals, values: Table) -> None:
    """From job and item, to set, item and lane. Any axes before those stay."""
    for k in range(lanes.shape[-3]):
        own = values[..., k * LANES : (k + 1) * LANES, :].swapaxes(-1, -2)
        lanes[..., k, :, : own.shape[-1]] = own
