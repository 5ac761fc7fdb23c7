"""The stretch of a machine's queue that a part opens, and which job may follow which in it."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from flowshop.hybrid.neighbourhoods.parts import Part, Task
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.schedules.schedule import Schedule, queues_of

OUTSIDE = -1
"""In an arc: the job before the stretch or behind it, or the end of the queue."""


class Opening(NamedTuple):
    """A queue without its free jobs, in three pieces, and the jobs that may join the middle one.

    Attributes
    ----------
    guests
        For each such job, the gaps of `inside` that it may take. Gap g is just before job g.
    """

    before: tuple[int, ...]
    inside: tuple[int, ...]
    behind: tuple[int, ...]
    guests: tuple[tuple[int, range], ...]

    def arcs(self) -> Iterator[tuple[int, int]]:
        lefts, rights = (OUTSIDE, *self.inside), (*self.inside, OUTSIDE)
        yield from zip(lefts, rights, strict=True)
        for job, gaps in self.guests:
            yield from ((lefts[gap], job) for gap in gaps)
            yield from ((job, rights[gap]) for gap in gaps)
        for (job, gaps), (other, its) in permutations(self.guests, 2):
            if gaps.start < its.stop and its.start < gaps.stop:
                yield job, other


def opening_of(schedule: Schedule, machine: int, part: Part, starts: dict[Task, int]) -> Opening:
    data, queue = scaled_of(schedule.instance), queues_of(schedule)[machine]
    stage = data.stage_of[machine]
    kept: list[int] = []
    homes = {}
    for job in queue.jobs:
        if (job, stage) in part.free:
            homes[job] = len(kept)
        else:
            kept.append(job)
    for job, at in part.free:
        if at == stage and job not in homes and data.eligible[job, machine]:
            homes[job] = bisect_left(kept, starts[job, stage], key=lambda j: starts[j, stage])
    if not homes:
        return Opening(tuple(kept), (), (), ())
    first = max(min(homes.values()) - part.reach, 0)
    last = min(max(homes.values()) + part.reach, len(kept))
    guests = tuple(
        (job, range(max(gap - part.reach, first) - first, min(gap + part.reach, last) + 1 - first))
        for job, gap in sorted(homes.items())
    )
    return Opening(tuple(kept[:first]), tuple(kept[first:last]), tuple(kept[last:]), guests)
