"""The settings of the guide, tuned by CMA-ES on random lines of 50 to 300 jobs.

They steer a beam, and no bound depends on them.
"""

import math

import numpy as np
from numpy.typing import NDArray

from flowshop.heuristics.jit.decorators import bare

TILT, BOW, FIRST, LAST, LEAD, BULGE, LOAD, EVEN = range(8)
"""What the stake of a machine depends on: see `weigh_machines`."""
PULL, STAKED, EXCESS = range(8, 11)
"""What the price of a job depends on, like the following: see `price_jobs`."""
TRAIT_PRICES = 11
"""One for each trait, from here on."""
ROUGH_LENGTH, SETUP_LENGTH = 16, 17

# fmt: off
_FLOWTIME = (
    (-0.24, -0.31, -1.58), (0.74, 0, 0), (-0.53, -0.19, 0), (0.05, -0.27, 0),
    (0.27, 0, 0), (0.02, 0, 0), (0.74, -0.06, 0), (0.26, 0, 0),
    (0.55, 0, 0), (0.92, 0, 0), (0.63, 0.01, 0),
    (-0.32, 0, -0.21), (-0.07, -0.02, 0.61), (0.02, -0.02, 0),
    (0.09, 0, 0), (0, 0, 0), (-0.1, 0, 0), (0, 0, 0),
)
_BLOCKING_FLOWTIME = (
    (-0.41, 0.01, 0.16), (-0.47, 0, 0), (-0.33, -0.37, 0), (-0.72, -0.17, 0),
    (0.22, 0.08, 0), (-0.02, 0, 0), (0.54, -0.02, 0), (0.77, 0, 0),
    (0.55, 0.15, 0), (1.12, 0, 0), (0.37, 0.21, 0),
    (-0.79, 0, 0.46), (-0.86, -0.12, 3.12), (0.1, -0.08, 0),
    (0.34, 0, 0), (0, 0, 0), (-0.41, 0, 0), (0, 0, 0),
)
_SETUPS_FLOWTIME = (
    (0.26, -0.3, -3.39), (-0.16, 0, 0), (-0.31, -0.05, 0), (0.24, 0.27, 0),
    (0.34, 0.02, 0), (0.17, 0, 0), (0.42, 0.04, 0), (0.53, 0, 0),
    (-0.08, 0.07, 0), (0.85, 0, 0), (0.66, -0.04, 0),
    (0.15, 0.05, 0.44), (-0.14, -0.13, 1.73), (0.15, 0.07, 0),
    (0.14, 0, 0), (-0.03, -0.13, 0), (0.35, 0, 0), (0.17, 0, 0),
)
_BLOCKING_MAKESPAN = (
    (0.1, 0.1, -2.76), (0.07, 0, 0), (0.06, 0.3, 0), (-0.38, -0.12, 0),
    (0.14, -0.37, 0), (-0.06, 0, 0), (0.76, -0.01, 0), (0.64, 0, 0),
    (-0.04, 0.09, 0), (0.99, 0, 0), (-0.09, 0.32, 0),
    (-0.15, -0.12, 0.37), (0.36, -0.32, -1.02), (0.25, -0.02, 0),
    (0.12, 0, 0), (0.08, 0, 0), (0.3, 0, 0), (0, 0, 0),
)
_SETUPS_MAKESPAN = (
    (0.92, -0.91, -4.21), (0.66, 0, 0), (-1.13, -0.43, 0), (-0.13, -0.53, 0),
    (0.33, -0.06, 0), (0.05, 0, 0), (0.87, -0.03, 0), (0.47, 0, 0),
    (1.47, 0.33, 0), (1.05, 0, 0), (0.31, 0.16, 0),
    (0.75, -0.01, 2.73), (0.12, -0.15, 17.38), (0.88, -0.14, 0),
    (-0.03, 0, 0), (0.73, -0.32, 0), (0.45, 0, 0), (-1.89, 0, 0),
)
# fmt: on


def tuning_for(flowtime: bool, blocking: bool, setups: bool) -> NDArray[np.float64]:
    if setups:
        return np.array(_SETUPS_FLOWTIME if flowtime else _SETUPS_MAKESPAN)
    if flowtime:
        return np.array(_BLOCKING_FLOWTIME if blocking else _FLOWTIME)
    return np.array(_BLOCKING_MAKESPAN if blocking else _SETUPS_MAKESPAN)


@bare
def settle(tuning: NDArray[np.float64], now: NDArray[np.float64], placed: int, left: int) -> None:
    """A setting has three parts: a constant, one that grows with the number of free jobs, and one
    that fades after the first few."""
    ahead = math.log(min(left, 150) / 30)
    for k in range(len(now)):
        now[k] = tuning[k, 0] + tuning[k, 1] * ahead + tuning[k, 2] / (1 + placed)
