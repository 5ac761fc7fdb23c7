"""An adaptive temperature for simulated annealing, which is steered by the acceptance rate.

The best temperature differs a hundredfold between variants with the same times, but the best rate
of accepted uphill moves hardly differs. So that rate follows a geometric schedule, and after each
move the temperature is multiplied by exp(gain · (target − accepted)). The schedule is restarted in
ever longer rounds. Short ones give good orders early, and the last ends with the budget.
The constants here were set by trial, with no script that fits them.
"""

import math
from typing import Self

from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.rng import allowance
from flowshop.heuristics.operators.search import Search, share_used

_GROWTH = 5
_QUENCH = 0.05
"""In this last share of a round the temperature falls to 0."""


class Temperature(Struct):
    jobs: int
    hot: float
    cold: float
    """The rates of uphill moves, for each job that is tried, as a round begins and ends."""
    ample: float
    """With this many tries, a round can afford to lose any start."""
    scale: float
    """Scales both. It falls with each round that fails to beat its start, as on large instances."""
    rate: float
    level: float
    damping: float = 1.0
    """The temperature is `level` times this."""
    tries: int = 0
    length: float
    """How many jobs this round has tried, and is to try."""
    expected: float = 0.0
    """How many uphill moves it should have made."""
    first_share: float = 0.0
    first_cost: int = INFINITE

    @classmethod
    def of(cls, jobs: int, hot: float, cold: float, ample: float, level: float) -> Self:
        return cls(
            jobs=jobs,
            hot=hot,
            cold=cold,
            ample=ample,
            scale=min(1.0, 2e6 / ample) ** 0.5,
            rate=hot,
            level=max(level, 1.0),
            length=20.0 * jobs,
        )


@bare
def adjust(search: Search, heat: Temperature) -> bool:
    """Move along the round, and say whether a new one begins."""
    share = min(share_used(search), 1.0)
    if heat.tries == 0:
        heat.first_share = share
    spent, left = share - heat.first_share, 1 - share
    over = heat.tries >= heat.length
    if over:
        heat.scale *= 1.0 if search.best_cost < heat.first_cost else 0.4
        heat.length *= _GROWTH
        last = spent * _GROWTH * (1 + 2 * _GROWTH) > left
        tries = heat.length * (left / (spent * _GROWTH) if last else 1.0)
        heat.scale = min(1.0, max(heat.scale, tries / heat.ample))
        heat.length = math.inf if last else heat.length
        heat.tries, heat.expected, heat.first_share, spent = 0, 0.0, share, 0.0
        heat.first_cost = search.best_cost
    progress = max(heat.tries / heat.length, spent / max(spent + left, 1e-9))
    heat.rate = heat.scale * heat.hot * (heat.cold / heat.hot) ** progress
    heat.damping = min(1.0, (1 - progress) / _QUENCH)
    return over


@inlined
def threshold(search: Search, heat: Temperature) -> int:
    """The `allowance` at this temperature, as a whole cost."""
    return int(allowance(search, heat.level * heat.damping))


@inlined
def observe(heat: Temperature, tries: int, uphill: int) -> None:
    """Steer by what some tries have brought: by large steps as a round begins, then by finer."""
    heat.tries += tries
    if heat.damping == 1.0:
        heat.expected += heat.rate * tries
        gain = 0.005 + 2 / (10 + heat.expected)
        heat.level = min(max(heat.level * math.exp(gain * (heat.rate * tries - uphill)), 0.1), 1e15)
