import pytest

import flowshop
from flowshop import Instance, Job
from support.brute_force import optimum
from support.effort import seeds
from support.shops import shop

LINE = Instance.from_times([[5, 9, 8], [9, 3, 10], [9, 4, 5], [4, 8, 8], [2, 1, 1]])


@pytest.mark.parametrize(
    ("method", "order"),
    [
        # Slopes: 6, 2, -8, 8, -2.
        ("palmer", [3, 0, 1, 4, 2]),
        # Indices: 1/14, 1/12, -1/9, 1/12, -1/2.
        ("gupta", [1, 3, 0, 2, 4]),
        # Weighted sums: (41, 47), (43, 45), (40, 32), (36, 44), (9, 7).
        ("ra", [3, 0, 1, 2, 4]),
    ],
)
def test_an_index_sorts_the_jobs_as_by_hand(method, order):
    assert flowshop.solve(LINE, method).sequence == order


def test_cds_takes_the_better_of_its_two_orders():
    # For k = 1: (5, 8), (9, 10), (9, 5), (4, 8), (2, 1). For k = 2: (14, 17), (12, 13), ...
    spans = [flowshop.evaluate(LINE, order).value for order in ([3, 0, 1, 2, 4], [1, 3, 0, 2, 4])]
    assert spans[0] != spans[1]
    assert flowshop.solve(LINE, "cds").value == min(spans)


@pytest.mark.parametrize("method", ["johnson", "cds"])
def test_johnsons_rule_is_optimal_on_two_machines(method):
    for seed in seeds(10):
        instance = shop(seed, 5, 2, least=0, most=9)
        assert flowshop.solve(instance, method).value == optimum(instance)


def test_johnson_refuses_three_machines():
    with pytest.raises(flowshop.InputError, match="needs exactly 2 stages"):
        flowshop.solve(LINE, "johnson")


def test_edd_puts_off_a_job_for_its_predecessor_and_ends_with_those_never_due():
    jobs = [Job(), Job(due=9), Job(due=1, after=[3]), Job(due=5), Job(due=3)]
    assert flowshop.solve(Instance(LINE.stages, jobs), "edd").sequence == [4, 3, 2, 1, 0]
