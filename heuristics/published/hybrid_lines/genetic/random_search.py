"""Random scheduling, the baseline of Urlings (2010), 5.6.3, after Boyer and Hura (2005)."""

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order
from flowshop.heuristics.evaluation.decoders.jobwise import jobwise_kernels
from flowshop.heuristics.evaluation.decoders.rule_names import rule_set
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import Line, line_of, ready_time
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.rng import below
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record
from flowshop.heuristics.runtime.run import Run


def random_search(run: Run, *, rules: str) -> None:
    """Draw feasible orders, each with a random rule, and keep the best."""
    line = line_of(run.instance, run.criterion)
    kernels = jobwise_kernels(run.instance, line)
    genome, numbers = np.arange(line.jobs + 1, dtype=np.int32), np.array(rule_set(rules), np.int32)
    launch(run, kernels, _sample, genome, line, numbers, np.zeros(line.jobs, np.int64))


@compiled
def _sample(search: Search, genome: Order, line: Line, rules: Order, done: Costs) -> None:
    while search.best_cost == INFINITE or proceed(search):
        for job in range(line.jobs):
            done[job] = INFINITE
        position = 0
        while position < line.jobs:
            drawn = position + below(search, line.jobs - position)
            if ready_time(line, genome[drawn], done) < INFINITE:
                genome[position], genome[drawn] = genome[drawn], genome[position]
                done[genome[position]] = 0
                position += 1
        genome[-1] = rules[below(search, len(rules))]
        record(search, genome, cost_of(search, genome, line.jobs))
