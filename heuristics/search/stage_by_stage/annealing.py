"""Simulated annealing on the queues of one stage at a time, with the other stages held fixed.

An iteration visits one stage, and accepts moves by an estimate of their change in cost. The queues
are then timed exactly, and Metropolis' rule keeps or undoes the whole visit. The constants in this
folder were set by trial, with no script that fits them.
"""

from flowshop.heuristics.evaluation.arrays import Order, copy_into
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.queue_rows import row_of
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.operators.rng import allowance, uniform
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record, stopped
from flowshop.heuristics.search.cooling import cool
from flowshop.heuristics.search.stage_by_stage.estimates import refresh
from flowshop.heuristics.search.stage_by_stage.exchanges import try_exchange
from flowshop.heuristics.search.stage_by_stage.state import StageView, look_ahead

_MOVES = 6
"""For each job in one visit, and half as many for a sum, whose estimates are less exact."""
_VISIT_HEAT = 4
"""A whole visit is judged at this many times the temperature of a move."""


@compiled
def anneal_stages(search: Search, start: Order, view: StageView) -> None:
    line, rows, cooling = view.timing.line, view.rows, view.cooling
    copy_into(rows, start)
    cost = cost_of(search, rows, 0)
    margin, tick = view.margin, view.tick
    while proceed(search):
        if cool(search, cooling):
            # Any one estimate misjudges some good schedules, so each round has another.
            view.margin = margin * (0.3 + uniform(search))
            view.tick = tick * 3 ** (2 * uniform(search) - 1)
        stage = search.iterations % line.stages
        first, stop = line.first_machine[stage], line.first_machine[stage + 1]
        look_ahead(view, stage)
        low, high = row_of(line, first), row_of(line, stop)
        copy_into(view.kept[low:high], rows[low:high])
        view.threshold = cost - view.margin
        for machine in range(first, stop):
            refresh(view, machine)
        for machine in range(first, stop):
            for _ in range((_MOVES >> view.sums) * rows[row_of(line, machine)]):
                if rows[row_of(line, machine)] and not stopped(search):
                    try_exchange(search, view, machine, stage)
        before, cost = cost, cost_of(search, rows, first)
        if cost == INFINITE or cost > before + _VISIT_HEAT * allowance(search, cooling.temperature):
            copy_into(rows[low:high], view.kept[low:high])
            cost = cost_of(search, rows, first)
        record(search, rows, cost)
