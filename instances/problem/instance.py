"""The one problem model that covers every variant."""

import copy
import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import NDArray

from flowshop.instances.errors import InputError, counted, shown
from flowshop.instances.hooks import Displayed, Hooks
from flowshop.instances.problem.decimals import Integers, is_list, require_list, to_units
from flowshop.instances.problem.limits import require_size
from flowshop.instances.problem.names import Names
from flowshop.instances.problem.parts import Feature, Flow, Job, Machine, Stage
from flowshop.instances.problem.scaled import ABSENT, NEVER, Scaled
from flowshop.instances.problem.scaling import scale_parts
from flowshop.instances.problem.validation import checked_flow, validate

Column = Sequence[Any] | NDArray[Any]


class Instance(Displayed):
    """An immutable flow shop problem: jobs pass through stages in order.

    Parameters
    ----------
    stages
        The stages, with their machines and times.
    jobs
        Names, releases, due dates, weights and precedence, if any job has them.
    flow
        "permutation", "free", "blocking", "no-wait" or "no-idle". The default is "permutation",
        or "free" if a stage has several machines.
    name
        What results call the instance.
    notes
        What a person should know about how the data was read.

    Attributes
    ----------
    flow, name, notes
        As above, with the flow's default filled in.

    Raises
    ------
    InputError
        With the job, machine and field at fault.
    """

    name: str
    flow: Flow
    notes: tuple[str, ...]
    _names: Names
    _scaled: Scaled

    def __init__(
        self,
        stages: Sequence[Stage],
        jobs: Sequence[Job] | None = None,
        *,
        flow: str | None = None,
        name: str = "instance",
        notes: Sequence[str] = (),
    ) -> None:
        _require_parts(stages, Stage, "stages")
        for number, stage in enumerate(stages, start=1):
            _require_parts(stage.machines, Machine, f"stage {number}, machines")
        if jobs is None:
            first = stages[0].machines[0].processing
            jobs = [Job()] * (len(first) if is_list(first) else 1)
        _require_parts(jobs, Job, "jobs")
        machines = [machine for stage in stages for machine in stage.machines]
        paired = any(m.setups is not None or m.anticipatory is not True for m in machines)
        require_size(len(jobs), len(machines), "as a whole", setups=paired)
        names = Names.of(jobs, stages)
        scaled, rounding = scale_parts(jobs, stages, names)
        validate(scaled, names)
        vars(self).update(
            name=_checked_name(name), notes=(*notes, *rounding), _names=names, _scaled=scaled
        )
        vars(self).update(flow=checked_flow(flow, scaled, names))

    @classmethod
    def from_times(
        cls,
        times: Column,
        *,
        flow: str | None = None,
        name: str = "instance",
        release: Column | None = None,
        due: Column | None = None,
        weight: Column | None = None,
        setups: Column | None = None,
    ) -> Self:
        """A line with one machine a stage.

        Parameters
        ----------
        times
            One row a job and one column a machine. None is a missing operation.
        flow, name
            As for `Instance`.
        release, due, weight
            One value a job.
        setups
            One matrix a machine, with a row for each previous job.
        """
        columns = _columns(times)
        count = len(columns[0])
        given = {"release": release, "due": due, "weight": weight}
        fields = {
            field: values.to_numpy() if hasattr(values, "to_numpy") else values
            for field, values in given.items()
            if values is not None
        }
        for field, values in fields.items():
            require_list(values, count, field)
        if setups is not None and (not is_list(setups) or len(setups) != len(columns)):
            raise InputError(f"setups: expected one matrix a machine, {len(columns)} in all.")
        stages = [
            Stage([Machine(column, setups=None if setups is None else setups[machine])])
            for machine, column in enumerate(columns)
        ]
        jobs = [Job(**{field: values[j] for field, values in fields.items()}) for j in range(count)]
        return cls(stages, jobs, flow=flow, name=name)

    @staticmethod
    def from_dataframe(
        table: Any, *, flow: str | None = None, name: str = "instance", **options: Any
    ) -> "Instance":
        """An instance from a pandas DataFrame, which is read like a table in a file.

        Parameters
        ----------
        table
            Wide or long. The index names the rows, and NaN is a missing operation.
        flow, name
            As for `Instance`.
        **options
            As for `flowshop.read`.
        """
        instance: Instance = Hooks.read_dataframe(table, name, **options)
        return instance.replace(flow=flow)

    def replace(
        self,
        *,
        flow: str | None = None,
        name: str | None = None,
        notes: Sequence[str] | None = None,
    ) -> Self:
        """The same data under another flow, name or notes."""
        changed = copy.copy(self)
        vars(changed).update(
            flow=checked_flow(self.flow if flow is None else flow, self._scaled, self._names),
            name=self.name if name is None else _checked_name(name),
            notes=self.notes if notes is None else tuple(notes),
        )
        return changed

    @property
    def num_jobs(self) -> int:
        """The number of jobs."""
        return len(self._names.jobs)

    @property
    def num_stages(self) -> int:
        """The number of stages."""
        return len(self._names.stages)

    @property
    def num_machines(self) -> int:
        """The number of machines in all stages together."""
        return len(self._names.machines)

    @property
    def features(self) -> frozenset[Feature]:
        """What the instance has beyond one time for each job and stage, as a set of texts:
        "parallel machines", "missing operations", "setups", "setups that are not anticipatory",
        "lags", "precedence (after)", "job releases", "machine releases", "due dates" and "weights".
        """
        return self._scaled.features

    @cached_property
    def times(self) -> NDArray[Any]:
        """Processing times by job and machine, read-only, with NaN where a job is not eligible."""
        data = self._scaled
        times = self._in_units(data.processing)
        if not data.eligible.all():
            times = np.where(data.eligible, times, np.nan)
            times.flags.writeable = False
        return times

    @cached_property
    def jobs(self) -> tuple[Job, ...]:
        """The jobs, with names filled in and `after` as indices."""
        data = self._scaled
        return tuple(
            Job(
                name,
                release=data.time(data.release[job]),
                due=None if data.due[job] == NEVER else data.time(data.due[job]),
                weight=to_units(data.weight[job], data.weight_scale, data.whole),
                after=data.after[job],
            )
            for job, name in enumerate(self._names.jobs)
        )

    @cached_property
    def machines(self) -> tuple[Machine, ...]:
        """The machines of all stages in one list, which is how operations number them."""
        return tuple(map(self._machine, range(self.num_machines)))

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """The stages, with names filled in."""
        return tuple(
            Stage(self.machines[machines.start : machines.stop], name=name)
            for name, machines in zip(self._names.stages, self._scaled.stage_machines, strict=True)
        )

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers alone. Names and flow have no part in it."""
        data = self._scaled
        shape = (data.scale, data.weight_scale, data.stage_of, data.after)
        digest = hashlib.sha256(repr(shape).encode())
        for array in (data.processing, data.lags, data.machine_release, data.setups):
            digest.update(b"-" if array is None else array.astype("<i8", copy=False).tobytes())
        digest.update(np.stack([data.release, data.due, data.weight]).astype("<i8").tobytes())
        digest.update(b"" if data.anticipatory is None else data.anticipatory.tobytes())
        return digest.hexdigest()

    def _machine(self, index: int) -> Machine:
        data = self._scaled
        times, lags = data.processing[:, index].tolist(), data.lags[:, index].tolist()
        setups = None if data.setups is None else data.setups[index]
        flags = np.ones((1, 1), np.bool_) if data.anticipatory is None else data.anticipatory[index]
        return Machine(
            tuple(None if time == ABSENT else data.time(time) for time in times),
            name=self._names.machines[index],
            release=data.time(data.machine_release[index]),
            lags=tuple(map(data.time, lags)) if any(lags) else None,
            setups=self._in_units(setups) if setups is not None and setups.any() else None,
            anticipatory=bool(flags[0, 0]) if flags.all() or not flags.any() else flags,
        )

    def _in_units(self, ticks: Integers) -> NDArray[Any]:
        values = ticks.view() if self._scaled.whole else ticks / self._scaled.scale
        values.flags.writeable = False
        return values

    def _identity(self) -> tuple[object, ...]:
        return self.name, self.flow, self._names, self.fingerprint

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("An Instance is immutable. Use replace(), or build a new one.")

    def __str__(self) -> str:
        size = f"{counted(self.num_jobs, 'job')} × {counted(self.num_machines, 'machine')}"
        if Feature.PARALLEL in self.features:
            size += f" in {counted(self.num_stages, 'stage')}"
        fields = [f for f in Feature if f in self.features and f is not Feature.PARALLEL]
        return ", ".join([f"{self.name}: {size}", f"{self.flow} flow", *fields])

    def __repr__(self) -> str:
        return f"<Instance {self}>"


def scaled_of(instance: Instance) -> Scaled:
    """The numbers in whole ticks. Like `names_of`, this is for flowshop's own code."""
    return instance._scaled


def names_of(instance: Instance) -> Names:
    return instance._names


def _checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"name: expected some text, not {shown(name)}.")
    return name


def _require_parts(parts: Any, kind: type, place: str) -> None:
    if not is_list(parts) or not all(isinstance(part, kind) for part in parts):
        raise InputError(f"{place}: expected a list of {kind.__name__}, not {shown(parts)}.")
    if len(parts) == 0:
        raise InputError(f"{place}: there are none. An instance needs at least one.")


def _columns(times: Any) -> list[Column]:
    if hasattr(times, "columns"):
        raise InputError("times: use Instance.from_dataframe, which heeds a table's headings.")
    if isinstance(times, np.ndarray) and times.ndim == 2 and times.size:
        return list(times.T)
    if not is_list(times) or len(times) == 0 or not all(map(is_list, times)) or not len(times[0]):
        raise InputError(f"times: expected one row of times for each job, not {shown(times)}.")
    for number, row in enumerate(times, start=1):
        if len(row) != len(times[0]):
            raise InputError(
                f'times, job "{number}": {counted(len(row), "time")}, but the first job has '
                f"{len(times[0])}. Use None for a missing operation."
            )
    return list(zip(*times, strict=True))
