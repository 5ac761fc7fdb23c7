"""The ways in which a genome stands for a schedule, each with a kernel for both objectives."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order
from flowshop.heuristics.evaluation.decoders import stagewise
from flowshop.heuristics.evaluation.decoders.jobwise import order_shop
from flowshop.heuristics.evaluation.decoders.rule_names import ECT
from flowshop.heuristics.evaluation.kernels import Shop
from flowshop.heuristics.evaluation.line import line_of
from flowshop.heuristics.evaluation.orders import scalar_shop
from flowshop.heuristics.evaluation.queues import queue_shop
from flowshop.heuristics.evaluation.simd.simulation import can_simulate, simulation_shop
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature

Criteria = tuple[Criterion, Criterion]


class Coding(NamedTuple):
    """A shop for the first objective, and the `cost` kernel of the second, to be called after it.

    Attributes
    ----------
    second_data
        Makes the second kernel's struct from the first's.
    whole
        The least `count` with which the kernels time a whole schedule.
    """

    shop: Shop
    second_cost: Callable[..., int]
    second_data: Callable[[Any], Struct]
    whole: int


class Reweighing(Struct):
    """A second objective for the price of four products, from a kernel that leaves its measures."""

    measures: Costs
    """One row, or a row for each number of jobs."""
    factors: Costs


def order_coding(instance: Instance, criteria: Criteria, thrift: int = 0) -> Coding:
    """Job orders. On a hybrid line they are decoded stage by stage, and where precedence rules
    that out, job by job. Either way a job goes to the machine that ends it first."""
    first, second = criteria
    if Feature.PARALLEL not in instance.features:
        # Where it can, `search` uses these kernels too, and they are compiled once.
        simulates = all(can_simulate(instance, criterion) for criterion in criteria)
        shop, other = (
            (simulation_shop if simulates else scalar_shop)(instance, c) for c in criteria
        )
        return Coding(shop, other.cost, lambda _: other.data(), instance.num_jobs)
    line = line_of(instance, first)
    if Feature.PRECEDENCE in instance.features:
        return _reweighed(order_shop(instance, line, ECT), second, instance.num_jobs)
    shop = Shop(
        data=partial(stagewise.new_stagewise, line, thrift),
        schedule=partial(stagewise.decode, instance, line, thrift=thrift),
        cost=stagewise.cost,
    )
    return _reweighed(shop, second, instance.num_jobs)


def queue_coding(instance: Instance, criteria: Criteria) -> Coding:
    """A queue for each machine, which reaches every schedule of free flow."""
    return _reweighed(queue_shop(instance, line_of(instance, criteria[0])), criteria[1], 0)


def _reweighed(shop: Shop, second: Criterion, whole: int) -> Coding:
    factors = np.array(second.factors, np.int64)
    return Coding(
        shop,
        _reweigh,
        lambda data: Reweighing(measures=data.measures.reshape(-1, 4), factors=factors),
        whole,
    )


@compiled
def _reweigh(shop: Reweighing, _: Order, count: int) -> int:
    row, value = min(count, len(shop.measures) - 1), 0
    for k in range(4):
        value += shop.factors[k] * shop.measures[row, k]
    return value
