"""Simulated annealing's temperature. It falls in rounds, the last of which ends with the budget."""

from flowshop.heuristics.jit.decorators import bare
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.rng import uniform
from flowshop.heuristics.operators.search import Search, share_used

_HOTTEST, _GROWTH = 6.0, 1.03
"""Factors on a later round's first temperature, at most, and on its length. Set by trial."""


class Cooling(Struct):
    hot: float
    cold: float
    length: float
    """Iterations in this round, if the budget allows. Each round is longer than the last."""
    peak: float
    """Where this round began. Later rounds are often hotter, to leave a deep local optimum."""
    first_iteration: int = 0
    first_share: float = 0.0
    temperature: float


def new_cooling(hot: float, cold: float, length: float) -> Cooling:
    return Cooling(hot=hot, cold=cold, length=length, peak=hot, temperature=hot)


@bare
def cool(search: Search, cooling: Cooling) -> bool:
    """Set the temperature for this iteration, and say whether a later round begins with it."""
    share = share_used(search)
    if search.iterations - cooling.first_iteration > cooling.length:
        cooling.first_iteration, cooling.first_share = search.iterations, share
        cooling.peak = cooling.hot * _HOTTEST ** (uniform(search) ** 2)
        cooling.length *= _GROWTH
    by_count = (search.iterations - cooling.first_iteration) / cooling.length
    by_budget = (share - cooling.first_share) / max(1 - cooling.first_share, 1e-9)
    fall = cooling.cold / max(cooling.peak, 1e-300)
    cooling.temperature = cooling.peak * fall ** max(by_count, by_budget)
    return by_count == 0
