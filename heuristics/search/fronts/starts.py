"""A first job order for our own heuristic, and the bias with which to decode it."""

from functools import partial

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.decoders.stagewise import stagewise_kernels
from flowshop.heuristics.evaluation.kernels import Kernels
from flowshop.heuristics.evaluation.line import line_of
from flowshop.heuristics.operators.pareto.codings import decodes_stagewise, order_coding
from flowshop.heuristics.operators.sorting import by_rising, total_times
from flowshop.heuristics.runtime.run import Run

_BIASES = (0, 1, 2, 4, 6, 8, 12, 16, 24, 32)
_RANDOM_ORDERS = 12
"""Both were set by trial, like the 3/2 below."""


def first_order(run: Run) -> tuple[int, Order]:
    """The bias that suits a sample of orders, and the best order of the sample."""
    instance, data, totals = run.instance, run.data, total_times(run.instance)
    shuffled = np.random.default_rng(run.seed).random((_RANDOM_ORDERS, instance.num_jobs))
    orders = [
        by_rising(instance, key) for key in (-totals, totals + data.release, data.due, *shuffled)
    ]

    def costs(kernels: Kernels) -> list[int]:
        own = kernels.data()
        return [kernels.cost(own, order, len(order)) for order in orders]

    criteria = run.criterion, run.criterion
    if not decodes_stagewise(instance, criteria):
        return 0, orders[np.argmin(costs(order_coding(instance, criteria).kernels))]
    biased = partial(stagewise_kernels, instance, line_of(instance, run.criterion))
    # Good orders keep the machines busier than these do, and so gain from more bias.
    bias = min(_BIASES, key=lambda bias: sum(costs(biased(bias)))) * 3 // 2
    return bias, orders[np.argmin(costs(biased(bias)))]
