"""One order of jobs, laid out by position, so that each lane can walk it from its own place.

A load at position p gives lane k the job at p + k. So 32 neighbours of the order, each changed at
its own place, take their next step together. Heads are timed `FORWARD` and tails `BACKWARD`,
through both the jobs and the machines. A cut is the gap before the position of its number.
"""

from typing import Any

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Order, Table
from flowshop.heuristics.evaluation.simd.tables import RELEASE, Tables
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.gather import STRIP, gather
from flowshop.heuristics.jit.lanes import LANES, bits, load, padded, ramp, splat, store, where
from flowshop.heuristics.jit.memory import copy_items
from flowshop.heuristics.jit.scans import next_lane, running_max
from flowshop.heuristics.jit.struct import Struct, aligned

FORWARD, BACKWARD = 0, 1
MARGIN = 2 * LANES
"""Position 0 is at this column. Lanes that are off either end read what they like."""
SPARE = -MARGIN
"""A position for jobs, and pairs of jobs, that the order does not hold."""

Lanes = Any


class Layout(Struct):
    jobs: int
    machines: int
    blocking: int
    skips: int
    has_setups: int
    has_delays: int
    times: Table
    setups: Table
    delays: Table
    spans: Table
    """These four are those of `Tables`, with zeros in place of None."""
    setup_stride: int
    delay_stride: int
    """The row of a pair is ``previous * stride + job``."""
    order: Order
    """By column. The job past the last stands before and behind it."""
    count: int = 0
    ends: Table
    """By side, number of jobs from that end, and machine: heads, and tails."""
    known: Order
    """By side: for how many jobs `ends` holds."""
    completions: Table
    """By position."""
    done: Table
    laid: int = 0
    """How many positions of the next three tables are up to date."""
    laid_times: Table
    laid_setups: Table
    laid_delays: Table
    """By machine and column: what the job there needs, after the one before it."""
    laid_heads: int = 0
    stale_tails: int
    """The next table holds the heads of the cuts before the one, and the tails from the other."""
    laid_ends: Table
    """By side, machine and column of a cut."""
    rows: Order


def layout_of(tables: Tables) -> Layout:
    jobs, machines, kind = tables.jobs, len(tables.machine_release), tables.times.dtype
    zeros = np.zeros((len(tables.times), machines), kind)
    setups, delays = (zeros if t is None else t for t in (tables.setups, tables.delays))
    ends = np.zeros((2, jobs + 1 + LANES, machines), kind)
    ends[FORWARD, 0] = tables.machine_release
    shape = (tables.times.shape[1] + STRIP, padded(jobs) + 2 * MARGIN + LANES)
    return Layout(
        jobs=jobs,
        machines=machines,
        blocking=int(tables.blocking),
        skips=int(tables.times.min() < 0),
        has_setups=int(setups is not zeros),
        has_delays=int(delays is not zeros),
        times=tables.times,
        setups=setups,
        delays=delays,
        spans=tables.spans,
        setup_stride=(jobs + 1) * (len(setups) > len(zeros)),
        delay_stride=(jobs + 1) * (len(delays) > len(zeros)),
        order=np.full(shape[1], jobs, np.int32),
        ends=ends,
        known=np.zeros(2, np.int32),
        completions=np.zeros(jobs, kind),
        done=aligned(LANES, kind),
        laid_times=aligned(shape, kind),
        laid_setups=aligned(shape, kind),
        laid_delays=aligned(shape, kind),
        stale_tails=jobs + 1,
        laid_ends=aligned((2, *shape), kind),
        rows=aligned(LANES, np.int32),
    )


@bare
def follow(layout: Layout, order: Order, count: int) -> int:
    """Take up an order and time its heads. Returns for how many positions that was not needed."""
    own, shared = layout.order[MARGIN:], min(count, layout.count)
    front = back = 0
    while front + LANES <= shared and not bits(load(own, front) != load(order, front)):
        front += LANES
    while front < shared and own[uint64(front)] == order[uint64(front)]:
        front += 1
    last, limit = layout.count - 1, min(shared, layout.known[BACKWARD])
    while back + LANES <= limit and not bits(
        load(own, layout.count - back - LANES) != load(order, count - back - LANES)
    ):
        back += LANES
    while back < limit and own[uint64(last - back)] == order[uint64(count - 1 - back)]:
        back += 1
    copy_items(own, front, order, front, count - front)
    stale = count - back if count == layout.count else count + 1
    layout.stale_tails = max(layout.stale_tails, stale)
    own[count], layout.count = layout.jobs, count
    layout.laid, layout.laid_heads = min(layout.laid, front), min(layout.laid_heads, front)
    layout.known[FORWARD], layout.known[BACKWARD] = front, back
    _time_ends(layout, FORWARD)
    return front


