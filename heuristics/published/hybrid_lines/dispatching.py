"""Dispatching rules: Urlings (2010), section 4.4.

The stages are scheduled one after another, so jobs may pass each other. A job joins only once
those that it comes after are complete, and so each link of `after` takes another round through the
stages. The best of the nine machine assignment rules is kept.
"""

from collections.abc import Callable, Iterator
from functools import partial
from graphlib import TopologicalSorter

import numpy as np
from numba import int64
from numpy.typing import NDArray

from flowshop.heuristics.evaluation.arrays import Costs, Order
from flowshop.heuristics.evaluation.decoders.rule_names import ALL
from flowshop.heuristics.evaluation.decoders.rules import Machines, choose, idle_machines, run_on
from flowshop.heuristics.evaluation.line import line_of, operation_of, ready_time
from flowshop.heuristics.evaluation.measures import add_completion, new_measures
from flowshop.heuristics.evaluation.queue_rows import row_of, schedule_of
from flowshop.heuristics.jit.decorators import compiled
from flowshop.heuristics.published.hybrid_lines.neh import mean_times
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.measures import Measures

Reals = NDArray[np.float64]
Ranking = Callable[[Order, int], Order]
"""Puts the jobs that wait at a stage in the order in which they are dispatched."""


def spt(run: Run) -> None:
    """Shortest mean processing time at the stage first."""
    _dispatch(run, partial(_rising, mean_times(run.instance)))


def lpt(run: Run) -> None:
    """Longest mean processing time at the stage first."""
    _dispatch(run, partial(_rising, -mean_times(run.instance)))


def lwr(run: Run) -> None:
    """Least work remaining first."""
    _dispatch(run, partial(_rising, _remaining_work(run)))


def mwr(run: Run) -> None:
    """Most work remaining first."""
    _dispatch(run, partial(_rising, -_remaining_work(run)))


def mwr_ast(run: Run) -> None:
    """`mwr`, counting at each remaining stage the mean setup to the other waiting jobs."""
    data, work = run.data, _remaining_work(run)
    if data.setups is None:
        return mwr(run)
    # By following job, stage and job: the setups on the machines that both may use.
    totals = np.zeros((len(work), len(data.stage_machines), len(work)), np.float32)
    counts = np.zeros_like(totals)
    for machine, stage in enumerate(data.stage_of):
        shared = np.outer(data.eligible[:, machine], data.eligible[:, machine])
        np.fill_diagonal(shared, False)
        totals[:, stage] += (data.setups[machine] * shared).T
        counts[:, stage] += shared

    def ranking(jobs: Order, stage: int) -> Order:
        left, ranked = np.zeros(len(work), bool), []
        left[jobs] = True
        total = totals[:, stage:].sum(axis=0, dtype=float, where=left[:, None, None])
        count = counts[:, stage:].sum(axis=0, dtype=float, where=left[:, None, None])
        for _ in jobs:
            keys = work[:, stage] + (total / np.maximum(count, 1)).sum(axis=0)
            ranked.append(job := np.where(left, keys, -np.inf).argmax())
            left[job] = False
            total -= totals[job, stage:]
            count -= counts[job, stage:]
        return np.array(ranked, np.int32)

    return _dispatch(run, ranking)


def _remaining_work(run: Run) -> Reals:
    return mean_times(run.instance)[:, ::-1].cumsum(axis=1)[:, ::-1]


def _rising(keys: Reals, jobs: Order, stage: int) -> Order:
    return jobs[np.argsort(keys[jobs, stage], kind="stable")]


def _dispatch(run: Run, ranking: Ranking) -> None:
    line, turns = line_of(run.instance, run.criterion), list(_turns(run, ranking))
    for rule in ALL:
        machines, times = idle_machines(line), np.zeros(line.jobs, np.int64)
        rows = np.zeros(line.machines * (line.jobs + 1), np.int32)
        measures = new_measures()
        for stage, jobs in turns:
            _assign(machines, rule, stage, jobs, times, rows, measures)
        value = run.criterion.value(Measures(*measures.tolist()))
        run.offer_later(value, partial(schedule_of, run.instance, rows))
        if run.budget.overdue and rule != ALL[-1]:
            run.note_unfinished()
            return


def _turns(run: Run, ranking: Ranking) -> Iterator[tuple[int, Order]]:
    """Each stage of each round, with its jobs in turn."""
    data = run.data
    rounds = TopologicalSorter(dict(enumerate(data.after)))
    rounds.prepare()
    while rounds:
        jobs = np.array(sorted(rounds.get_ready()), np.int32)
        for stage in range(run.instance.num_stages):
            waiting = jobs[data.visits[jobs, stage]]
            if run.budget.overdue:
                run.note_unfinished()
            yield stage, waiting if run.budget.overdue else ranking(waiting, stage)
        rounds.done(*jobs.tolist())


@compiled
def _assign(
    machines: Machines,
    rule: int,
    stage: int,
    jobs: Order,
    times: Costs,
    rows: Order,
    measures: Costs,
) -> None:
    """`times` holds when each job that has begun reaches its next stage, or is complete."""
    line = machines.line
    for turn in range(len(jobs)):
        job = int64(jobs[turn])
        operation = operation_of(line, job, stage)
        begins = line.first_operation[job] == operation
        arrival = ready_time(line, job, times) if begins else times[job]
        machine = choose(machines, rule, job, stage, arrival, jobs[turn + 1 :])
        times[job] = run_on(machines, machine, job, arrival, measures)
        if line.next_operation[operation] >= len(line.next_operation):
            add_completion(line, measures, job, times[job])
        row = row_of(line, machine)
        rows[row] += 1
        rows[row + rows[row]] = job
