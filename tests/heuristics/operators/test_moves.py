from itertools import product

import numpy as np
import pytest

from flowshop.heuristics.evaluation.arrays import move_block
from flowshop.heuristics.operators.moves import best_adjacent_swap, best_swap, improve_job
from support.effort import seeds
from support.searches import inserted, neighbours, searching, swapped
from support.shops import shop

PROBLEMS = pytest.mark.parametrize(
    ("fields", "objective"), [((), "makespan"), ((), "flowtime"), (("setups", "after"), "flowtime")]
)


def test_a_block_keeps_its_jobs_in_order_wherever_it_goes():
    for size, source, target in product(range(1, 4), range(4), range(4)):
        order, rest = np.arange(6, dtype=np.int32), list(range(6))
        block = [rest.pop(source) for _ in range(size)]
        move_block(order, source, target, size)
        assert order.tolist() == rest[:target] + block + rest[target:]


@PROBLEMS
@pytest.mark.parametrize(("swap", "first_found"), list(product((False, True), repeat=2)))
def test_a_job_makes_its_best_or_first_good_move_and_no_other(fields, objective, swap, first_found):
    for seed, source in product(seeds(3), range(8)):
        with searching(shop(seed, 8, 4, fields=fields), objective, seed) as (search, order, cost):
            before, move = cost(order), swapped if swap else inserted
            options = [move(order, source, target) for target in range(source * swap, 8)]
            good = [option for option in options if cost(option) < before] or [list(order)]
            expected = good[0] if first_found else min(good, key=cost)
            assert improve_job(search, order, before, source, swap, first_found) == cost(expected)
            assert list(order) == expected


@PROBLEMS
def test_the_best_swap_is_the_least_of_all_pairs(fields, objective):
    for seed in seeds(5):
        with searching(shop(seed, 8, 4, fields=fields), objective, seed) as (search, order, cost):
            least = min(map(cost, [order, *neighbours(order, swapped)]))
            assert best_swap(search, order, cost(order)) == cost(order) == least


@PROBLEMS
def test_the_best_adjacent_swap_is_the_least_of_successive_pairs(fields, objective):
    for seed in seeds(5):
        with searching(shop(seed, 8, 4, fields=fields), objective, seed) as (search, order, cost):
            least = min(map(cost, [order, *(swapped(order, k, k + 1) for k in range(7))]))
            assert best_adjacent_swap(search, order, cost(order)) == cost(order) == least
