"""The weight of each machine's heads and remaining work in the guide, for the mean node of a level.

A machine's span, its two heads plus its remaining work, bounds the makespan. Its weight is
(1 + d / margin)^-decay, if its span is d below the longest. But a machine is also delayed by the
one before, unless there is a gap between their heads. So weight is passed upstream, with odds that
fall exponentially in that gap, and is charged to the heads where it stops.

Each parameter is a · (free jobs / 50)^b · (machines / 20)^c. Times are in standard deviations.
"""

import math

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.evaluation.kernels import BACK, FRONT
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.trees.coefficients import COEFFICIENTS
from flowshop.heuristics.trees.makespan.partials import SPANS
from flowshop.instances.problem.decimals import Integers

Reals = NDArray[np.float64]

MARGIN, CUTOFF_POWER, DECAY = range(3)
"""The margin, the power by which a near cutoff narrows it, and the decay."""
SAFE_GAP, GAP_SCALE, UPSTREAM = range(3, 6)
"""The gap of even odds is the mean time plus the logarithm of the first. The second is the scale of
the exponential, and the third the odds that weight is passed upstream at all."""
SLOPE, BLEND, LONG_JOBS, BOUND = range(6, 10)
"""Weight moved from the last machines to the first; how far work takes the weight of the heads that
it raises; a reward for placing long jobs, lest they be left for last; and the bound's weight."""
_NOISE = 0.15
"""The relative scatter of each a, and of each machine's weight, from pass to pass. Set by hand."""


class Weights(Struct):
    mean_time: float
    deviation: float
    """The standard deviation of the times, above a floor that was set by hand."""
    coefficients: Reals
    noise: Reals
    """By machine: a factor that differs from pass to pass."""
    parameters: Reals
    odds: Reals
    """By side and machine: of a delay coming from upstream."""
    heads: Reals
    """The answer, by side and machine, with `work` and `bound`."""
    work: Reals
    """By machine, for the work of the free jobs."""
    bound: float


def new_weights(times: Integers, rng: np.random.Generator) -> Weights:
    machines, coefficients = times.shape[1], COEFFICIENTS["makespan"].copy()
    coefficients[:, 0] *= rng.lognormal(0, _NOISE, len(coefficients))
    return Weights(
        mean_time=float(times.mean()),
        deviation=float(max(times.std(), times.mean() / 10, 0.5)),
        coefficients=coefficients,
        noise=np.exp(_NOISE * rng.standard_normal(machines)),
        parameters=np.zeros(len(coefficients)),
        odds=np.zeros((2, machines)),
        heads=np.zeros((2, machines)),
        work=np.zeros(machines),
        bound=0.0,
    )


@bare
def weigh(weights: Weights, row: Reals, free_jobs: int, cutoff: int) -> None:
    parameters, work, heads = weights.parameters, weights.work, weights.heads
    machines = len(work)
    by_jobs, by_machines = math.log(free_jobs / 50), math.log(machines / 20)
    for k in range(len(parameters)):
        law = weights.coefficients[k]
        parameters[k] = law[0] * math.exp(law[1] * by_jobs + law[2] * by_machines)
    _weigh_spans(weights, row, cutoff)
    for side in range(2):
        _pass_upstream(weights, row, side)
    for i in range(machines):
        raised = (heads[FRONT, i] + heads[BACK, machines - 1 - i]) / 2
        work[i] += parameters[BLEND] * (raised - work[i]) + parameters[LONG_JOBS] / machines
    weights.bound = parameters[BOUND]


@inlined
def _weigh_spans(weights: Weights, row: Reals, cutoff: int) -> None:
    """Leave in `work` weights that sum to 1."""
    parameters, work, first = weights.parameters, weights.work, SPANS * len(weights.work)
    longest = summed = 0.0
    for i in range(len(work)):
        longest = max(longest, row[first + i])
    margin = parameters[MARGIN] * weights.deviation
    room = 2 * max(0.0, cutoff - longest) + weights.deviation  # The 2 was set by hand.
    margin *= min(1.0, room / margin) ** parameters[CUTOFF_POWER]
    for i in range(len(work)):
        below = (longest - row[first + i]) / margin
        work[i] = weights.noise[i] * (1 + below) ** -parameters[DECAY]
        summed += work[i]
    for i in range(len(work)):
        work[i] /= summed


@inlined
def _pass_upstream(weights: Weights, row: Reals, side: int) -> None:
    parameters, odds, machines = weights.parameters, weights.odds[side], len(weights.work)
    safe = weights.mean_time + weights.deviation * math.log(parameters[SAFE_GAP])
    for i in range(1, machines):
        lack = (safe - row[side * machines + i]) / (weights.deviation * parameters[GAP_SCALE])
        odds[i] = min(1e30, (1 + odds[i - 1]) * math.exp(lack))  # Short of infinity.
    passed = 0.0
    for i in range(machines - 1, -1, -1):
        own = weights.work[machines - 1 - i if side else i]
        kept = own / (1 + parameters[UPSTREAM])
        passed += own - kept
        stays = passed / (1 + odds[i])
        passed -= stays
        slope = parameters[SLOPE] * (machines - 1 - 2 * i) / (machines * machines)
        weights.heads[side, i] = max(0.0, kept + stays + slope)
