"""Random choices, by SplitMix64 (Steele, Lea and Flood 2014): the same on every machine."""

import math

from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.operators.search import Search
from flowshop.heuristics.runtime.run import Run


@inlined
def uniform(search: Search) -> float:
    """A number from 0 up to 1."""
    word = uint64(search.rng_state) + uint64(0x9E3779B97F4A7C15)
    search.rng_state = int64(word)
    word = (word ^ (word >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> uint64(27))) * uint64(0x94D049BB133111EB)
    return int64((word ^ (word >> uint64(31))) >> uint64(11)) * 2.0**-53


@inlined
def below(search: Search, limit: int) -> int:
    """A whole number from 0 to ``limit - 1``."""
    return int(uniform(search) * limit)


@bare
def shuffle(search: Search, jobs: Order) -> None:
    for k in range(len(jobs) - 1, 0, -1):
        other = below(search, k + 1)
        jobs[k], jobs[other] = jobs[other], jobs[k]


@compiled
def accept(search: Search, cost: int, current: int, temperature: float) -> bool:
    """Metropolis' rule: take what is no worse, and what is worse with a falling probability."""
    if cost <= current:
        return True
    return temperature > 0 and uniform(search) < math.exp((current - cost) / temperature)


@inlined
def allowance(search: Search, temperature: float) -> float:
    """By how much the next move may be worse: Metropolis' rule, drawn before the move is priced."""
    return -temperature * math.log(1.0 - uniform(search))


def temperature_unit(run: Run) -> float:
    """A tenth of the mean processing time, as in Ruiz and Stützle (2007), but as a cost."""
    data = run.data
    return float(data.processing[data.eligible].mean() / 10 * run.cost_of_tick())
