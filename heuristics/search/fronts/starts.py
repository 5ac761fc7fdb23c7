"""A first job order for our own heuristic, and the thrift with which to decode it."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.decoders.stagewise import Stagewise
from flowshop.heuristics.operators.pareto.codings import order_coding
from flowshop.heuristics.operators.sorting import by_rising, total_times
from flowshop.heuristics.runtime.run import Run

_THRIFTS = (0, 1, 2, 4, 6, 8, 12, 16, 24, 32)
_RANDOM_ORDERS = 12


def first_order(run: Run) -> tuple[int, Order]:
    """The thrift that suits a sample of orders, and the best order of the sample."""
    instance, data, totals = run.instance, run.data, total_times(run.instance)
    shuffled = np.random.default_rng(run.seed).random((_RANDOM_ORDERS, instance.num_jobs))
    orders = [
        by_rising(instance, key) for key in (-totals, totals + data.release, data.due, *shuffled)
    ]
    shop = order_coding(instance, (run.criterion, run.criterion)).shop
    own = shop.data()

    def costs(thrift: int) -> list[int]:
        if isinstance(own, Stagewise):
            own.thrift = thrift
        return [shop.cost(own, order, len(order)) for order in orders]

    # Good orders keep the machines busier than these do, and so gain from more thrift.
    thrift = min(_THRIFTS, key=lambda thrift: sum(costs(thrift))) * 3 // 2
    return thrift, orders[np.argmin(costs(thrift))]
