"""Which operations of a schedule are set free. Where one order holds, whole jobs are."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.schedules.schedule import Schedule, queues_of

Item = TypeVar("Item")
Task = tuple[int, int]
"""A job and a stage."""


class Part(NamedTuple):
    """Free tasks, each of which may pass up to `reach` of the others in either direction."""

    free: frozenset[Task]
    reach: int


Chooser = Callable[[Schedule, int, np.random.Generator], Part]
"""Picks a part of about this many tasks."""


def starts_of(schedule: Schedule) -> dict[Task, int]:
    stage_of = scaled_of(schedule.instance).stage_of
    return {
        (job, stage_of[machine]): start
        for machine, queue in enumerate(queues_of(schedule))
        for job, start in zip(queue.jobs, queue.starts, strict=True)
    }


def window(schedule: Schedule, size: int, random: np.random.Generator) -> Part:
    """What starts at about the same time, or else jobs that follow each other."""
    order = schedule.sequence
    if schedule.instance.flow == "free" or order is None:
        starts = starts_of(schedule)
        return Part(frozenset(_stretch(sorted(starts, key=starts.__getitem__), size, random)), 1)
    return Part(_tasks_of(schedule, _stretch(order, _count_jobs(schedule, size), random)), 0)


def few_jobs(schedule: Schedule, size: int, random: np.random.Generator) -> Part:
    jobs = random.permutation(schedule.instance.num_jobs)[: _count_jobs(schedule, size)]
    return Part(_tasks_of(schedule, jobs.tolist()), 12)


def one_stage(schedule: Schedule, size: int, random: np.random.Generator) -> Part:
    """A stage, or as much of it as the size allows."""
    starts = starts_of(schedule)
    _, stage = list(starts)[random.integers(len(starts))]
    tasks = sorted((task for task in starts if task[1] == stage), key=starts.__getitem__)
    return Part(frozenset(_stretch(tasks, size, random)), 1)


def _stretch(items: list[Item], size: int, random: np.random.Generator) -> list[Item]:
    """Neighbours around a random one."""
    first = min(int(random.integers(len(items))) - size // 2, len(items) - size)
    return items[max(first, 0) :][:size]


def _count_jobs(schedule: Schedule, size: int) -> int:
    return max(1, round(size / scaled_of(schedule.instance).visits.sum(axis=1).mean()))


def _tasks_of(schedule: Schedule, jobs: list[int]) -> frozenset[Task]:
    visits = scaled_of(schedule.instance).visits
    return frozenset((job, stage) for job in jobs for stage in visits[job].nonzero()[0].tolist())