@inlined
def _machine(machines: int, side: int, step: int) -> int:
    return uint64(machines - 1 - step if side else step)


@inlined
def _time_ends(layout: Layout, side: int) -> None:
    if layout.spans.shape[1]:
        _time_across(layout, side)
    else:
        _time_in_turn(layout, side)
    layout.known[side] = layout.count


@inlined
def _step_at(layout: Layout, side: int, k: int) -> tuple[int, int, int]:
    """The k-th job from one end, and the pair that it forms with the last, in the order's sense."""
    column = uint64(MARGIN + (layout.count - 1 - k if side else k))
    job, other = layout.order[column], layout.order[column + uint64(1 if side else -1)]
    return (job, job, other) if side else (job, other, job)


@inlined
def _time_across(layout: Layout, side: int) -> None:
    """A lane is a machine. The job ends on each as if it had never waited, but had set out late
    enough for all machines up to that one."""
    machines, ends = layout.machines, layout.ends[side]
    blocking, skips = layout.blocking, layout.skips
    free, real = load(ends, layout.known[side]), ramp(ends) < machines
    for k in range(layout.known[side], layout.count):
        job, first, second = _step_at(layout, side, k)
        own, span = load(layout.times, job), load(layout.spans, side, job)
        ready = free + load(layout.setups, first * layout.setup_stride + second)
        late = where(real & (own >= 0), ready - (span - own), 0)
        release = layout.times[uint64(job), uint64(machines + RELEASE)]
        done = span + max(running_max(late, side), release)
        if blocking:
            free = max(done, next_lane(where(real, ready, 0), side))
        else:
            free = where(own < 0, free, done) if skips else done
        store(free, ends, k + 1)
        if side == FORWARD:
            store(done, layout.done)
            layout.completions[uint64(k)] = layout.done[uint64(machines - 1)]


@inlined
def _time_in_turn(layout: Layout, side: int) -> None:
    machines, count, ends = layout.machines, layout.count, layout.ends[side]
    blocking, intricate = layout.blocking, layout.skips | layout.has_delays
    for k in range(layout.known[side], count):
        job, first, second = _step_at(layout, side, k)
        own, before, after = layout.times[uint64(job)], ends[uint64(k)], ends[uint64(k + 1)]
        setups = layout.setups[uint64(first * layout.setup_stride + second)]
        end = int64(own[uint64(machines + RELEASE)])
        if blocking:
            i = _machine(machines, side, 0)
            end = max(end, before[i] + setups[i]) + own[i]
            for step in range(1, machines):
                left, i = i, _machine(machines, side, step)
                after[left] = end = max(end, before[i] + setups[i])
                end += own[i]
            after[i] = end
        elif intricate:
            delays = layout.delays[uint64(first * layout.delay_stride + second)]
            for step in range(machines):
                i = _machine(machines, side, step)
                done = max(end + delays[i], before[i] + setups[i]) + own[i]
                after[i], end = (before[i], end) if own[i] < 0 else (done, done)
        else:
            for step in range(machines):
                i = _machine(machines, side, step)
                after[i] = end = max(end, before[i] + setups[i]) + own[i]
        if side == FORWARD:
            layout.completions[uint64(k)] = end


@inlined
def jobs_at(layout: Layout, position: int) -> Lanes:
    return load(layout.order, MARGIN + position)


@inlined
def lay_jobs(layout: Layout, jobs: Lanes, position: int) -> None:
    store(jobs, layout.rows)
    gather(layout.times, layout.rows, layout.laid_times, MARGIN + position)


@inlined
def lay_pairs(layout: Layout, previous: Lanes, jobs: Lanes, position: int) -> None:
    if layout.has_setups:
        store(previous * layout.setup_stride + jobs, layout.rows)
        gather(layout.setups, layout.rows, layout.laid_setups, MARGIN + position)
    if layout.has_delays:
        store(previous * layout.delay_stride + jobs, layout.rows)
        gather(layout.delays, layout.rows, layout.laid_delays, MARGIN + position)


