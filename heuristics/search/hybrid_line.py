"""`search` where jobs may pass each other: a coarse phase on orders, then fine ones on queues.

Beams or prices give a start, and each later phase anneals on all threads from the incumbent.
Temperatures are shares of the time that a task takes, with its setup.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from flowshop.heuristics.evaluation.arrays import Order
from flowshop.heuristics.evaluation.decoders import jobwise
from flowshop.heuristics.evaluation.kernels import Shop
from flowshop.heuristics.evaluation.line import Line, line_of
from flowshop.heuristics.evaluation.queues import Timing, queue_shop, start_rows
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.sorting import by_rising, front_weighted, total_times
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.search.cooling import Cooling, new_cooling
from flowshop.heuristics.search.hybrid_beam.beam import search_beams
from flowshop.heuristics.search.identical import list_scheduling
from flowshop.heuristics.search.identical.justification import justify, new_justification
from flowshop.heuristics.search.identical.lagrangian import negotiate, new_market
from flowshop.heuristics.search.orders.random_moves import reorder
from flowshop.heuristics.search.queues.annealing import new_reshuffle, reshuffle
from flowshop.heuristics.search.stage_by_stage.annealing import balance
from flowshop.heuristics.search.stage_by_stage.state import is_longest_path, new_visit
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.schedule import completions_of

Phase = Callable[[Run, Line, float], None]
Plan = Sequence[tuple[float, Phase, float]]
"""For each phase: its share of the budget, and a factor on its temperatures."""

_FEW_TASKS = 64
_MOST_BIDS = 10_000
"""With more tasks, `negotiate` gets through too few rounds for its prices to settle."""
_ROUND = 0.5
"""Seconds for each task. With more time than this, the plan is followed again."""


def search_lines(run: Run) -> None:
    """Search a line with parallel machines, from the incumbent if there is one."""
    line = line_of(run.instance, run.criterion)
    coarse = _justify if list_scheduling.is_classic(run.instance) else _reorder
    plan: Plan
    if has_few_tasks(run.instance):
        plan = (0.04, coarse, 1), *_SMALL_PLAN
    elif coarse is _justify and run.criterion.is_makespan and len(line.tasks) <= _MOST_BIDS:
        plan = (
            (0.75, _negotiate, 1),
            (0.19, coarse, 0.2),
            (0.03, _balance, 0.12),
            (0.03, _reshuffle, 0.3),
        )
    elif coarse is _justify:
        plan = (0.87, coarse, 1), (0.1, _balance, 0.12), (0.03, _reshuffle, 0.3)
    else:
        plan = (
            (0.1, _beams, 1),
            (0.12, coarse, 1),
            (0.66, _balance, 1),
            (0.08, _balance, 0.35),
            (0.04, _reshuffle, 0.3),
        )
    _follow(run, line, plan)


def search_queues(run: Run) -> None:
    """Improve the incumbent of any line with free flow, until the run is finished."""
    if run.finished or run.incumbent.value is None:
        return
    line = line_of(run.instance, run.criterion)
    plan: Plan
    if not has_few_tasks(run.instance):
        plan = (0.4, _balance, 0.3), (0.6, _reshuffle, 1)
    elif Feature.PARALLEL not in run.instance.features:
        plan = (0.5, _reshuffle, 2), (0.5, _reshuffle, 1)
    else:
        plan = _SMALL_PLAN
    _follow(run, line, plan)


def has_few_tasks(instance: Instance) -> bool:
    """Whether annealing settles so quickly that many short rounds do better than one long one."""
    return int(scaled_of(instance).visits.sum()) <= _FEW_TASKS


def _follow(run: Run, line: Line, plan: Plan) -> None:
    timed, seeds = run.budget.iterations is None, count(run.seed, 1 << 32)
    while True:
        seconds = _ROUND * len(line.tasks) if timed else math.inf
        whole, left = run.budget.part(seconds), sum(share for share, _, _ in plan)
        for share, phase, heat in plan:
            if run.finished and run.incumbent.value is not None:
                return
            iterations = run.budget.share(share).iterations
            budget = whole.part(whole.remaining * share / left, iterations)
            phase(replace(run, budget=budget, seed=next(seeds)), line, heat)
            left -= share
        if not timed:
            return


def _beams(run: Run, line: Line, heat: float) -> None:
    search_beams(run, line, heat * _task_time(run))


def _negotiate(run: Run, line: Line, heat: float) -> None:
    """Its temperature is a pure number."""
    shop, start, makespan = _best_genome(run, line)

    def state(own: list_scheduling.Passes) -> Struct:
        return new_market(new_justification(own, new_cooling(8 * heat, 0.3, 1500)), makespan)

    launch(run, shop, negotiate, start, threads=run.threads, state=state)


def _justify(run: Run, line: Line, heat: float) -> None:
    shop, start, _ = _best_genome(run, line)
    cooling = _cooling(run, line, heat / 25, 4, line.jobs**2 * 10)

    def state(own: list_scheduling.Passes) -> Struct:
        return new_justification(own, cooling())

    launch(run, shop, justify, start, threads=run.threads, state=state)


def _best_genome(run: Run, line: Line) -> tuple[Shop, Order, int]:
    """The kernels of a classic line, and a start for them with its cost."""
    shop = list_scheduling.passes_shop(run.instance, line)
    genomes = [np.append(np.tile(order, line.stages), np.int32(0)) for order in _orders(run)]
    if (schedule := run.incumbent.schedule) is not None:
        genomes.append(list_scheduling.genome_of(schedule))
    data = shop.data()
    costs = [shop.cost(data, genome, line.jobs) for genome in genomes]
    return shop, genomes[np.argmin(costs)], min(costs)


def _reorder(run: Run, line: Line, heat: float) -> None:
    shop, orders = replace(jobwise.order_shop(run.instance, line), insertions=None), _orders(run)
    if (schedule := run.incumbent.schedule) is not None:
        orders.append(by_rising(run.instance, completions_of(schedule)))
        orders += [] if schedule.sequence is None else [np.array(schedule.sequence, np.int32)]
    data = shop.data()
    start = min(orders, key=lambda order: shop.cost(data, order, line.jobs))
    cooling = _cooling(run, line, heat / 8, 8, line.jobs**2 * 10)
    launch(run, shop, reorder, start, threads=run.threads, state=lambda _: cooling())


def _balance(run: Run, line: Line, heat: float) -> None:
    tasks = len(line.tasks)
    hot, margin = (1 / 15, 2 / 3) if is_longest_path(line) else (1 / 30, 0.3)
    cooling = _cooling(run, line, heat * hot, 2.2, tasks**2 * max(tasks / 40, 2))
    margin *= min(heat, 1) * _task_time(run)
    tick = run.cost_of_tick()
    _on_queues(run, line, balance, lambda timing: new_visit(timing, cooling(), margin, tick))


def _reshuffle(run: Run, line: Line, heat: float) -> None:
    tasks = len(line.tasks)
    cooling = _cooling(run, line, heat * min(0.13, 6 / tasks), 8, tasks**2)
    tiebreak = 0.1 / line.jobs
    _on_queues(run, line, reshuffle, lambda timing: new_reshuffle(timing, cooling(), tiebreak))


def _on_queues(
    run: Run, line: Line, method: Callable[..., None], state: Callable[[Timing], Struct]
) -> None:
    shop, rows = queue_shop(run.instance, line), start_rows(run, line)
    launch(run, shop, method, rows, threads=run.threads, state=state)


def _orders(run: Run) -> list[Order]:
    """Orders that are fair for the makespan, the flow time and tardiness."""
    instance, data = run.instance, run.data
    slopes = front_weighted(data.shortest) - front_weighted(data.shortest[:, ::-1])
    weighted = total_times(instance) / np.maximum(data.weight, 1e-9)
    keys = (data.release, slopes), (weighted,), (data.release, weighted), (data.due, weighted)
    return [by_rising(instance, *own) for own in keys]


def _cooling(run: Run, line: Line, hot: float, fall: float, length: float) -> Callable[[], Cooling]:
    """Makes each thread's cooling, from a share `hot` of what a task's time costs."""
    hot *= _task_time(run) * run.cost_of_tick(math.sqrt(line.jobs))
    return lambda: new_cooling(hot, hot / fall, max(length, 50))


def _task_time(run: Run) -> float:
    data = run.data
    setup = 0 if data.setups is None else data.setups[:, :: 1 + len(data.due) // 50].mean()
    return max(float(data.processing[data.eligible].mean() + setup), 1.0)


_SMALL_PLAN: Plan = (
    (0.12, _reshuffle, 1),
    (0.4, _balance, 1.5),
    (0.08, _reshuffle, 0.5),
    (0.3, _balance, 1.1),
    (0.06, _reshuffle, 0.5),
)
