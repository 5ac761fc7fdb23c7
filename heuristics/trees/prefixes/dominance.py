"""Dominance between prefixes of the same jobs, and the table that remembers them.

Prefix A covers prefix B if, whatever order of the free jobs follows, A is no worse in the objective
and in every cap. Times are maxima of sums, so if no head of A is more than Δ later than B's, no
free job ends over Δ later. The makespan and the maximum tardiness so far count as heads. For each
unit of weight, Δ costs at most as much flow time or tardiness, and one tardy job. The setups to
come are the same. A covers B if it has saved as much already. Without idle times Δ is the sum of
what A's shifts exceed B's by, and it delays the jobs of the prefix too.

A child is dropped only for one that was admitted before it, in the same search, and an admitted
child is never dropped for another. So ties cannot drop each other, whichever thread comes first.
By induction on the number of free jobs, each order below an admitted child is matched by one that
is cut off by its bound, has been found, or lies below a node that is still open. To forget a state
or not to look is always safe.
"""

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Table
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.simd.tables import signed_type
from flowshop.heuristics.jit.atomics import atomic_add, atomic_read, atomic_swap, release
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.lanes import LANES, load, most, padded, ramp, splat, total, where
from flowshop.heuristics.jit.memory import copy_items
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.prefixes.relaxation import Relaxation
from flowshop.heuristics.trees.prefixes.rows import is_free, parts
from flowshop.instances.problem.capability import CLASSICAL, TIME_MEASURES, Capability
from flowshop.instances.problem.measures import (
    FLOWTIME,
    MAKESPAN,
    MAX_TARDINESS,
    SETUP_TIME,
    TARDINESS,
    TARDY_JOBS,
)
from flowshop.instances.problem.parts import JOB_TERMS, RELEASES, Feature

CAPABILITIES = (
    CLASSICAL.without(Feature.PARALLEL).in_flows("permutation", "free", "blocking", "no-wait"),
    Capability(("no-idle",), JOB_TERMS | RELEASES, TIME_MEASURES),
)

_NEXT, _LINK, _KEY = range(3)
"""A group holds the states of one key: the next group of its bucket, its first block, the key."""
_SIZE, _STATES = 1, 2
"""A block: the next block, its number of states, and those."""
_LARGEST_BLOCK = 32


class Memo(Struct):
    """A state is the summed measures' value in each criterion, and then its times."""

    buckets: Costs
    """In pairs: a lock, and the first of a chain of groups."""
    words: Costs
    """Groups and blocks. The first word counts those that are given out."""
    times: Table
    """The same memory, in the narrowest type that holds a time."""
    key: int
    state: int
    """The words of a key and of a state."""
    heads: int
    """How many of a state's times make up Δ. Without idle times, the offsets may follow."""
    with_offsets: int


class Newcomer(Struct):
    """One thread's state at hand. By criterion, `slopes` is what a delay costs by tick and once."""

    words: Costs
    times: Table
    slopes: Costs


