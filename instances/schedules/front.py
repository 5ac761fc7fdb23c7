"""A Pareto front: checked schedules, none of which is as good as another in both objectives."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from flowshop.instances.errors import counted
from flowshop.instances.hooks import Displayed
from flowshop.instances.problem.instance import Instance
from flowshop.instances.schedules.schedule import Schedule


@dataclass(frozen=True, kw_only=True, repr=False)
class Point:
    """One trade-off, in the user's units.

    Attributes
    ----------
    schedule
        It has passed the checker.
    values
        Its value in each of the front's two objectives.
    proven
        Whether it is proven that no schedule is better in one objective and as good in the other.
    """

    schedule: Schedule
    values: tuple[float, float]
    proven: bool

    @property
    def objectives(self) -> dict[str, float]:
        """All measures of the schedule, whichever were minimised."""
        return self.schedule.objectives

    def __repr__(self) -> str:
        return f"<Point {self.values}{', proven' if self.proven else ''}>"


class FrontProgress(NamedTuple):
    """How many `points` there are after so many `seconds`, and how many of them are `proven`."""

    seconds: float
    points: int
    proven: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Front(Displayed):
    """What `pareto` returns.

    Attributes
    ----------
    points
        Each a `Point`. By rising first objective, and so by falling second.
    objectives
        The names of the two objectives.
    status
        "optimal" if every point is proven and none is missing, else "feasible".
    method, seconds, seed, interrupted, notes
        As in `Result`.
    """

    points: tuple[Point, ...]
    objectives: tuple[str, str]
    status: Literal["optimal", "feasible"]
    method: str
    seconds: float
    seed: int
    interrupted: bool = False
    notes: tuple[str, ...] = ()

    @property
    def instance(self) -> Instance:
        """The instance, under the flow for which it was solved."""
        return self.points[0].schedule.instance

    @property
    def values(self) -> list[tuple[float, float]]:
        """The two values of each point."""
        return [point.values for point in self.points]

    def __repr__(self) -> str:
        return (
            f"<Front of {self.method} on {self.instance.name}: {' and '.join(self.objectives)}, "
            f"{counted(len(self.points), 'point')}, {self.status}, {self.seconds:.2f} s>"
        )
