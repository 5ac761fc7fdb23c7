import pytest

import flowshop
from support.brute_force import optimum
from support.effort import seeds
from support.shops import FIELDS, OBJECTIVES, mixed_shop, shop

UNHURRIED = 600


@pytest.mark.parametrize(("name", "best"), [("ta001", 1278), ("ta011", 1582), ("ta071", 5770)])
def test_auto_proves_taillards_optimum_and_says_who_did_what(name, best):
    result = flowshop.solve(name, time_limit=UNHURRIED)
    assert (result.value, result.status) == (best, "optimal")
    assert result.found_by in ("bnb", "search")
    assert result.bound_by in ("bnb", "search", "lower bound")


@pytest.mark.parametrize("flow", FIELDS)
def test_auto_proves_the_optimum_of_enumeration(flow):
    for seed in seeds(8):
        objective = OBJECTIVES[seed % 4]
        instance = mixed_shop(seed, flow, jobs=3 if flow == "free" else 5, stages=1 + seed % 3)
        result = flowshop.solve(instance, objective=objective, time_limit=UNHURRIED)
        assert (result.value, result.status) == (optimum(instance, objective), "optimal")


@pytest.mark.parametrize("stages", [3, 4])
def test_a_proof_among_permutations_counts_in_free_flow_only_up_to_three_machines(stages):
    cases = [shop(seed, 3, stages, "free", least=0, most=99) for seed in seeds(10)]
    cases += [flowshop.Instance.from_times([[1, 4, 4, 1], [4, 1, 1, 4]], flow="free")]
    for instance in cases:
        result = flowshop.solve(instance, time_limit=UNHURRIED)
        assert (result.value, result.status) == (optimum(instance), "optimal")
