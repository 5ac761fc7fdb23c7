"""Dominance between prefixes of the same jobs, and the table that remembers them.

Prefix A covers prefix B if, whatever order of the free jobs follows, A is no worse in the objective
and in every cap. Times are maxima of sums, so if no head of A is more than Δ later than B's, no
free job ends over Δ later. For each unit of weight, that costs at most Δ of flow time or tardiness,
and one tardy job. The setups to come are the same. A covers B if it has saved as much already.
Without idle times Δ is the sum of what A's shifts exceed B's by, and it delays the prefix too.

A child is dropped only for one that was admitted before it, in the same search, and an admitted
child is never dropped for another. So ties cannot drop each other, whichever thread comes first.
By induction on the number of free jobs, each order below an admitted child is matched by one that
is cut off by its bound, has been found, or lies below a node that is still open. To forget a row or
not to look is always safe.
"""

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.jit.atomics import atomic_add, atomic_read, atomic_swap, release
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.memory import copy_items
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.trees.prefixes.relaxation import BY_WORK, Relaxation
from flowshop.heuristics.trees.prefixes.rows import UNPLACED, parts
from flowshop.instances.problem.capability import CLASSICAL, TIME_MEASURES, Capability
from flowshop.instances.problem.measures import (
    FLOWTIME,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
)
from flowshop.instances.problem.parts import JOB_TERMS, RELEASES, Feature

CAPABILITIES = (
    CLASSICAL.without(Feature.PARALLEL).in_flows("permutation", "free", "blocking", "no-wait"),
    Capability(("no-idle",), JOB_TERMS | RELEASES, TIME_MEASURES),
)
MEMORY = 2**28
"""The most bytes that the table of one search takes, whatever the number of threads."""

_NEXT, _SIZE, _ROOM, _FIRST, _KEY = range(5)
"""The header of a group, which holds the rest of the rows that have one key."""
_FIRST_ROOM, _MOST_ROOM = 2, 1024


class Memo(Struct):
    buckets: Costs
    """In pairs: a lock, and the first of a chain of groups."""
    words: Costs
    """Groups and their rows. The first word counts those that are given out."""


