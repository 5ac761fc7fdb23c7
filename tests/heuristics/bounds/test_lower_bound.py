import numpy as np
import pytest

import flowshop
from flowshop import Instance, Job, Machine, Stage
from flowshop.heuristics.bounds.lower_bound import lower_bound
from flowshop.instances.problem.objective import criteria
from support.brute_force import optimum
from support.effort import seeds
from support.shops import shop


def bound(instance, objective="makespan"):
    (criterion,) = criteria(instance, objective)
    return criterion.in_units(lower_bound(instance, criterion))


def test_the_bound_on_ta001_is_at_least_taillards():
    assert 1232 <= bound(flowshop.read("ta001")) <= 1278


@pytest.mark.parametrize("flow", ["permutation", "free", "no-idle"])
def test_on_two_machines_the_bound_is_johnsons_optimum(flow):
    for seed in seeds(5):
        instance = shop(seed, jobs=4, stages=2, flow=flow)
        assert bound(instance) == optimum(instance)


def test_on_one_machine_the_bound_is_smiths_optimum():
    instance = Instance.from_times([[3], [1], [4]], weight=[1, 2, 5])
    assert bound(instance, "flowtime") == 2 * 1 + 5 * 5 + 1 * 8


def test_on_one_machine_the_bound_is_the_lateness_of_the_due_date_order():
    instance = Instance.from_times([[3], [1], [4]], due=[3, 9, 4])
    assert bound(instance, "max-tardiness") == 7 - 4


def test_every_job_but_the_first_pays_its_least_setup():
    setups = np.full((3, 3), 10) - 10 * np.eye(3, dtype=int)
    assert bound(Instance.from_times([[1], [2], [3]], setups=[setups])) == 6 + 2 * 10


def test_the_load_of_a_stage_is_shared_among_its_machines():
    first = Stage([Machine([1] * 4)] * 1)
    second = Stage([Machine([10] * 4), Machine([10] * 4)])
    assert bound(Instance([first, second])) == 1 + 40 // 2


def test_a_chain_of_jobs_counts_in_full():
    stages = [Stage([Machine([2, 3])]), Stage([Machine([4, 5])])]
    assert bound(Instance(stages, [Job(), Job(after=[0])])) == 2 + 4 + 3 + 5
