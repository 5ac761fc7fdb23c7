"""An adaptive temperature for simulated annealing, which is steered by the acceptance rate.

The best temperature differs a hundredfold between variants with the same times, but the best rate
of accepted uphill moves hardly differs. So that rate follows a geometric schedule, and after each
move the temperature is multiplied by exp(gain · (target − accepted)). The schedule is restarted in
ever longer rounds. Short ones give good orders early, and the last ends with the budget.
"""

import math

from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.rng import uniform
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
    """With this many tries, a round can afford to melt any start."""
    boldness: float
    """Scales both. It falls with each round that fails to beat its start, as on large instances."""
    rate: float
    level: float
    damping: float
    """The temperature is `level` times this."""
    tries: int
    length: float
    """How many jobs this round has tried, and is to try."""
    expected: float
    """How many uphill moves it should have made."""
    first_share: float
    first_cost: int


def new_temperature(
    jobs: int, hot: float, cold: float, ample: float, temperature: float
) -> Temperature:
    return Temperature(
        jobs=jobs,
        hot=hot,
        cold=cold,
        ample=float(ample),
        boldness=min(1.0, 2e6 / ample) ** 0.5,
        rate=hot,
        level=max(temperature, 1.0),
        damping=1.0,
        tries=0,
        length=20.0 * jobs,
        expected=0.0,
        first_share=0.0,
        first_cost=2**62,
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
        heat.boldness *= 1.0 if search.best_cost < heat.first_cost else 0.4
        heat.length *= _GROWTH
        last = spent * _GROWTH * (1 + 2 * _GROWTH) > left
        tries = heat.length * (left / (spent * _GROWTH) if last else 1.0)
        heat.boldness = min(1.0, max(heat.boldness, tries / heat.ample))
        heat.length = math.inf if last else heat.length
        heat.tries, heat.expected, heat.first_share, spent = 0, 0.0, share, 0.0
        heat.first_cost = search.best_cost
    progress = max(heat.tries / heat.length, spent / max(spent + left, 1e-9))
    heat.rate = heat.boldness * heat.hot * (heat.cold / heat.hot) ** progress
    heat.damping = min(1.0, (1 - progress) / _QUENCH)
    return over


@inlined
def allowance(search: Search, heat: Temperature) -> int:
    """By how much the next move may be worse: Metropolis' rule, drawn before the move is priced."""
    return int(-heat.level * heat.damping * math.log(1.0 - uniform(search)))


@inlined
def observe(heat: Temperature, tries: int, uphill: int) -> None:
    """Steer by what some tries have brought: boldly as a round begins, and then ever finer."""
    heat.tries += tries
    if heat.damping == 1.0:
        heat.expected += heat.rate * tries
        gain = 0.005 + 2 / (10 + heat.expected)
        heat.level = min(max(heat.level * math.exp(gain * (heat.rate * tries - uphill)), 0.1), 1e15)
