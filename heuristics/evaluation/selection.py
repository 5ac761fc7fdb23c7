"""The fastest kernels that are exact for an instance and a criterion."""

from flowshop.heuristics.evaluation.decoders.jobwise import order_shop
from flowshop.heuristics.evaluation.kernels import Shop
from flowshop.heuristics.evaluation.line import line_of
from flowshop.heuristics.evaluation.orders import scalar_shop
from flowshop.heuristics.evaluation.simd.joining import can_join, joining_shop
from flowshop.heuristics.evaluation.simd.makespan import is_plain_makespan, makespan_shop
from flowshop.heuristics.evaluation.simd.no_idle import no_idle_shop
from flowshop.heuristics.evaluation.simd.simulation import can_simulate, simulation_shop
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature


def shop_for(instance: Instance, criterion: Criterion) -> Shop:
    """Kernels on job orders, for any instance. Parallel machines are assigned by rule 4."""
    if Feature.PARALLEL in instance.features:
        return order_shop(instance, line_of(instance, criterion))
    if is_plain_makespan(instance, criterion):
        return makespan_shop(instance)
    if instance.flow == "no-idle":
        return no_idle_shop(instance, criterion)
    if can_join(instance, criterion):
        return joining_shop(instance)
    if can_simulate(instance, criterion):
        return simulation_shop(instance, criterion)
    return scalar_shop(instance, criterion)
