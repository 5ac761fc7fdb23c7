"""Bounds from one stage or machine, with all others relaxed to heads and tails."""

from collections.abc import Iterator
from heapq import heappop, heappush
from operator import mul
from typing import NamedTuple

import numpy as np

from flowshop.heuristics.bounds.paths import Paths
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.problem.scaled import NEVER, Scaled


class Bottleneck(NamedTuple):
    """Work that must pass through `width` machines. Operations are stretched by their least
    setups, which makes every bound on them aware of setups."""

    width: int
    jobs: Integers
    heads: Integers
    lengths: Integers
    tails: Integers

    def only(self, chosen: np.typing.NDArray[np.bool_]) -> "Bottleneck":
        return Bottleneck(self.width, *(column[chosen] for column in self[1:]))


def bottlenecks(data: Scaled, paths: Paths) -> Iterator[Bottleneck]:
    """Each stage, and each parallel machine with the jobs that can go nowhere else."""
    stretched = (
        paths.heads - paths.lead_in,
        paths.lead_in + data.processing + paths.lead_out,
        paths.tails - paths.lead_out,
    )
    for machines in data.stage_machines:
        here = np.s_[:, machines.start : machines.stop]
        eligible = data.eligible[here]
        least = (part[here].min(axis=1, where=eligible, initial=NEVER) for part in stretched)
        stage = Bottleneck(int(eligible.any(axis=0).sum()), np.arange(len(eligible)), *least)
        choices = eligible.sum(axis=1)
        if choices.any():
            yield stage.only(choices > 0)
        for takes in eligible.T if stage.width > 1 else ():
            if (captive := takes & (choices == 1)).any():
                yield stage.only(captive)._replace(width=1)


def latest_delivery(work: Bottleneck, tails: Integers) -> int:
    """A bound on the greatest end plus tail."""
    heads, lengths, width = work.heads, work.lengths, work.width
    return max(
        _whole_load(heads, lengths, tails, width),
        _late_load(heads, lengths, tails, width),
        _late_load(tails, lengths, heads, width),
    )


def _whole_load(heads: Integers, lengths: Integers, tails: Integers, width: int) -> int:
    """Taillard's machine bound, and Urlings' LB2 for several machines.

    Each machine in use has a first job's head and a last job's tail, and the busiest takes at
    least the mean. An optimum may leave machines unused, so each number of them is tried.
    """
    load = int(lengths.sum())
    first, last = np.argsort(heads)[: width + 1], np.argsort(tails)[: width + 1]
    if width == 1 and len(heads) > 1:
        return load + min(int(heads[a] + tails[b]) for a in first for b in last if a != b)
    margins = (heads[first] + tails[last])[:width].tolist()
    return min(-(-(load + sum(margins[:used])) // used) for used in range(1, len(margins) + 1))


def _late_load(heads: Integers, lengths: Integers, tails: Integers, width: int) -> int:
    """For each head, the load of the jobs that cannot begin before it."""
    order = np.argsort(-heads)
    loads = -(-lengths[order].cumsum() // width)
    return int((heads[order] + loads + np.minimum.accumulate(tails[order])).max())


def weighted_excess(work: Bottleneck, targets: Integers, weights: Integers) -> int:
    """A bound on Σ weight · max(0, completion − target) over the jobs of the bottleneck."""
    return max(_by_position(work, targets, weights), _by_ratio(work, targets, weights))


def _by_position(work: Bottleneck, targets: Integers, weights: Integers) -> int:
    """The k-th end is no sooner than that of the k shortest jobs, and at best meets the k-th
    target. That holds for the weight that all jobs share; the rest is charged job by job."""
    alone = work.heads + work.lengths
    queued = work.heads.min() - (-np.sort(work.lengths).cumsum() // work.width)
    needed = targets - work.tails
    excess = np.maximum(np.maximum(queued, np.sort(alone)) - np.sort(needed), 0)
    shared = int(weights.min())
    return shared * sum(excess.tolist()) + dot(weights - shared, np.maximum(alone - needed, 0))


def _by_ratio(work: Bottleneck, targets: Integers, weights: Integers) -> int:
    """Smith's rule on one machine, spread over several as by Eastman, Even and Isaacs (1964)."""
    order = np.argsort(work.lengths / weights)
    single = dot(weights[order], work.lengths[order].cumsum())
    single -= single >> 50  # Ratios that floats cannot tell apart may be in the wrong order.
    spread = 2 * single + (work.width - 1) * dot(weights, work.lengths)
    return -(-spread // (2 * work.width)) + dot(weights, work.heads.min() + work.tails - targets)


def fewest_late(work: Bottleneck, due: Integers) -> int:
    """A bound on the number of jobs that are complete after their due dates.

    The jobs that are on time also are on one machine with the speed of all, which opens at the
    first head. There the rule of Moore and Hodgson (1968) leaves the fewest late.
    """
    rooms = (due - work.tails - work.heads.min(initial=NEVER)).tolist()
    kept: list[int] = []
    load = 0
    for room, length in sorted(zip(rooms, work.lengths.tolist(), strict=True)):
        heappush(kept, -length)
        load += length
        if load > room * work.width:
            load += heappop(kept)
    return len(rooms) - len(kept)


def dot(left: Integers, right: Integers) -> int:
    """In Python's integers, which cannot overflow."""
    return sum(map(mul, left.tolist(), right.tolist()))