def new_memo(jobs: int) -> Memo:
    """The system provides the memory only as it is used. With 0 jobs, a table that stays empty."""
    most = MEMORY // 8
    buckets = min(most // 16, 2 ** min(jobs + 3, 62))
    words = np.zeros(min(most - buckets, 2 ** min(jobs + 10, 62)) if jobs else 0, np.int64)
    words[:1] = 1
    return Memo(buckets=np.zeros(buckets, np.int64), words=words)


@inlined
def _hash_of(row: Costs, count: int) -> int:
    mixed = uint64(0)
    for k in range(count):
        mixed = (mixed ^ mixed >> uint64(29) ^ uint64(row[k])) * uint64(0x9E3779B97F4A7C15)
    return int(int64(mixed >> uint64(32)))


@bare
def admit(relaxed: Relaxation, memo: Memo, row: Costs, weight: int) -> bool:
    """Remember a bounded row, unless one covers it. `weight` is that of the jobs it can delay."""
    key = parts(relaxed)[1]
    bucket = 2 * _hash_of(row, key) & (len(memo.buckets) - 1)
    if atomic_swap(memo.buckets, bucket, 1):
        return True
    group = _group_for(memo, bucket + 1, row, key)
    admitted = group == 0 or _add_state(relaxed, memo, group, row[key:], weight)
    release(memo.buckets, bucket)
    return admitted


@inlined
def _claim(memo: Memo, count: int) -> int:
    """The first of so many unused words, or 0 if the table is full."""
    if atomic_read(memo.words, 0) + count > len(memo.words):
        return 0
    first = atomic_add(memo.words, 0, count)
    return int(first) if first + count <= len(memo.words) else 0


@bare
def _group_for(memo: Memo, chain: int, row: Costs, key: int) -> int:
    words, group = memo.words, memo.buckets[chain]
    while group:
        differs = 0
        for k in range(key):
            differs |= words[uint64(group + _KEY + k)] ^ row[k]
        if not differs:
            return int(group)
        group = words[uint64(group + _NEXT)]
    group = _claim(memo, _KEY + key + _FIRST_ROOM * (len(row) - key))
    if group:
        words[group + _NEXT], memo.buckets[chain] = memo.buckets[chain], group
        words[group + _ROOM], words[group + _FIRST] = _FIRST_ROOM, group + _KEY + key
        copy_items(words, group + _KEY, row, 0, key)
    return int(group)


@bare
def _add_state(relaxed: Relaxation, memo: Memo, group: int, state: Costs, weight: int) -> bool:
    """Add a state in place of those that it covers. On a full group it ousts the last."""
    words, width = memo.words, len(state)
    first, size, room = words[group + _FIRST], words[group + _SIZE], words[group + _ROOM]
    for k in range(size - 1, -1, -1):
        at = first + k * width
        if _covers(relaxed, words[at : at + width], state, weight):
            return False
    for k in range(size - 1, -1, -1):
        at = first + k * width
        if _covers(relaxed, state, words[at : at + width], weight):
            size -= 1
            copy_items(words, at, words, first + size * width, width)
    if size == room:
        larger = _claim(memo, 2 * room * width) if room < _MOST_ROOM else 0
        if larger:
            copy_items(words, larger, words, first, size * width)
            words[group + _FIRST], words[group + _ROOM], first = larger, 2 * room, larger
        else:
            size -= 1
    copy_items(words, first + size * width, state, 0, width)
    words[group + _SIZE] = size + 1
    return True


@inlined
def _covers(relaxed: Relaxation, one: Costs, other: Costs, weight: int) -> bool:
    """Both are rows from their measures on."""
    delay = 0
    if relaxed.no_idle:
        for k in range(MEASURE_COUNT, MEASURE_COUNT + relaxed.machines):
            delay += max(0, one[k] - other[k])
    else:
        for k in range(MEASURE_COUNT, len(one)):
            delay = max(delay, one[k] - other[k])
    saved = (one[FLOWTIME] < other[FLOWTIME]) | (one[TARDINESS] < other[TARDINESS])
    if delay > 0 and not (saved | (relaxed.criteria[0, SETUP_TIME] > 0)):
        return False
    if not _pays(relaxed, one, other, delay, weight, one[TARDINESS] - other[TARDINESS]):
        return False
    return not relaxed.no_idle or _pays(
        relaxed, one, other, delay, weight, _tardier(relaxed, one, other)
    )


@inlined
def _pays(
    relaxed: Relaxation, one: Costs, other: Costs, delay: int, weight: int, tardier: int
) -> bool:
    """Whether what one prefix has saved makes up for a delay, in each criterion."""
    makespan = delay + max(0, one[MAKESPAN] - other[MAKESPAN])
    lateness = delay + max(0, one[MAX_TARDINESS] - other[MAX_TARDINESS])
    flowtime = delay * weight + one[FLOWTIME] - other[FLOWTIME]
    tardy_jobs = min(delay, 1) * weight + one[TARDY_JOBS] - other[TARDY_JOBS]
    tardiness, setup_time = delay * weight + tardier, one[SETUP_TIME] - other[SETUP_TIME]
    pays = True
    for k in range(len(relaxed.criteria)):
        factors = relaxed.criteria[k]
        loss = factors[MAKESPAN] * makespan + factors[MAX_TARDINESS] * lateness
        loss += factors[FLOWTIME] * flowtime + factors[TARDINESS] * tardiness
        pays &= loss + factors[TARDY_JOBS] * tardy_jobs + factors[SETUP_TIME] * setup_time <= 0
    return pays


@bare
def _tardier(relaxed: Relaxation, one: Costs, other: Costs) -> int:
    """Without idle times: the most by which one prefix is tardier, for any start that the other's
    last block can have.

    Both are convex in the start, and equally steep in the end. So the difference is greatest at the
    earliest start, or where a job of the other turns late.
    """
    ours, theirs = (
        one[MEASURE_COUNT + relaxed.machines :],
        other[MEASURE_COUNT + relaxed.machines :],
    )
    most, earliest = 0, other[MAKESPAN]
    for turning in range(-1, len(ours) if relaxed.lengths[BY_WORK, -1] else -1):
        start = earliest if turning < 0 else relaxed.line.due[turning] - theirs[turning]
        if turning < 0 or earliest < start < -UNPLACED:
            more = 0
            for job in range(len(ours)):
                late = start - relaxed.line.due[job]
                more += relaxed.line.weight[job] * (
                    max(0, late + ours[job]) - max(0, late + theirs[job])
                )
            most = more if turning < 0 else max(most, more)
    return most
