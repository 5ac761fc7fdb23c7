"""The makespan with setups, blocking or missing operations, by Taillard's acceleration.

At any cut, the makespan is the greatest head(i) + setup(i) + tail(i) over the machines (İnce 2016,
3.1). Under blocking a head is when its job leaves the machine, and the same holds.
"""

from functools import partial
from typing import Any

from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.kernels import INFINITE, Shop
from flowshop.heuristics.evaluation.simd.layout import (
    BACKWARD,
    FORWARD,
    MARGIN,
    SPARE,
    Course,
    Lanes,
    advance,
    course_of,
    follow,
    jobs_at,
    lay_heads,
    lay_out,
    lay_pairs,
    lay_tails,
    new_state,
    open_swaps,
    run_job,
    start_at,
    take_over,
)
from flowshop.heuristics.evaluation.simd.tables import (
    Tables,
    can_tabulate,
    narrowest_type,
    tables_of,
)
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.lanes import (
    LANES,
    ceiling,
    convert,
    load,
    ramp,
    splat,
    store,
    where,
)
from flowshop.heuristics.jit.struct import Struct
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.timing import time_order


class Block(Struct):
    size: int
    """How many jobs `moves` moves together. It is 1 unless a search of ours sets it."""


class Joining(Struct):
    course: Course
    block: Block
    passed: Table
    trial: Table
    """States by machine and lane: without the moved jobs, and with them."""


def can_join(instance: Instance, criterion: Criterion) -> bool:
    """Whether every critical path runs from the first job's heads to the last job's tails."""
    allowed = {Feature.DUE_DATES, Feature.WEIGHTS}
    features = instance.features - allowed
    fits = features == {Feature.MISSING} or features <= {Feature.SETUPS, Feature.MACHINE_RELEASES}
    return fits and criterion.is_makespan and can_tabulate(instance)


def joining_shop(instance: Instance, kind: Any = None) -> Shop:
    return Shop(
        data=partial(_data, tables_of(instance, kind or narrowest_type(instance))),
        schedule=partial(time_order, instance),
        cost=cost,
        insertions=insertions,
        swaps=swaps,
        moves=moves,
    )


def _data(tables: Tables) -> Joining:
    return Joining(
        course=course_of(tables),
        block=Block(size=1),
        passed=new_state(tables),
        trial=new_state(tables),
    )


@inlined
def _link(course: Course, side: int, done: Lanes, coming: Lanes) -> None:
    """Lay the setups between the jobs just run and the next, at the spare position."""
    lay_pairs(course, coming if side else done, done if side else coming, SPARE)


@inlined
def _join(course: Course, side: int, state: Table, done: Lanes, position: int) -> Lanes:
    """The makespans if each lane goes on with the order from its own position."""
    _link(course, side, done, jobs_at(course, position))
    span, has_setups = splat(0, state), course.has_setups
    for i in range(course.machines):
        path = load(state, i) + load(course.laid_ends, 1 - side, i, MARGIN + position + side)
        span = max(span, path + load(course.laid_setups, i, MARGIN + SPARE) if has_setups else path)
    return span


@inlined
def _insert_one(course: Course, job: int, cut: int) -> Lanes:
    """`run_job` and `_join` in one sweep over the machines, where there are no setups."""
    own, ends, at = course.times[uint64(job)], course.laid_ends, MARGIN + cut
    end = span = tails = splat(0, ends)
    for i in range(course.machines):
        heads = load(ends, FORWARD, i, at)
        start = max(end, heads)
        if course.blocking:
            span = max(span, start + tails)
        tails = load(ends, BACKWARD, i, at)
        if own[i] >= 0:
            heads = end = start + own[i]
        span = max(span, heads + tails)
    return span


@compiled
def cost(shop: Joining, order: Order, count: int) -> int:
    course, span = shop.course, 0
    follow(course, order, count)
    for i in range(course.machines if count else 0):
        span = max(span, int64(course.ends[FORWARD, count, i]))
    return span


@compiled
def insertions(
    shop: Joining, order: Order, count: int, size: int, cutoff: int, costs: Costs
) -> None:
    """A lane is a position."""
    course, rest = shop.course, count - size
    follow(course, order, rest)
    lay_heads(course)
    lay_tails(course)
    for first in range(0, rest + 1, LANES):
        if size == 1 and not course.has_setups:
            store(convert(_insert_one(course, order[rest], first), costs), costs, first)
            continue
        start_at(course, FORWARD, first, shop.trial)
        done = jobs_at(course, first - 1)
        for k in range(rest, count):
            run_job(course, shop.trial, done, order[k])
            done = splat(order[k], order)
        store(convert(_join(course, FORWARD, shop.trial, done, first), costs), costs, first)


@compiled
def swaps(
    shop: Joining, order: Order, count: int, position: int, cutoff: int, costs: Costs
) -> None:
    """A lane is a partner. Only the jobs between the two are run again.

    Lanes set out one after another, so that all reach their partner's place together.
    """
    course, state, opened = shop.course, shop.trial, shop.passed
    follow(course, order, count)
    lay_out(course)
    lay_tails(course)
    job = splat(order[position], order)
    for first in range(position + 1, count, LANES):
        partners = jobs_at(course, first)
        open_swaps(course, opened, position, partners)
        for at in range(position + 2 - min(LANES, count - first), first + 1):
            fresh = ramp(order) == position + 1 - at
            take_over(fresh, opened, state)
            previous = where(fresh, partners, jobs_at(course, at - 1))
            if at == first:
                run_job(course, state, previous, order[position])
            elif at > position + 1:
                advance(course, FORWARD, state, state, at, at)
            else:
                lay_pairs(course, previous, jobs_at(course, at), SPARE)
                advance(course, FORWARD, state, state, at, SPARE)
        store(convert(_join(course, FORWARD, state, job, first + 1), costs), costs, first)


@compiled
def moves(
    shop: Joining, order: Order, count: int, first: int, cutoff: int, costs: Costs, places: Order
) -> None:
    """A lane takes out one job, or the block that begins with it, and walks away either way."""
    course, passed, trial, size = shop.course, shop.passed, shop.trial, shop.block.size
    follow(course, order, count)
    lay_out(course)
    lay_tails(course)
    lane, used = ramp(trial), min(LANES, count - size + 1 - first)
    shortest, place = ceiling(trial), splat(0, trial)
    for side in range(2):
        way = 1 - 2 * side
        near, far = (first + size - 1, first) if side else (first, first + size - 1)
        start_at(course, side, near + side, passed)
        _link(course, side, jobs_at(course, near - way), jobs_at(course, far + way))
        for position in range(far + way, -used if side else count, way):
            pair = SPARE if position == far + way else position + side
            advance(course, side, passed, passed, position, pair)
            _link(course, side, jobs_at(course, position), jobs_at(course, near))
            advance(course, side, passed, trial, near, SPARE)
            for k in range(near + way, far + way, way):
                advance(course, side, trial, trial, k, k + side)
            span = _join(course, side, trial, jobs_at(course, far), position + way)
            inside = (lane >= -position) & (lane < min(used, count - position))
            better = inside & (span < shortest)
            shortest = where(better, span, shortest)
            place = where(better, lane + (position if side else position - size + 1), place)
    store(where(shortest == ceiling(trial), INFINITE, convert(shortest, costs)), costs, 0)
    store(convert(place, places), places, 0)