def new_memo(relaxed: Relaxation, memory: int) -> Memo:
    """The system provides the memory only as it is used. With none, a table that stays empty."""
    line = relaxed.line
    kind = np.dtype(signed_type(relaxed.latest * (3 if relaxed.no_idle else 1)))
    heads = relaxed.machines + 2 + (line.jobs if line.precedence.links else 0)
    with_offsets = int(relaxed.no_idle and relaxed.criteria[:, TARDINESS].any())
    marks = (line.machines if relaxed.missing else 1) if len(relaxed.setups) else 0
    buckets = 2 ** min(line.jobs + 1 + 2 * bool(marks), 23, max(memory >> 7, 2).bit_length() - 1)
    words = np.zeros(min(memory // 8, 2 ** min(line.jobs + 10, 62)) + LANES, np.int64)
    words[0] = 1
    return Memo(
        buckets=np.zeros(buckets, np.int64),
        words=words,
        times=words.view(kind),
        key=padded(line.jobs) // LANES + marks,
        state=len(relaxed.criteria) - (-(heads + with_offsets * line.jobs) * kind.itemsize // 8),
        heads=heads,
        with_offsets=with_offsets,
    )


def new_newcomer(relaxed: Relaxation, memo: Memo) -> Newcomer:
    words, criteria = aligned(memo.state + LANES, np.int64), len(relaxed.criteria)
    times = words[criteria:].view(memo.times.dtype)
    return Newcomer(words=words, times=times, slopes=aligned((criteria, 2), np.int64))


@bare
def admit(
    relaxed: Relaxation, memo: Memo, own: Newcomer, row: Costs, weight: int, left: int
) -> bool:
    """Remember a row with so many jobs left, unless one covers it. `weight` is that of the jobs
    that it can delay."""
    mixed = uint64(0)
    for k in range(memo.key):
        mixed = (mixed ^ mixed >> uint64(29) ^ uint64(row[k])) * uint64(0x9E3779B97F4A7C15)
    bucket = 2 * int64(mixed >> uint64(32)) & (len(memo.buckets) - 1)
    if atomic_swap(memo.buckets, bucket, 1):
        return True
    # The fuller the table is, the more must lie below a node to earn it new room.
    earns = left > relaxed.line.jobs * (atomic_read(memo.words, 0) / len(memo.words) - 0.5)
    group = _group_for(memo, bucket + 1, row, earns)
    admitted = True
    if group:
        _describe(relaxed, memo, own, row, weight)
        admitted = _add_state(relaxed, memo, own, row, group, earns)
    release(memo.buckets, bucket)
    return admitted


@inlined
def _describe(relaxed: Relaxation, memo: Memo, own: Newcomer, row: Costs, weight: int) -> None:
    _, measures, heads, by_job = parts(relaxed)
    so_far, last, latest = row[measures:], 0, 0
    for k in range(len(relaxed.criteria)):
        factors = relaxed.criteria[k]
        value = factors[FLOWTIME] * so_far[FLOWTIME] + factors[TARDY_JOBS] * so_far[TARDY_JOBS]
        tardiness = 0 if relaxed.no_idle else factors[TARDINESS] * so_far[TARDINESS]
        own.words[k] = value + tardiness + factors[SETUP_TIME] * so_far[SETUP_TIME]
        slope = factors[MAKESPAN] + factors[MAX_TARDINESS]
        own.slopes[k, 0] = slope + (factors[FLOWTIME] + factors[TARDINESS]) * weight
        own.slopes[k, 1] = factors[TARDY_JOBS] * weight
        last = so_far[MAKESPAN] if factors[MAKESPAN] and not relaxed.no_idle else last
        latest = max(so_far[MAX_TARDINESS], -relaxed.latest) if factors[MAX_TARDINESS] else latest
    own.times[0], own.times[1] = last, latest
    for k in range(memo.heads - 2):
        own.times[uint64(2 + k)] = row[uint64(heads + k)]
    for job in range(relaxed.line.jobs * memo.with_offsets):
        own.times[memo.heads + job] = max(row[by_job + job], 0)


@inlined
def _claim(memo: Memo, count: int) -> int:
    """The first of so many unused words, or 0 if the table is full."""
    if atomic_read(memo.words, 0) + count > len(memo.words) - LANES:
        return 0
    first = atomic_add(memo.words, 0, count)
    return int(first) if first + count <= len(memo.words) - LANES else 0


@inlined
def _group_for(memo: Memo, chain: int, row: Costs, earns: bool) -> int:
    words, group = memo.words, memo.buckets[chain]
    while group:
        differs = 0
        for k in range(memo.key):
            differs |= words[uint64(group + _KEY + k)] ^ row[k]
        if not differs:
            return int(group)
        group = words[uint64(group + _NEXT)]
    group = _claim(memo, _KEY + memo.key) if earns else 0
    if group:
        words[group + _NEXT], memo.buckets[chain] = memo.buckets[chain], group
        copy_items(words, group + _KEY, row, 0, memo.key)
    return int(group)


@inlined
def _add_state(
    relaxed: Relaxation, memo: Memo, own: Newcomer, row: Costs, group: int, earns: bool
) -> bool:
    """Put the state in the place of one that it covers, or of an empty one, whose value is
    `INFINITE`. Where there is none and no room, it ousts the last."""
    words, width, criteria = memo.words, memo.state, len(relaxed.criteria)
    block, vacant, at, size = words[group + _LINK], 0, 0, 0
    while block:
        size = max(size, words[uint64(block + _SIZE)])
        for k in range(words[uint64(block + _SIZE)]):
            at = block + _STATES + k * width
            saved = own.words[0] - words[uint64(at)]
            if words[uint64(at)] == INFINITE:
                vacant = at
                continue
            delay, lead = _delays(relaxed, memo, own, (at + criteria) * 8 // memo.times.itemsize)
            may_cover = delay * own.slopes[0, 0] <= saved or memo.with_offsets
            if may_cover and _covers(relaxed, memo, own, row, at, delay):
                return False
            if lead * own.slopes[0, 0] <= -saved and (lead == 0 or criteria == 1):
                words[uint64(at)], vacant = INFINITE, at
        block = words[uint64(block + _NEXT)]
    size = min(2 * size + 1, _LARGEST_BLOCK)
    block = _claim(memo, _STATES + size * width) if earns and not vacant else 0
    if block:
        words[block + _NEXT], words[block + _SIZE] = words[group + _LINK], size
        words[group + _LINK] = block
        for k in range(size):
            vacant = block + _STATES + k * width
            words[vacant] = INFINITE
    if vacant or at:
        copy_items(words, vacant or at, own.words, 0, width)
    return True


@inlined
def _delays(relaxed: Relaxation, memo: Memo, own: Newcomer, at: int) -> tuple[int, int]:
    """Δ of a stored state against the one at hand, and the other way round."""
    later = sooner = splat(0, own.times)
    for k in range(0, memo.heads, LANES):
        counts = ramp(own.times) < min(memo.heads - k, LANES)
        excess = where(counts, load(memo.times, at + k) - load(own.times, k), 0)
        if relaxed.no_idle:
            later, sooner = later + max(excess, 0), sooner + max(0 - excess, 0)
        else:
            later, sooner = max(later, excess), max(sooner, 0 - excess)
    if relaxed.no_idle:
        return total(later), total(sooner)
    return most(later), most(sooner)


@bare
def _covers(
    relaxed: Relaxation, memo: Memo, own: Newcomer, row: Costs, at: int, delay: int
) -> bool:
    """Whether what a stored state has saved makes up for its delay, in each criterion."""
    criteria = relaxed.criteria
    first = (at + len(criteria)) * 8 // memo.times.itemsize + memo.heads
    tardier = _tardier(relaxed, memo.times[first:], row) if memo.with_offsets else 0
    for k in range(len(criteria)):
        loss = delay * own.slopes[k, 0] + min(delay, 1) * own.slopes[k, 1]
        if loss + criteria[k, TARDINESS] * tardier > own.words[k] - memo.words[at + k]:
            return False
    return True


@inlined
def _tardier(relaxed: Relaxation, offsets: Table, row: Costs) -> int:
    """Without idle times: the most by which stored offsets are tardier than a row's, for any start
    that the row's last block can have.

    Both are convex in the start, and equally steep in the end. So the difference is greatest at the
    earliest start, or where a job of the row turns late.
    """
    line, (_, measures, _, by_job) = relaxed.line, parts(relaxed)
    theirs, earliest, greatest = row[by_job:], row[measures + MAKESPAN], -INFINITE
    for turning in range(-1, line.jobs):
        start = earliest if turning < 0 else line.due[turning] - theirs[turning]
        if turning < 0 or (earliest < start < 2**58 and not is_free(row, turning)):
            more = 0
            for job in range(line.jobs):
                late = start - line.due[job]
                own = max(0, late + offsets[job]) - max(0, late + theirs[job])
                more += line.weight[job] * own * (1 - is_free(row, job))
            greatest = max(greatest, more)
    return greatest
