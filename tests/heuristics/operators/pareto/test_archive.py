import numpy as np

from flowshop.heuristics.operators.pareto.archive import admit, members, new_archive
from support.effort import seeds
from support.fronts import undominated


def filled(pairs, capacity=None):
    archive = new_archive(1, capacity)
    for number, pair in enumerate(pairs):
        admit(archive, np.array([number], np.int32), *pair)
    return [(values, int(genome[0])) for values, genome in members(archive)]


def test_it_keeps_the_first_genome_of_each_undominated_pair():
    for seed in seeds(30):
        draws = np.random.default_rng(seed).integers(0, 12, (40, 2)).tolist()
        pairs = [(a, 12 - a + b // 2) for a, b in draws]
        assert filled(pairs) == [(pair, pairs.index(pair)) for pair in undominated(pairs)]


def test_a_full_archive_drops_the_member_that_adds_the_least_area():
    pairs = [(0, 20), (5, 10), (20, 0), (6, 9)]
    assert filled(pairs, capacity=3) == [((0, 20), 0), ((6, 9), 3), ((20, 0), 2)]
