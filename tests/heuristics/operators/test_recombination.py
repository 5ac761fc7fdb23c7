import numpy as np

from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.operators.recombination import cross_partially_mapped, relink
from support.effort import seeds
from support.searches import searching, swapped
from support.shops import shop


def partially_mapped(order, donor, first, stop):
    """PMX as Goldberg and Lingle (1985) describe it."""
    mapping = dict(zip(donor[first:stop], order[first:stop], strict=True))

    def mapped(job):
        return mapped(mapping[job]) if job in mapping else job

    return [*map(mapped, order[:first]), *donor[first:stop], *map(mapped, order[stop:])]


def test_a_child_is_the_partial_mapping_of_some_stretch():
    for seed in seeds(10):
        with searching(shop(0, 8), seed=seed) as (search, order, _):
            donor = np.arange(8, dtype=np.int32)
            children = [
                partially_mapped(order, donor, a, b) for b in range(9) for a in range(b - 1)
            ]
            cross_partially_mapped(search, order, donor)
            assert list(order) in children


def test_relinking_gives_the_best_order_strictly_between_the_two():
    for seed in seeds(10):
        with searching(shop(seed, 8), "flowtime", seed) as (search, order, cost):
            path = [list(order)]
            for job in range(8):
                if path[-1][job] != job:
                    path.append(swapped(path[-1], job, path[-1].index(job)))
            least = min(map(cost, path[1:-1]), default=INFINITE)
            assert relink(search, order, np.arange(8, dtype=np.int32)) == least
            assert least == INFINITE or cost(order) == least
