import pytest

from flowshop.heuristics.evaluation.orders import scalar_shop
from flowshop.instances.problem.objective import criteria
from flowshop.instances.problem.parts import FLOWS
from support.effort import seeds
from support.kernels import MIXTURE, compare_kernels
from support.shops import OBJECTIVES, mixed_shop


@pytest.mark.parametrize("flow", FLOWS)
def test_the_scalar_kernels_agree_with_the_timing_of_schedules(flow):
    for seed in seeds(40):
        instance = mixed_shop(seed, flow, 1 + seed % 9, 1 + seed % 4, without=("parallel",))
        (criterion,) = criteria(instance, (*OBJECTIVES, MIXTURE)[seed % 5])
        compare_kernels(scalar_shop(instance, criterion), instance, criterion, seed)
