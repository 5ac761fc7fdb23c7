import pytest

from flowshop.heuristics.evaluation.orders import order_kernels
from flowshop.instances.problem.objective import criteria
from flowshop.instances.problem.parts import FLOWS
from support.effort import seeds
from support.kernels import compare_kernels
from support.shops import mixed_shop, objectives_for


@pytest.mark.parametrize("flow", FLOWS)
def test_the_scalar_kernels_agree_with_the_timing_of_schedules(flow):
    for seed in seeds(40):
        instance = mixed_shop(seed, flow, 1 + seed % 9, 1 + seed % 4, without=("parallel",))
        for criterion in criteria(instance, ",".join(objectives_for(instance))):
            compare_kernels(order_kernels(instance, criterion), instance, criterion, seed)
