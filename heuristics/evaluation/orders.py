"""Kernels for every single line and criterion, which time one order after another.

The state of the line is kept for each prefix of the last order, so the next is timed only from
where it differs (İnce 2016, 3.2).
"""

from functools import partial

import numpy as np
from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import (
    FLOWTIME,
    INFINITE,
    LATENESS,
    MAKESPAN,
    TARDINESS,
    Shop,
)
from flowshop.heuristics.evaluation.precedence import (
    Precedence,
    open_places,
    precedence_of,
    respects,
)
from flowshop.heuristics.evaluation.simd.makespan import time_job
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.timing import time_order

_PLAIN, _BUFFERED, _BLOCKING, _NO_WAIT, _NO_IDLE = range(5)
_RULES = {"blocking": _BLOCKING, "no-wait": _NO_WAIT, "no-idle": _NO_IDLE}
_SUM, _LAST_END, _LATEST = range(3)


class Line(Struct):
    """The instance as in `Scaled`, and tables by the length of a prefix of `timed`."""

    rule: int
    times: Table
    lags: Table
    setups: Table
    anticipatory: Table
    """By previous job, job and machine, like `setups`. Either is empty if it has no use."""
    release: Table
    due: Table
    weight: Table
    factors: Table
    precedence: Precedence
    timed: Order
    known: int
    """How many of `timed` the tables hold."""
    positions: Order
    completions: Table
    """By job."""
    free: Table
    """By length and machine: when it is free. In no-idle flow, how long it has worked."""
    last: Order
    """By length and machine: its last job, or −1."""
    delays: Table
    """By length and machine, in no-idle flow: how long after the one before it can begin."""
    opening: Table
    scores: Table
    """By length: the cost of flow time and tardiness, the makespan, and the greatest tardiness."""


def scalar_shop(instance: Instance, criterion: Criterion) -> Shop:
    data = scaled_of(instance)
    return Shop(
        data=partial(_data, instance, criterion, *map(_by_pair, (data.setups, data.anticipatory))),
        schedule=partial(time_order, instance),
        cost=cost,
        insertions=insertions,
    )


def _by_pair(table: Table | None) -> Table:
    kept = np.zeros((0, 0, 0)) if table is None else table.transpose(1, 2, 0)
    return np.ascontiguousarray(kept)


def _data(instance: Instance, criterion: Criterion, setups: Table, anticipatory: Table) -> Line:
    data = scaled_of(instance)
    jobs, machines = data.processing.shape
    extras = instance.features & {Feature.MISSING, Feature.SETUPS, Feature.LAGS}
    rule = _RULES.get(instance.flow, _BUFFERED if extras else _PLAIN)
    free = np.zeros((jobs + 1, machines), np.int64)
    free[0] = 0 if rule == _NO_IDLE else data.machine_release
    given = {
        "times": data.processing,
        "lags": data.effective_lags,
        "release": data.release,
        "due": data.due,
        "weight": data.weight,
        "opening": data.machine_release,
    }
    return Line(
        **{name: np.ascontiguousarray(table) for name, table in given.items()},
        setups=setups.astype(np.int64, copy=False),
        anticipatory=anticipatory.astype(np.bool_, copy=False),
        rule=rule,
        factors=np.array(criterion.factors, np.int64),
        precedence=precedence_of(data),
        timed=np.zeros(jobs, np.int32),
        known=0,
        positions=np.zeros(jobs, np.int32),
        completions=np.zeros(jobs, np.int64),
        free=free,
        last=np.full(free.shape, -1, np.int32),
        delays=np.zeros_like(free),
        scores=np.zeros((jobs + 1, 3), np.int64),
    )


@inlined
def _setup(line: Line, machine: int, previous: int, job: int) -> int:
    return line.setups[uint64(previous), uint64(job), machine] if len(line.setups) else 0


@inlined
def _ready(line: Line, k: int, job: int) -> int:
    """When the job at position k is released, and those before it that it follows are complete."""
    rules, ready = line.precedence, line.release[job]
    for link in range(rules.firsts[job], rules.firsts[job + 1]):
        other = rules.earlier[link]
        if line.positions[other] < k and line.timed[line.positions[other]] == other:
            ready = max(ready, line.completions[other])
    return ready


