"""The numbers of a line and of its criteria, which all threads and searches share."""

from collections.abc import Sequence

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import FLOWTIME, INFINITE, LATENESS, MAKESPAN, TARDINESS
from flowshop.heuristics.evaluation.simd.tables import lags_before, no_wait_gaps
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.run import Cap
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature
from flowshop.instances.problem.scaled import NEVER, Scaled

BY_TAIL, BY_DUE, BY_RATIO, BY_WORK, BY_JOHNSON = range(5)
"""The rules by which the bounds list the jobs of a queue."""


class Line(Struct):
    """Flags are integers, so that one compiled code serves all variants.

    A no-wait line is one machine, on which a negative setup lets two jobs overlap. A queue is a
    machine as the bounds see it. With setups there may be one more: the mean of all machines.
    """

    blocking: int
    no_idle: int
    missing: int
    opening: Costs
    """By machine."""
    times: Costs
    """By job and queue, like `lags` and `tails`. Negative where the job skips the machine."""
    lags: Costs
    """From the job's operation before."""
    tails: Costs
    """From the end of the operation to the job's completion, if it never waits."""
    setups: Costs
    """By previous job, job and queue, with a first job's on the diagonal. Empty without any."""
    attached: Table
    """Like `setups`: 1 for those that must wait for their job."""
    release: Costs
    due: Costs
    weight: Costs
    entry: Order
    """By job: its first machine."""
    links: Order
    """Pairs of a job and one that must be complete before it starts."""
    factors: Costs
    """By criterion and measure. The objective comes first, and then the caps."""
    limits: Costs
    modest: int
    """Whether any time, times all weights and any factor, fits in 64 bits. If not, the bounds and
    the dominance that form such products are left out."""
    orders: Table
    """By rule and queue: the jobs that it lists, if a criterion has a use for them."""
    lengths: Order


def line_of(instance: Instance, criterion: Criterion, caps: Sequence[Cap]) -> Line:
    data = scaled_of(instance)
    factors = np.array([criterion.factors, *(cap.criterion.factors for cap in caps)], np.int64)
    weight = data.weight * factors[:, [FLOWTIME, TARDINESS]].any()
    reach = (sum(weight.tolist()) + 1) * int(factors.max()) * instance.num_stages
    modest = reach * data.horizon < 2**58
    times, lags, opening, setups = _machines(instance)
    spans = np.maximum(times, 0) + lags
    tails = spans.sum(axis=1, keepdims=True) - spans.cumsum(axis=1)
    missing = Feature.MISSING in data.features
    if len(setups) and len(opening) > 1 and not missing and modest:
        times, lags, tails, setups = map(with_mean, (times, lags, tails, setups))
    attached = np.zeros((0, 0, 0), np.uint8)
    if Feature.ATTACHED_SETUPS in data.features and data.anticipatory is not None:
        attached = np.ascontiguousarray(~data.anticipatory.transpose(1, 2, 0), np.uint8)
    no_idle = instance.flow == "no-idle"
    orders, lengths = _orders(data, times, tails, weight)
    lengths *= _useful_rules(factors.max(axis=0) > 0, modest, no_idle, times.shape[1])
    links = [(job, other) for job, after in enumerate(data.after) for other in after]
    return Line(
        blocking=int(instance.flow == "blocking"),
        no_idle=int(no_idle),
        missing=int(missing),
        opening=np.array(opening),
        times=np.ascontiguousarray(times),
        lags=np.ascontiguousarray(lags),
        tails=np.ascontiguousarray(tails),
        setups=np.ascontiguousarray(setups),
        attached=attached,
        release=np.array(data.release),
        due=np.array(data.due),
        weight=weight,
        entry=(times >= 0).argmax(axis=1).astype(np.int32),
        links=np.array(links, np.int32).reshape(-1, 2),
        factors=factors,
        limits=np.array([INFINITE, *(min(cap.limit, INFINITE) for cap in caps)], np.int64),
        modest=int(modest),
        orders=orders,
        lengths=lengths,
    )


def _machines(instance: Instance) -> tuple[Integers, Integers, Integers, Integers]:
    """Times, lags, opening times and setups."""
    data, jobs = scaled_of(instance), instance.num_jobs
    if instance.flow == "no-wait":
        gaps = no_wait_gaps(data, np.int64)[: (jobs + 1) ** 2].reshape(jobs + 1, jobs + 1)
        np.fill_diagonal(gaps, gaps[-1].copy())
        times = data.processing.sum(axis=1, keepdims=True)
        return times, np.zeros_like(times), np.zeros(1, np.int64), gaps[:-1, :-1, None]
    setups = np.zeros((0, 0, 0), np.int64) if data.setups is None else data.setups
    return data.processing, lags_before(data), data.machine_release, setups.transpose(1, 2, 0)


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
    useful[BY_DUE] = wanted[TARDINESS] or wanted[LATENESS]
    useful[BY_RATIO] = modest and (wanted[FLOWTIME] or wanted[TARDINESS])
    useful[BY_WORK] = modest and wanted[TARDINESS]
    if no_idle:
        useful[:, :-1], useful[BY_JOHNSON] = False, True
    return useful
