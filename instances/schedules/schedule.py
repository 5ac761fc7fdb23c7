"""A schedule: which machine runs which job, in what order, and when."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

from flowshop.instances.errors import InputError, shown
from flowshop.instances.hooks import Displayed
from flowshop.instances.problem.decimals import is_list, is_number, to_ticks
from flowshop.instances.problem.instance import Instance, names_of, scaled_of
from flowshop.instances.problem.measures import Measures
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.orders import common_order


class Operation(NamedTuple):
    """One job on one machine, in the user's units.

    `job`, `stage` and `machine` are indices from 0, and machines are counted through the whole
    line. `start` and `end` are those of processing, even if the job then blocks the machine.
    """

    job: int
    stage: int
    machine: int
    start: float
    end: float


class Queue(NamedTuple):
    """The work of one machine in the order it is run, in ticks.

    A time from outside that falls between two ticks is held as a `Fraction`, and stays exact.
    """

    jobs: Sequence[int]
    starts: Sequence[int]
    ends: Sequence[int]


class Schedule(Displayed):
    """Operations on the machines of an instance. `flowshop.check` says whether they are feasible.

    Parameters
    ----------
    instance
        The problem.
    operations
        In any order, except that operations at the same instant on one machine run as listed.

    Attributes
    ----------
    instance
        The problem, under the flow whose rules apply.
    """

    def __init__(self, instance: Instance, operations: Iterable[Operation]) -> None:
        work: list[list[Any]] = [[] for _ in range(instance.num_machines)]
        for number, operation in enumerate(operations, start=1):
            machine, *timed = _checked(instance, operation, f"operation {number}")
            work[machine].append(timed)
        ordered = (sorted(timed, key=lambda row: row[1:]) for timed in work)
        self.instance = instance
        self._queues = tuple(Queue(*zip(*rows, strict=True)) if rows else _IDLE for rows in ordered)
        self._order: Sequence[int] | None = None

    @cached_property
    def operations(self) -> tuple[Operation, ...]:
        """All operations, machine by machine, in the order that each runs them."""
        data = scaled_of(self.instance)
        return tuple(
            Operation(job, data.stage_of[machine], machine, data.time(start), data.time(end))
            for machine, queue in enumerate(self._queues)
            for job, start, end in zip(*queue, strict=True)
        )

    @property
    def sequence(self) -> list[int] | None:
        """The job order that describes the schedule, or None if no single order does."""
        if self._order is not None:
            return list(self._order)
        if Feature.PARALLEL in self.instance.features:
            return None
        return common_order([queue.jobs for queue in self._queues], scaled_of(self.instance).after)

    @property
    def completions(self) -> list[float]:
        """When each job's last operation ends."""
        return [scaled_of(self.instance).time(end) for end in self._completion_ticks]

    @property
    def objectives(self) -> dict[str, float]:
        """The makespan and flow time, the measures of lateness if jobs have due dates, and the
        setup time if machines have setups."""
        return self._measures.reported(scaled_of(self.instance))

    def to_dataframe(self) -> Any:
        """A pandas DataFrame of job, stage and machine, by name, and of start and end."""
        import pandas

        return pandas.DataFrame(named_operations(self), columns=Operation._fields)

    @cached_property
    def _completion_ticks(self) -> tuple[int, ...]:
        """`completions`, in ticks."""
        ends = dict.fromkeys(range(self.instance.num_jobs), 0)
        for queue in self._queues:
            ends.update(zip(queue.jobs, queue.ends, strict=True))
        return tuple(ends.values())

    @cached_property
    def _measures(self) -> Measures:
        data = scaled_of(self.instance)
        setup_time = data.setup_time(queue.jobs for queue in self._queues)
        return Measures.of(data, self._completion_ticks, setup_time)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return (self.instance, self.operations) == (other.instance, other.operations)

    def __hash__(self) -> int:
        return hash(self.operations)

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance.name}: {self.objectives}>"


_IDLE = Queue((), (), ())


def queues_of(schedule: Schedule) -> tuple[Queue, ...]:
    """The work of each machine, in ticks. Like the next two, this is for flowshop's own code."""
    return schedule._queues


def completions_of(schedule: Schedule) -> tuple[int, ...]:
    """When each job is complete, in ticks."""
    return schedule._completion_ticks


def measures_of(schedule: Schedule) -> Measures:
    """The scaled value of each measure."""
    return schedule._measures


def from_queues(
    instance: Instance, queues: Iterable[Queue], order: Sequence[int] | None = None
) -> Schedule:
    """A schedule from times in ticks. `order` is a job order that every machine follows."""
    schedule = Schedule.__new__(Schedule)
    schedule.instance, schedule._queues, schedule._order = instance, tuple(queues), order
    return schedule


def named_sequence(schedule: Schedule) -> list[str] | None:
    """The sequence, with names in place of indices."""
    order, names = schedule.sequence, names_of(schedule.instance).jobs
    return None if order is None else [names[job] for job in order]


def moved_to(instance: Instance, schedule: Schedule) -> Schedule | None:
    """The same work on `instance`, if indices and ticks mean there what they mean in its own."""
    own = schedule.instance
    if (names_of(own), scaled_of(own).scale) != (names_of(instance), scaled_of(instance).scale):
        return None
    return from_queues(instance, schedule._queues, schedule._order)


def named_operations(schedule: Schedule) -> list[tuple[str, str, str, float, float]]:
    """The operations, with names in place of indices."""
    names = names_of(schedule.instance)
    return [
        (names.jobs[job], names.stages[stage], names.machines[machine], start, end)
        for job, stage, machine, start, end in schedule.operations
    ]


def _checked(instance: Instance, operation: Any, place: str) -> tuple[Any, ...]:
    if not is_list(operation) or len(operation) != len(Operation._fields):
        raise InputError(f"{place}: expected job, stage, machine, start and end.")
    job, stage, machine, *times = operation
    stage_of = scaled_of(instance).stage_of
    if not isinstance(machine, (int, Integral)) or not 0 <= int(machine) < len(stage_of):
        last = len(stage_of) - 1
        raise InputError(f"{place}: machine {shown(machine)} is not an index from 0 to {last}.")
    if stage != stage_of[int(machine)]:
        raise InputError(
            f"{place}: machine {machine} is in stage {stage_of[int(machine)]}, not {shown(stage)}. "
            "Machines are counted through the whole line."
        )
    for field, time in zip(("start", "end"), times, strict=True):
        if not is_number(time) or not abs(time) < 10**30 or math.isnan(time):
            raise InputError(f"{place}, {field}: {shown(time)} is not a time.")
    index, scale = names_of(instance).job_index(job, place), scaled_of(instance).scale
    return int(machine), index, to_ticks(times[0], scale), to_ticks(times[1], scale)