@inlined
def _plain(line: Line, k: int, job: int) -> int:
    return time_job(line.times[job], _ready(line, k, job), line.free[k], line.free[k + 1])


@inlined
def _buffered(line: Line, k: int, job: int) -> int:
    own, before, after = line.times[job], line.free[k], line.free[k + 1]
    arrival = _ready(line, k, job)
    for i in range(len(own)):
        previous = line.last[k, i]
        if own[i] < 0:
            after[i], line.last[k + 1, i] = before[i], previous
            continue
        previous = job if previous < 0 else previous
        setup = _setup(line, i, previous, job)
        if len(line.anticipatory) and not line.anticipatory[previous, job, i]:
            arrival += setup
        after[i], line.last[k + 1, i] = max(arrival, before[i] + setup) + own[i], job
        arrival = after[i] + line.lags[job, i]
    return arrival


@inlined
def _blocking(line: Line, k: int, job: int) -> int:
    own, before, after = line.times[job], line.free[k], line.free[k + 1]
    previous, end = line.timed[max(k - 1, 0)], line.release[job]
    for i in range(len(own)):
        start = max(end, before[i] + _setup(line, i, previous, job))
        after[max(i - 1, 0)] = start
        end = start + own[i]
    after[-1] = end
    return end


@inlined
def _no_wait(line: Line, k: int, job: int) -> int:
    own, before, after = line.times[job], line.free[k], line.free[k + 1]
    previous, end, offset = line.timed[max(k - 1, 0)], line.release[job], 0
    for i in range(len(own)):
        end = max(end, before[i] + _setup(line, i, previous, job) - offset)
        offset += own[i]
    for i in range(len(own)):
        after[i] = end = end + own[i]
    return end


@inlined
def _no_idle(line: Line, k: int, job: int) -> None:
    own, before, after = line.times[job], line.free[k], line.free[k + 1]
    arrival = line.release[job]
    for i in range(len(own)):
        line.delays[k + 1, i] = max(line.delays[k, i], arrival - before[i])
        after[i] = arrival = before[i] + own[i]


@inlined
def _score(line: Line, k: int, job: int, end: int) -> None:
    before, after = line.scores[k], line.scores[k + 1]
    flow, late = end - line.release[job], max(0, end - line.due[job])
    own = line.weight[job] * (line.factors[FLOWTIME] * flow + line.factors[TARDINESS] * late)
    after[_SUM] = before[_SUM] + own
    after[_LAST_END] = max(before[_LAST_END], end)
    after[_LATEST] = max(before[_LATEST], late)


@bare
def _time(line: Line, order: Order, count: int) -> int:
    """The cost of an order that respects `after`."""
    same, rule = 0, line.rule
    while same < min(count, line.known) and line.timed[same] == order[same]:
        same += 1
    for k in range(same, count):
        line.timed[k] = job = order[k]
        line.positions[job], line.known = k, k + 1
        if rule == _NO_IDLE:
            _no_idle(line, k, job)
            continue
        if rule == _PLAIN:
            end = _plain(line, k, job)
        elif rule == _BUFFERED:
            end = _buffered(line, k, job)
        else:
            end = _blocking(line, k, job) if rule == _BLOCKING else _no_wait(line, k, job)
        line.completions[job] = end
        _score(line, k, job, end)
    if rule == _NO_IDLE:
        start = 0
        for i in range(len(line.opening)):
            start = max(line.opening[i], start + line.delays[count, i])
        for k in range(count):
            _score(line, k, order[k], start + line.free[k + 1, -1])
    score, factors = line.scores[count], line.factors
    return score[_SUM] + factors[MAKESPAN] * score[_LAST_END] + factors[LATENESS] * score[_LATEST]


@compiled
def cost(line: Line, order: Order, count: int) -> int:
    return _time(line, order, count) if respects(line.precedence, order, 0, count) else INFINITE


@compiled
def insertions(line: Line, order: Order, count: int, size: int, cutoff: int, costs: Costs) -> None:
    first, stop = open_places(line.precedence, order, count, size)
    trial = order[:count].copy()
    for place in range(count - size, -1, -1):
        costs[place] = _time(line, trial, count) if first <= place < stop else INFINITE
        for k in range(place, place + size if place else 0):
            trial[k - 1], trial[k] = trial[k], trial[k - 1]
