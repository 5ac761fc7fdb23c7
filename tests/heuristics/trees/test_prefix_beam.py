import pytest

import flowshop
from flowshop import Instance
from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.runtime.incumbent import Incumbent
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.trees.beam import sweep
from flowshop.heuristics.trees.prefixes.nodes import guided_prefixes
from flowshop.instances.problem.objective import criteria
from support.brute_force import optimum
from support.effort import seeds
from support.shops import mixed_shop, shop

FLOWS = ("permutation", "blocking", "no-wait")


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("seed", seeds(8))
def test_a_beam_that_holds_every_order_proves_the_optimum_of_enumeration(seed, flow):
    instance = mixed_shop(seed, flow, jobs=5 - seed % 8 // 4 * (seed % 4 + 1), stages=1 + seed % 3)
    for objective in ("makespan", "flowtime", "makespan+0.3*flowtime"):
        result = flowshop.solve(instance, "beam", objective=objective, iterations=8)
        assert (result.value, result.status) == (optimum(instance, objective), "optimal")


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("seed", seeds(3))
def test_a_narrow_beam_on_two_sets_of_lanes_gives_a_checked_order_and_no_proof(seed, flow):
    instance = mixed_shop(seed, flow, jobs=40, stages=4)
    result = flowshop.solve(instance, "beam", objective="flowtime", iterations=4)
    assert (result.found_by, result.bound_by) == ("beam", "lower bound")


@pytest.mark.parametrize(
    ("flow", "objective", "best"),
    [
        ("permutation", "flowtime", 14033),  # Libralesso and others 2022
        ("blocking", "flowtime", 14953),  # Tasgetiren and others 2016
        ("blocking", "makespan", 1374),  # Fontan's shopschedulingsolver
    ],
)
def test_the_guide_leads_to_within_a_per_cent_of_the_best_known(flow, objective, best):
    result = flowshop.solve("ta001", "beam", flow=flow, objective=objective, iterations=10)
    assert best <= result.value <= 1.01 * best


def test_search_with_a_beam_repeats_under_an_iteration_limit():
    instance = shop(1, jobs=40, stages=5)
    first, second = (
        flowshop.solve(instance, "search", objective="flowtime", iterations=20, threads=2)
        for _ in range(2)
    )
    assert first.sequence == second.sequence
    assert first.value <= flowshop.solve(instance, "beam", objective="flowtime", iterations=6).value


def test_in_free_flow_a_beam_that_sees_every_order_proves_nothing():
    instance = Instance.from_times([[4, 1, 1, 4], [1, 4, 4, 1]], flow="free")
    (criterion,), budget = criteria(instance, "makespan"), Budget()
    run = Run(instance, criterion, budget, Incumbent(budget.clock), "beam")
    sweep(run, guided_prefixes(run), width=2)
    assert run.incumbent.bound <= optimum(instance) < run.incumbent.value
