"""The ways in which a genome stands for a schedule, each with a kernel for both objectives."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order
from flowshop.heuristics.evaluation.decoders import stagewise
from flowshop.heuristics.evaluation.decoders.jobwise import jobwise_kernels
from flowshop.heuristics.evaluation.decoders.rule_names import ECT
from flowshop.heuristics.evaluation.kernels import Kernels
from flowshop.heuristics.evaluation.line import line_of
from flowshop.heuristics.evaluation.measures import weigh
from flowshop.heuristics.evaluation.orders import order_kernels
from flowshop.heuristics.evaluation.queues import queue_kernels
from flowshop.heuristics.evaluation.simd.simulation import can_simulate, simulation_kernels
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.measures import MEASURE_COUNT
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature

Criteria = tuple[Criterion, Criterion]


class Coding(NamedTuple):
    """Kernels for the first objective, and the `cost` kernel of the second, to be called after it.

    Attributes
    ----------
    second_data
        Makes the second kernel's struct from the first's.
    whole
        The least `count` with which the kernels time a whole schedule.
    """

    kernels: Kernels
    second_cost: Callable[..., int]
    second_data: Callable[[Any], Struct]
    whole: int


class Reweighing(Struct):
    """A second objective at next to no cost, from a kernel that leaves its measures."""

    measures: Costs
    """One row, or a row for each number of jobs."""
    factors: Costs


def order_coding(instance: Instance, criteria: Criteria, bias: int = 0) -> Coding:
    """Job orders. On a hybrid line they are decoded stage by stage, and where precedence rules
    that out, job by job. Either way a job goes to the machine that ends it first."""
    first, second = criteria
    if Feature.PARALLEL not in instance.features:
        # Where it can, `search` uses these kernels too, and they are compiled once.
        simulates = all(can_simulate(instance, criterion) for criterion in criteria)
        make = simulation_kernels if simulates else order_kernels
        kernels, other = make(instance, first), make(instance, second)
        return Coding(kernels, other.cost, lambda _: other.data(), instance.num_jobs)
    line = line_of(instance, first)
    if decodes_stagewise(instance, criteria):
        kernels = stagewise.stagewise_kernels(instance, line, bias)
    else:
        kernels = jobwise_kernels(instance, line, ECT)
    return _reweighed(kernels, second, instance.num_jobs)


def decodes_stagewise(instance: Instance, criteria: Criteria) -> bool:
    return Feature.PARALLEL in instance.features and stagewise.CAPABILITY.takes(instance, *criteria)


def queue_coding(instance: Instance, criteria: Criteria) -> Coding:
    """A queue for each machine, which reaches every schedule of free flow."""
    return _reweighed(queue_kernels(instance, line_of(instance, criteria[0])), criteria[1], 0)


def _reweighed(kernels: Kernels, second: Criterion, whole: int) -> Coding:
    factors = np.array(second.factors, np.int64)

    def second_data(data: Any) -> Reweighing:
        return Reweighing(measures=data.measures.reshape(-1, MEASURE_COUNT), factors=factors)

    return Coding(kernels, _reweigh, second_data, whole)


@compiled
def _reweigh(data: Reweighing, _: Order, count: int) -> int:
    return weigh(data.factors, data.measures[min(count, len(data.measures) - 1)])
