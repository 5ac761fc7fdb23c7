"""An instance as arrays of integers: the form that every method computes with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from flowshop.instances.problem.decimals import Integers, Ticks, to_units
from flowshop.instances.problem.parts import Feature

ABSENT = -1
"""The processing time of a job on a machine for which it is not eligible."""
NEVER = 2**60
"""The due date of a job that has none."""


@dataclass(frozen=True, eq=False)
class Scaled:
    """Read-only arrays of whole ticks. Machines are numbered through the whole line.

    Attributes
    ----------
    scale, weight_scale
        Ticks in one of the user's units of time, and of weight. Both are powers of ten.
    stage_machines
        The machines of each stage.
    processing
        By job and machine; `ABSENT` where the job is not eligible.
    lags
        By job and machine.
    setups
        By machine, previous job and job; the diagonal is for a machine's first job. None if all
        are 0.
    anticipatory
        Indexed like `setups`. None if every setup may run before its job arrives.
    release, due, weight
        By job. `due` is `NEVER` where there is none.
    machine_release
        By machine.
    after
        For each job, the jobs that must be complete before it starts.
    """

    scale: int
    weight_scale: int
    stage_machines: tuple[range, ...]
    processing: Integers
    lags: Integers
    setups: Integers | None
    anticipatory: NDArray[np.bool_] | None
    release: Integers
    due: Integers
    weight: Integers
    machine_release: Integers
    after: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def whole(self) -> bool:
        """Whether all inputs were whole numbers."""
        return self.scale == self.weight_scale == 1

    def time(self, ticks: Ticks) -> float:
        """A time in the user's units."""
        if self.scale == self.weight_scale == 1 and type(ticks) is int:
            return ticks
        return to_units(ticks, self.scale, self.whole)

    def by_stage(self, reduction: np.ufunc, by_machine: NDArray[np.generic]) -> Integers:
        """Reduce an array by job and machine to one by job and stage."""
        firsts = [machines.start for machines in self.stage_machines]
        reduced: Integers = reduction.reduceat(by_machine, firsts, axis=1)
        return reduced

    @cached_property
    def stage_of(self) -> tuple[int, ...]:
        """The stage of each machine."""
        return tuple(stage for stage, machines in enumerate(self.stage_machines) for _ in machines)

    @cached_property
    def eligible(self) -> NDArray[np.bool_]:
        """By job and machine: whether the job may run there."""
        return np.not_equal(self.processing, ABSENT)

    @cached_property
    def visits(self) -> NDArray[np.bool_]:
        """By job and stage: whether the job has an operation there."""
        return self.by_stage(np.logical_or, self.eligible).astype(np.bool_)

    @cached_property
    def shortest(self) -> Integers:
        """By job and stage: the least processing time, and 0 where the job skips the stage."""
        times = np.where(self.eligible, self.processing, NEVER)
        return np.where(self.visits, self.by_stage(np.minimum, times), 0)

    @cached_property
    def last_stage(self) -> Integers:
        """The last stage that each job visits."""
        last: Integers = self.visits.shape[1] - 1 - self.visits[:, ::-1].argmax(axis=1)
        return last

    @cached_property
    def effective_lags(self) -> Integers:
        """`lags`, with 0 on a job's last stage and wherever it is not eligible."""
        goes_on = np.array(self.stage_of) < self.last_stage[:, None]
        return np.where(self.eligible & goes_on, self.lags, 0)

    @cached_property
    def horizon(self) -> int:
        """A time by which every schedule without needless waiting has ended."""
        longest = self.processing + np.maximum(self.effective_lags, 0)
        if self.setups is not None:
            longest += self.setups.max(axis=1).T
        steps = self.by_stage(np.maximum, np.where(self.eligible, longest, 0))
        released = max(int(self.release.max()), int(self.machine_release.max()))
        total: int = sum(steps.ravel().tolist())
        return released + total

    @cached_property
    def most_setup_time(self) -> int:
        """A sum of setups that no schedule exceeds."""
        if self.setups is None:
            return 0
        longest = self.by_stage(np.maximum, self.setups.max(axis=1).T * self.eligible)
        return sum(longest.ravel().tolist())

    def setup_time(self, queues: Iterable[Sequence[int]]) -> int:
        """The sum of all setups, first ones too, if each machine runs the jobs of its queue."""
        if self.setups is None:
            return 0
        pairs = zip(self.setups, map(list, queues), strict=True)
        return sum(sum(own[jobs[:1] + jobs[:-1], jobs].tolist()) for own, jobs in pairs)

    @cached_property
    def features(self) -> frozenset[Feature]:
        """The fields that are in use."""
        present = {
            Feature.PARALLEL: len(self.stage_of) > len(self.stage_machines),
            Feature.MISSING: not self.visits.all(),
            Feature.SETUPS: self.setups is not None,
            Feature.ATTACHED_SETUPS: self._has_attached_setups(),
            Feature.LAGS: self.effective_lags.any(),
            Feature.PRECEDENCE: any(self.after),
            Feature.JOB_RELEASES: self.release.any(),
            Feature.MACHINE_RELEASES: self.machine_release.any(),
            Feature.DUE_DATES: (self.due != NEVER).any(),
            Feature.WEIGHTS: (self.weight != self.weight_scale).any(),
        }
        return frozenset(feature for feature, used in present.items() if used)

    def _has_attached_setups(self) -> bool:
        if self.setups is None or self.anticipatory is None:
            return False
        return bool(self.setups.any(where=~self.anticipatory))
