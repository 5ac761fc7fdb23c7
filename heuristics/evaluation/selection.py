"""The fastest kernels that are exact for an instance and a criterion."""

from flowshop.heuristics.evaluation.decoders.jobwise import jobwise_kernels
from flowshop.heuristics.evaluation.kernels import Kernels
from flowshop.heuristics.evaluation.line import line_of
from flowshop.heuristics.evaluation.orders import order_kernels
from flowshop.heuristics.evaluation.simd import no_idle
from flowshop.heuristics.evaluation.simd.joining import can_join, joining_kernels
from flowshop.heuristics.evaluation.simd.makespan import is_plain_makespan, makespan_kernels
from flowshop.heuristics.evaluation.simd.simulation import can_simulate, simulation_kernels
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature


def kernels_for(instance: Instance, criterion: Criterion) -> Kernels:
    """Kernels on job orders. Parallel machines are assigned by rule 4."""
    if is_plain_makespan(instance, criterion):
        return makespan_kernels(instance)
    if no_idle.CAPABILITY.takes(instance, criterion):
        return no_idle.no_idle_kernels(instance, criterion)
    if can_join(instance, criterion):
        return joining_kernels(instance)
    if can_simulate(instance, criterion):
        return simulation_kernels(instance, criterion)
    if Feature.PARALLEL in instance.features:
        return jobwise_kernels(instance, line_of(instance, criterion))
    return order_kernels(instance, criterion)
