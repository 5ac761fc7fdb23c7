"""Between schedules and variables: what a start sets, and what a solution decides."""

from collections.abc import Mapping, Sequence
from operator import add
from typing import NamedTuple

from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.measures import Measures
from flowshop.instances.schedules.schedule import (
    Queue,
    Schedule,
    completions_of,
    from_queues,
    queues_of,
)
from flowshop.instances.schedules.timing import time_queues
from flowshop.models.framing.frame import Frame


class Facts:
    """A schedule in a frame's steps, laid out for looking up the value of any variable.

    Attributes
    ----------
    start, end, machine
        By job and stage.
    previous, place
        By job and machine that runs it. A first job is its own `previous`.
    order, rank
        The job order and each job's place in it. Both are empty if there is none.
    """

    def __init__(self, frame: Frame, schedule: Schedule) -> None:
        self.start: dict[tuple[int, int], int] = {}
        self.end: dict[tuple[int, int], int] = {}
        self.machine: dict[tuple[int, int], int] = {}
        self.previous: dict[tuple[int, int], int] = {}
        self.place: dict[tuple[int, int], int] = {}
        self.queues = [queue.jobs for queue in queues_of(schedule)]
        for machine, queue in enumerate(queues_of(schedule)):
            stage = frame.data.stage_of[machine]
            for place, (job, start, end) in enumerate(zip(*queue, strict=True)):
                self.start[job, stage] = start // frame.step
                self.end[job, stage] = end // frame.step
                self.machine[job, stage] = machine
                self.previous[job, machine] = queue.jobs[max(place - 1, 0)]
                self.place[job, machine] = place
        self.order = schedule.sequence or []
        self.rank = {job: place for place, job in enumerate(self.order)}
        self.completions = [end // frame.step for end in completions_of(schedule)]
        self.measures = Measures.of(
            frame.data, self.completions, frame.data.setup_time(self.queues)
        )

    def follows(self, machine: int, previous: int, job: int) -> bool:
        return self.previous.get((job, machine)) == previous

    def is_last(self, job: int, machine: int) -> bool:
        return self.place.get((job, machine)) == len(self.queues[machine]) - 1


class Decisions(NamedTuple):
    """The jobs of each machine in turn, and the order that they all follow if the flow has one."""

    queues: Sequence[Sequence[int]]
    order: Sequence[int] | None = None

    @classmethod
    def of_order(cls, frame: Frame, order: Sequence[int]) -> "Decisions":
        return cls([[j for j in order if frame.times[j][k] >= 0] for k in frame.machines], order)

    @classmethod
    def of_schedule(cls, schedule: Schedule) -> "Decisions":
        return cls([queue.jobs for queue in queues_of(schedule)], schedule.sequence)

    def timed(self, instance: Instance) -> Schedule:
        """The earliest schedule, in integers, whatever times the solver had."""
        return time_queues(instance, self.queues, self.order)

    def at_times(self, instance: Instance, starts: Mapping[tuple[int, int], int]) -> Schedule:
        """The schedule with these starts, in ticks by job and stage."""
        data, queues = scaled_of(instance), []
        for machine, jobs in enumerate(self.queues):
            begun = [starts[job, data.stage_of[machine]] for job in jobs]
            times = data.processing[list(jobs), machine].tolist()
            queues.append(Queue(tuple(jobs), tuple(begun), tuple(map(add, begun, times))))
        return from_queues(instance, queues, self.order)


def chain(successions: Sequence[tuple[int, int]]) -> list[int]:
    """The queue that pairs of a previous job and a job spell out, from the first job on."""
    following = {previous: job for previous, job in successions if previous != job}
    queue = [job for previous, job in successions if previous == job][:1]
    while queue and queue[-1] in following:
        queue.append(following.pop(queue[-1]))
    return queue