@bare
def lay_out(layout: Layout) -> None:
    """Bring the jobs and their heads up to date in the tables by position."""
    for first in range(layout.laid // LANES * LANES, layout.count + 1, LANES):
        lay_jobs(layout, jobs_at(layout, first), first)
        lay_pairs(layout, jobs_at(layout, first - 1), jobs_at(layout, first), first)
    layout.laid = layout.count
    lay_heads(layout)


@bare
def lay_heads(layout: Layout) -> None:
    for first in range(layout.laid_heads // LANES * LANES, layout.count + 1, LANES):
        store(min(ramp(layout.rows) + first, layout.count), layout.rows)
        gather(layout.ends[FORWARD], layout.rows, layout.laid_ends[FORWARD], MARGIN + first)
    layout.laid_heads = layout.count


@bare
def lay_tails(layout: Layout) -> None:
    """The same for the tails, which mean nothing if jobs have releases or delays."""
    _time_ends(layout, BACKWARD)
    for first in range(0, min(layout.stale_tails, layout.count + 1), LANES):
        store(max(layout.count - first - ramp(layout.rows), 0), layout.rows)
        gather(layout.ends[BACKWARD], layout.rows, layout.laid_ends[BACKWARD], MARGIN + first)
    layout.stale_tails = 0


@inlined
def start_at(layout: Layout, side: int, cut: int, state: Table) -> None:
    """Give each lane the heads or tails of its own cut."""
    for i in range(layout.machines):
        store(load(layout.laid_ends, side, i, MARGIN + cut), state, i)


@inlined
def advance(layout: Layout, side: int, before: Table, after: Table, job: int, pair: int) -> Lanes:
    """Run one job in each lane, and return its completion.

    The jobs and their setups are those laid at the positions `job` and `pair`. The states are by
    machine and lane, and may be one array.
    """
    machines, times = layout.machines, layout.laid_times
    blocking, skips = layout.blocking, layout.skips
    has_setups, has_delays = layout.has_setups, layout.has_delays
    end, left = load(times, machines + RELEASE, MARGIN + job), uint64(machines)
    for step in range(machines):
        i = _machine(machines, side, step)
        free, own = load(before, i), load(times, i, MARGIN + job)
        ready = free + load(layout.laid_setups, i, MARGIN + pair) if has_setups else free
        if blocking:
            start = max(end, ready)
            store(start, after, left)
            end, left = start + own, i
        elif skips | has_delays:
            done = max(end + load(layout.laid_delays, i, MARGIN + pair), ready) + own
            store(where(own < 0, free, done), after, i)
            end = where(own < 0, end, done)
        else:
            end = max(end, ready) + own
            store(end, after, i)
    if blocking:
        store(end, after, left)
    return end


@bare
def _run_spare(layout: Layout, state: Table, previous: Lanes, jobs: Lanes) -> Lanes:
    lay_pairs(layout, previous, jobs, SPARE)
    return advance(layout, FORWARD, state, state, SPARE, SPARE)


@inlined
def run_job(layout: Layout, state: Table, previous: Lanes, job: int) -> Lanes:
    """`advance`, for one job in all lanes. It stays laid at the spare position."""
    own = layout.times[uint64(job)]
    for i in range(len(own)):
        store(own[i], layout.laid_times, i, MARGIN + SPARE)
    return _run_spare(layout, state, previous, splat(job, previous))


@inlined
def open_swaps(layout: Layout, state: Table, position: int, partners: Lanes) -> Lanes:
    """Run each lane's partner in place of the job at `position`."""
    for i in range(layout.machines):
        store(layout.ends[FORWARD, position, i], state, i)
    lay_jobs(layout, partners, SPARE)
    return _run_spare(layout, state, splat(layout.order[MARGIN + position - 1], partners), partners)


@inlined
def take_over(mask: Lanes, source: Table, target: Table) -> None:
    """Copy some lanes of every row."""
    for row in range(len(target) if bits(mask) else 0):
        store(where(mask, load(source, row), load(target, row)), target, row)


def new_state(tables: Tables) -> Table:
    """When each machine is free, in each lane. `advance` needs a spare row."""
    return aligned((len(tables.machine_release) + 1, LANES), tables.times.dtype)
