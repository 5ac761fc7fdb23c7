"""Which best-known makespans of Pan's instances no schedule can have.

    python benchmarks/pan_values.py --data DIR

Put a price on each stage at each time up to T. In a schedule that ends by T, the jobs together pay
no more than all the machines' time is worth, and each pays no less than for its cheapest way
through the line alone. Prices for which those ways cost more than that therefore refute T. They
are sought by raising the price where the ways crowd, and the test is made in whole numbers.

The sample is the instances of 50 jobs, and takes about a minute.
"""

from pathlib import Path

import numpy as np
from harness import best_known, excess, new_parser, print_head, print_row
from numba import njit
from numpy.typing import NDArray

import flowshop
from flowshop import Instance
from flowshop.instances.problem.instance import scaled_of

Integers = NDArray[np.int64]


def corrected(instance: Instance, rounds: int = 1500) -> int:
    """The best-known makespan, or if that is refuted, one more than the last value that is."""
    least = trial = best_known(instance)
    step = max(1, least // 200)
    while is_refuted(instance, trial, rounds):
        least, trial = trial + 1, trial + step
    return least


def is_refuted(instance: Instance, makespan: int, rounds: int) -> bool:
    times = scaled_of(instance).shortest
    if times.sum(axis=1).max() > makespan:
        return True
    widths = np.array([[len(stage.machines)] for stage in instance.stages])
    prices = np.ones((instance.num_stages, makespan))
    for turn in range(rounds):
        whole = (prices * (2**30 / prices.max())).astype(np.int64)
        paid, use = cheapest_ways(times, np.pad(whole.cumsum(axis=1), ((0, 0), (1, 0))))
        if paid > (widths * whole).sum():
            return True
        prices *= np.exp(0.03 / np.sqrt(1 + turn / 20) * (use / widths - 1))
        prices /= prices.max()
    return False


@njit
def cheapest_ways(times: Integers, sums: Integers) -> tuple[int, Integers]:
    """What the jobs pay in all, and how many are at each stage at each time. ``sums[s, t]`` is the
    price of stage s up to time t."""
    stages, makespan = sums.shape[0], sums.shape[1] - 1
    paid, use = 0, np.zeros((stages, makespan), np.int64)
    for own in times:
        ends, slack = own.cumsum(), makespan - own.sum()
        # The least price of the first stages, with at most this much waiting.
        least = np.zeros((stages + 1, slack + 1), np.int64)
        for stage in range(stages):
            best, end, start = (
                2**62,
                sums[stage, ends[stage] :],
                sums[stage, ends[stage] - own[stage] :],
            )
            for wait in range(slack + 1):
                best = min(best, least[stage, wait] + end[wait] - start[wait])
                least[stage + 1, wait] = best
        paid, wait = paid + least[stages, slack], slack
        for stage in range(stages - 1, -1, -1):
            while wait and least[stage + 1, wait - 1] == least[stage + 1, wait]:
                wait -= 1
            use[stage, ends[stage] - own[stage] + wait : ends[stage] + wait] += 1
    return paid, use


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of public instances")
    parser.add_argument("--jobs", type=int, default=50, help="the most jobs in an instance")
    parser.add_argument("--rounds", type=int, default=1500, help="of raising prices")
    options = parser.parse_args()
    files = sorted((options.data / "hybrid" / "pan").glob("*.txt"), key=lambda path: int(path.stem))
    print_head("Instance", "Size", "Best known", "Refuted up to", "Too low by at least, %")
    for instance in map(flowshop.read, files):
        if instance.num_jobs > options.jobs:
            continue
        known, least = best_known(instance), corrected(instance, options.rounds)
        if least > known:
            size = instance.num_jobs, instance.num_stages, len(instance.stages[0].machines)
            print_row(instance.name, size, known, least - 1, excess(least, known))


if __name__ == "__main__":
    main()
