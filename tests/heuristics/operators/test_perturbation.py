import pytest

from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.operators.perturbation import destroy_and_rebuild, insert_block, shake
from flowshop.heuristics.operators.rng import accept
from support.effort import seeds
from support.searches import inserted, neighbours, searching, swapped
from support.shops import shop

KICKS = {
    "insertions": lambda search, order, cost: shake(search, order, cost, 3, False),
    "swaps": lambda search, order, cost: shake(search, order, cost, 3, True),
    "block": lambda search, order, cost: insert_block(search, order, cost, 3, 2),
    "rebuild": lambda search, order, _: destroy_and_rebuild(search, order, 5),
}


@pytest.mark.parametrize("name", KICKS)
def test_a_perturbation_keeps_precedence_and_returns_the_true_cost(name):
    for seed in seeds(3):
        instance = shop(seed, 10, 3, fields=("setups", "after"))
        with searching(instance, "flowtime", seed) as (search, order, cost):
            seen = set()
            for _ in range(30):
                assert KICKS[name](search, order, cost(order)) == cost(order) < INFINITE
                seen.add(tuple(order))
            assert len(seen) > 1


@pytest.mark.parametrize(("swap", "move"), [(False, inserted), (True, swapped)])
def test_one_random_move_can_reach_every_neighbour_and_nothing_else(swap, move):
    with searching(shop(0, 4, 3)) as (search, order, cost):
        trials = [order.copy() for _ in range(300)]
        for trial in trials:
            shake(search, trial, cost(order), 1, swap)
        assert set(map(tuple, trials)) == set(map(tuple, neighbours(order, move)))


def test_with_many_tries_a_block_never_lands_in_a_worse_place():
    with searching(shop(0, 7, 3), "flowtime") as (search, order, cost):
        costs = [cost(order)]
        costs += [insert_block(search, order, cost(order), 2, 200) for _ in range(20)]
        assert costs == sorted(costs, reverse=True)
        assert costs[-1] < costs[0]


def test_an_order_that_is_worse_by_one_temperature_is_accepted_once_in_e_times():
    with searching(shop(0)) as (search, _, _):
        accepted = sum(accept(search, 110, 100, 10.0) for _ in range(5000))
        assert accepted / 5000 == pytest.approx(0.368, abs=0.02)
        assert accept(search, 100, 100, 0.0)
        assert not accept(search, 101, 100, 0.0)
