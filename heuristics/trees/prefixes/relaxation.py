"""A line as the bounds and the guide see it. All threads and searches share it."""

from collections.abc import Sequence

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.line import Line, line_of
from flowshop.heuristics.evaluation.measures import criteria_table
from flowshop.heuristics.evaluation.simd.tables import lags_before, latest_end, no_wait_gaps
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.run import Cap
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.measures import (
    FLOWTIME,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    SETUP_TIME,
    TABLE,
    TARDINESS,
)
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature
from flowshop.instances.problem.scaled import NEVER, Scaled

BY_TAIL, BY_DUE, BY_RATIO, BY_WORK, BY_JOHNSON = range(5)
"""The rules by which the bounds list the jobs of a queue."""


class Relaxation(Struct):
    """Flags are integers, so that one compiled code serves all variants.

    A no-wait line is its last machine, on which a negative setup lets two jobs overlap. A queue is
    a machine as the bounds see it. With setups there may be one more: the mean of all machines.
    """

    line: Line
    """Its weights are 0 unless a criterion has a use for them."""
    blocking: int
    no_idle: int
    missing: int
    machines: int
    latest: int
    """No order has a later completion."""
    times: Costs
    """By job and queue, like `lags` and `tails`. Negative where the job skips the machine."""
    lags: Costs
    """From the job's operation before."""
    tails: Costs
    """From the end of the operation to the job's completion, if it never waits."""
    setups: Costs
    """By previous job, job and queue, with a first job's on the diagonal. Empty without any."""
    least_setups: Costs
    """By job: the least that it adds to the setup time."""
    entry: Order
    """By job: its first machine."""
    criteria: Costs
    modest: int
    """Whether any time, times all weights and any factor, fits in 64 bits. If not, the bounds and
    the dominance that form such products are left out."""
    orders: Table
    """By rule and queue: the jobs that it lists, if a criterion has a use for them."""
    lengths: Order


def relaxation_of(instance: Instance, criterion: Criterion, caps: Sequence[Cap]) -> Relaxation:
    data, criteria = scaled_of(instance), criteria_table(criterion, caps)
    wanted = criteria[:, :MEASURE_COUNT].max(axis=0)
    weight = data.weight * wanted[[measure.weighted for measure in TABLE]].any()
    reach = (sum(weight.tolist()) + 1) * int(wanted.max()) * instance.num_stages
    modest = reach * max(data.horizon, 1) < 2**58
    times, lags, setups = _machines(instance)
    machines, spans = times.shape[1], np.maximum(times, 0) + lags
    tails = spans.sum(axis=1, keepdims=True) - spans.cumsum(axis=1)
    missing, no_idle = Feature.MISSING in data.features, instance.flow == "no-idle"
    if len(setups) and machines > 1 and not missing and modest:
        times, lags, tails, setups = map(with_mean, (times, lags, tails, setups))
    orders, lengths = _orders(data, times, tails, weight)
    lengths *= _useful_rules(wanted > 0, modest, no_idle, times.shape[1])
    return Relaxation(
        line=line_of(instance, criterion).replaced(weight=weight),
        blocking=int(instance.flow == "blocking"),
        no_idle=int(no_idle),
        missing=int(missing),
        machines=machines,
        latest=latest_end(instance),
        times=np.ascontiguousarray(times),
        lags=np.ascontiguousarray(lags),
        tails=np.ascontiguousarray(tails),
        setups=np.ascontiguousarray(setups),
        least_setups=_least_setups(data) if wanted[SETUP_TIME] else np.zeros_like(weight),
        entry=(times >= 0).argmax(axis=1).astype(np.int32),
        criteria=criteria,
        modest=int(modest),
        orders=orders,
        lengths=lengths,
    )


def _machines(instance: Instance) -> tuple[Integers, Integers, Integers]:
    """Times, lags and setups."""
    data, jobs = scaled_of(instance), instance.num_jobs
    if instance.flow == "no-wait":
        gaps = no_wait_gaps(data, np.int64)[: (jobs + 1) ** 2].reshape(jobs + 1, jobs + 1)
        np.fill_diagonal(gaps, gaps[-1].copy())
        times = data.processing.sum(axis=1, keepdims=True)
        return times, np.zeros_like(times), gaps[:-1, :-1, None]
    setups = np.zeros((0, 0, 0), np.int64) if data.setups is None else data.setups
    return data.processing, lags_before(data), setups.transpose(1, 2, 0)


def _least_setups(data: Scaled) -> Integers:
    """Unless jobs skip machines, one predecessor must serve for all."""
    assert data.setups is not None
    least: Integers = (data.setups.min(axis=1).T * data.eligible).sum(axis=1)
    return data.setups.sum(axis=0).min(axis=0) if data.eligible.all() else least


def with_mean(values: Integers) -> Integers:
    """With one more machine: the mean of all, rounded down."""
    mean = values.sum(axis=-1, keepdims=True) // values.shape[-1]
    return np.concatenate([values, mean], axis=-1)


def _orders(
    data: Scaled, times: Integers, tails: Integers, weight: Integers
) -> tuple[Table, Order]:
    """By each rule, the jobs of each queue and their number."""
    visits, weights = times >= 0, weight[:, None]
    dated = visits & (data.due < NEVER)[:, None]
    before = np.roll(times, 1, axis=1)
    johnson = np.where(before < times, before, NEVER - times)
    johnson[:, 0] = data.release
    rules = {
        BY_TAIL: (-tails, visits),
        BY_DUE: (data.due[:, None] - tails, dated),
        BY_RATIO: (times / np.maximum(weights, 1), visits & (weights > 0)),
        BY_WORK: (times, dated),
        BY_JOHNSON: (johnson, visits),
    }
    orders = [np.lexsort((key, ~listed), axis=0).T for key, listed in rules.values()]
    lengths = [listed.sum(axis=0) for _, listed in rules.values()]
    return np.array(orders, np.uint32, order="C"), np.array(lengths, np.int32)


def _useful_rules(wanted: Table, modest: bool, no_idle: bool, queues: int) -> Table:
    useful = np.zeros((BY_JOHNSON + 1, queues), np.bool_)
    useful[BY_TAIL] = wanted[MAKESPAN]
    useful[BY_DUE] = wanted[TARDINESS] or wanted[MAX_TARDINESS]
    useful[BY_RATIO] = modest and (wanted[FLOWTIME] or wanted[TARDINESS])
    useful[BY_WORK] = modest and wanted[TARDINESS]
    if no_idle:
        useful[:, :-1], useful[BY_JOHNSON] = False, True
    return useful
