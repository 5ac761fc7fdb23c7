"""What any MIP solver has to say, in the model's own floats."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class Solution(NamedTuple):
    """A value for each column."""

    values: Sequence[float]


class Dual(NamedTuple):
    bound: float


class Answer(NamedTuple):
    """How a solver ended. `objective` is infinite if it has no solution."""

    status: Literal["optimal", "infeasible", "stopped"]
    objective: float
    bound: float
