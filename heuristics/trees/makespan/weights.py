"""What a tick of idle time costs on each machine, for a typical node of a beam's level.

The machines whose spans are longest decide the makespan, so their work weighs most, and the more so
the nearer the spans are to the cutoff. But a machine is also held up from upstream unless there is
a buffer of time between it and the one before. So each machine's weight flows upstream, as far as
the gaps are too small to stop it, and is charged to the heads where it stays.

Each setting is a power law in the numbers of free jobs and of machines. The figures were fitted by
CMA-ES on random instances of 50 to 300 jobs and 20 to 60 machines.
"""

import math

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.evaluation.kernels import BACK, FRONT
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.trees.makespan.partials import SPANS
from flowshop.instances.problem.decimals import Integers

Reals = NDArray[np.float64]

MARGIN, URGENCY, STEEPNESS, BUFFER, SOFTNESS, FLOW, TILT, RELIEF, PRICE, BOUND = range(10)
LAWS = np.array([
    # At 50 jobs and 20 machines, the exponent of the jobs, and that of the machines.
    [22.5, -0.325, 0.874],  # how far below the longest span a machine still counts, in spreads
    [0.616, 0, 0],  # how much a near cutoff narrows that margin
    [2.87, 0, 0],  # how steeply the weight falls across it
    [1.17, 0, 0.547],  # its logarithm: a gap that is safe, in spreads above the mean time
    [1.89, 0.401, 0.289],  # how blurred that limit is, in spreads
    [7.24, -0.604, 0],  # the odds that weight flows upstream at all
    [0.42, 0, 0],  # an extra weight on the first machines, taken from the last
    [0.394, 0, 0],  # how far work done makes up for the heads that it raises
    [0.105, -0.544, 0],  # a reward for using long jobs, lest they all be left for last
    [0.116, -1, 0],  # the weight of the lower bound
])  # fmt: skip
_VARIETY = 0.15
"""The relative scatter of the settings, and of the machines' weights, from pass to pass."""


class Weights(Struct):
    mean_time: float
    spread: float
    """The standard deviation of the times."""
    laws: Reals
    bias: Reals
    """By machine: a factor that differs from pass to pass."""
    settings: Reals
    odds: Reals
    """By side and machine: of a hold-up coming from upstream."""
    heads: Reals
    """The answer, by side and machine, with `work` and `bound`."""
    work: Reals
    """By machine, for the work of the free jobs."""
    bound: float


def new_weights(times: Integers, random: np.random.Generator) -> Weights:
    machines, laws = times.shape[1], LAWS.copy()
    laws[:, 0] *= random.lognormal(0, _VARIETY, len(laws))
    return Weights(
        mean_time=float(times.mean()),
        spread=float(max(times.std(), times.mean() / 10, 0.5)),
        laws=laws,
        bias=np.exp(_VARIETY * random.standard_normal(machines)),
        settings=np.zeros(len(laws)),
        odds=np.zeros((2, machines)),
        heads=np.zeros((2, machines)),
        work=np.zeros(machines),
        bound=0.0,
    )


@bare
def weigh(weights: Weights, row: Reals, free_jobs: int, cutoff: int) -> None:
    settings, work, heads, machines = (
        weights.settings,
        weights.work,
        weights.heads,
        len(weights.work),
    )
    by_jobs, by_machines = math.log(free_jobs / 50), math.log(machines / 20)
    for k in range(len(settings)):
        law = weights.laws[k]
        settings[k] = law[0] * math.exp(law[1] * by_jobs + law[2] * by_machines)
    _weigh_spans(weights, row, cutoff)
    for side in range(2):
        _flow_upstream(weights, row, side)
    for i in range(machines):
        raised = (heads[FRONT, i] + heads[BACK, machines - 1 - i]) / 2
        work[i] += settings[RELIEF] * (raised - work[i]) + settings[PRICE] / machines
    weights.bound = settings[BOUND]


@inlined
def _weigh_spans(weights: Weights, row: Reals, cutoff: int) -> None:
    """Leave in `work` weights that sum to 1."""
    settings, work, first = weights.settings, weights.work, SPANS * len(weights.work)
    longest = summed = 0.0
    for i in range(len(work)):
        longest = max(longest, row[first + i])
    margin = settings[MARGIN] * weights.spread
    room = 2 * max(0.0, cutoff - longest) + weights.spread
    margin *= min(1.0, room / margin) ** settings[URGENCY]
    for i in range(len(work)):
        below = (longest - row[first + i]) / margin
        work[i] = weights.bias[i] * (1 + below) ** -settings[STEEPNESS]
        summed += work[i]
    for i in range(len(work)):
        work[i] /= summed


@inlined
def _flow_upstream(weights: Weights, row: Reals, side: int) -> None:
    settings, odds, machines = weights.settings, weights.odds[side], len(weights.work)
    safe = weights.mean_time + weights.spread * math.log(settings[BUFFER])
    for i in range(1, machines):
        lack = (safe - row[side * machines + i]) / (weights.spread * settings[SOFTNESS])
        odds[i] = min(1e30, (1 + odds[i - 1]) * math.exp(lack))
    flowing = 0.0
    for i in range(machines - 1, -1, -1):
        own = weights.work[machines - 1 - i if side else i]
        kept = own / (1 + settings[FLOW])
        flowing += own - kept
        stays = flowing / (1 + odds[i])
        flowing -= stays
        tilt = settings[TILT] * (machines - 1 - 2 * i) / (machines * machines)
        weights.heads[side, i] = max(0.0, kept + stays + tilt)
