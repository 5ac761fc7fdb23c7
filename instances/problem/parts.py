"""The parts from which an instance is put together, in the user's own units."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from typing import Any, Literal, get_args

from numpy.typing import NDArray

Flow = Literal["permutation", "free", "blocking", "no-wait", "no-idle"]
FLOWS: tuple[Flow, ...] = get_args(Flow)


class Feature(StrEnum):
    """Something an instance may have beyond one time for each job and stage."""

    PARALLEL = "parallel machines"
    MISSING = "missing operations"
    SETUPS = "setups"
    ATTACHED_SETUPS = "setups that are not anticipatory"
    LAGS = "lags"
    PRECEDENCE = "precedence (after)"
    JOB_RELEASES = "job releases"
    MACHINE_RELEASES = "machine releases"
    DUE_DATES = "due dates"
    WEIGHTS = "weights"


# These groups are closed. A new feature joins none of them, but is named by each that takes it.
JOB_TERMS = frozenset({Feature.DUE_DATES, Feature.WEIGHTS})
"""They enter the measures, and move no operation."""
RELEASES = frozenset({Feature.JOB_RELEASES, Feature.MACHINE_RELEASES})
SINGLE_LINE = (JOB_TERMS | RELEASES).union(
    {Feature.MISSING, Feature.SETUPS, Feature.ATTACHED_SETUPS, Feature.LAGS, Feature.PRECEDENCE}
)
HYBRID_LINE = SINGLE_LINE | {Feature.PARALLEL}
"""Urlings' (2010) hybrid flexible flow line."""


def listed(features: Iterable[Feature]) -> list[Feature]:
    """In the order in which messages name them."""
    places = {feature: place for place, feature in enumerate(Feature)}
    return sorted(features, key=lambda feature: places.get(feature, -1))


@dataclass(frozen=True)
class Job:
    """A job. Its times are listed on the machines.

    Attributes
    ----------
    name
        "1", "2", ... unless given.
    release
        The earliest start.
    due
        The due date. A job without one is never late.
    weight
        Its factor in flow time and tardiness.
    after
        Jobs that must be complete before this one starts, by name or by index. An `Instance`
        holds them as indices.
    """

    name: str | None = None
    _: KW_ONLY
    release: float = 0
    due: float | None = None
    weight: float = 1
    after: Sequence[int | str] = ()


@dataclass(frozen=True, eq=False)
class Machine:
    """A machine, with its time for each job.

    Attributes
    ----------
    processing
        A time for each job. None means that the job cannot run here; 0 is an operation of no
        length, which still queues.
    name
        "M1", "M2", ... through the whole line, unless given.
    release
        When the machine is first free.
    lags
        For each job, how long after its end here it reaches its next stage. A negative lag is an
        overlap.
    setups
        ``setups[a][b]`` is due when job b directly follows job a, and ``setups[b][b]`` when b is
        the first job here.
    anticipatory
        Whether a setup may run before its job has arrived: one flag, or one for each pair.
    """

    processing: Sequence[float | None] | NDArray[Any]
    _: KW_ONLY
    name: str | None = None
    release: float = 0
    lags: Sequence[float] | NDArray[Any] | None = None
    setups: Sequence[Sequence[float]] | NDArray[Any] | None = None
    anticipatory: bool | Sequence[Sequence[bool]] | NDArray[Any] = True


@dataclass(frozen=True, eq=False)
class Stage:
    """A step of the line. An operation runs on one of its machines.

    Attributes
    ----------
    machines
        One or more machines.
    name
        Unless given, that of its one machine if that is named, or else "S1", "S2", ...
    """

    machines: Sequence[Machine]
    _: KW_ONLY
    name: str | None = None
