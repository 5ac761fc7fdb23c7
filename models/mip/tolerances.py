"""The units in which a MIP solver is asked, and how far its answers can be trusted."""

import math

from flowshop.instances.problem.measures import TABLE
from flowshop.instances.problem.objective import Criterion

USUAL = 1e-6
"""HiGHS's default tolerance."""
_FINE, _LARGE_VALUE = 1e-8, 10**6
_LONGEST = 2**12
"""These three are set by hand, against false optima that were seen on large times."""


def safe_unit(horizon: int) -> float:
    """The power of two that a step is worth to a solver. On times of 100,000 as they stand, HiGHS
    proves optima that are false."""
    return 0.5 ** max(0, math.ceil(math.log2(max(horizon, 1) / _LONGEST)))


def step_worth(criterion: Criterion, unit: float) -> float:
    """What a step of the objective is worth to a solver. The cost of a count is spread over a
    big-M, and in a small `unit` would fall below the tolerance on reduced costs."""
    return unit if all(row.timed for row in TABLE if row.name in criterion.measures) else 1


def tolerance_for(solver: str, largest: int) -> float:
    """We set it only for HiGHS."""
    return _FINE if solver == "highs" and largest > _LARGE_VALUE else USUAL


def doubt(tolerance: float, largest: float) -> float:
    """The steps by which a solver's bound may be too high, in a model with values up to `largest`
    steps. It covers all errors that were seen in comparisons with enumeration."""
    return 1e-3 + 0.1 * tolerance * largest
