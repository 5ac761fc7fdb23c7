"""Caps for methods that cannot see them: all priorities are folded into one weighted sum."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from flowshop.heuristics.runtime.budget import Clock
from flowshop.heuristics.runtime.incumbent import Incumbent
from flowshop.heuristics.runtime.run import Run
from flowshop.instances.problem.measures import Measures
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.scaled import Scaled
from flowshop.instances.schedules.schedule import Schedule, measures_of

ROOM = 2**58
"""What a weighted sum may reach in compiled code, with some bits to spare."""


class Relay(Incumbent):
    """An incumbent that also shows a listener each schedule that is offered, better or not."""

    def __init__(self, clock: Clock, listener: Callable[[Schedule, str], object]) -> None:
        super().__init__(clock)
        self._listener = listener

    def offer(self, value: int, build: Callable[[], Schedule], source: str) -> bool:
        schedule = build()
        self._listener(schedule, source)
        return super().offer(value, lambda: schedule, source)


class _Folded(Relay):
    def __init__(self, run: Run) -> None:
        super().__init__(run.budget.clock, lambda found, source: run.phase(source).offer(found))
        self._outer = run.incumbent

    @property
    def proven(self) -> bool:
        return self._outer.proven


def folded(run: Run) -> Run:
    """A run without caps, which passes its schedules on to this one. Its bounds stay its own.

    One step in a capped criterion outweighs all that the later ones come to in the incumbent. So
    nothing that breaks a cap looks better than the incumbent, unless it gains on an earlier cap.
    Where such factors would overflow, the largest that fit are used, and a method may then waste
    its time on schedules that this run drops.
    """
    if not run.caps:
        return run
    data, start = run.data, run.incumbent.schedule
    criterion = run.criterion
    for earlier, _ in reversed(run.caps):
        later = criterion.ceiling(data) if start is None else criterion.value(measures_of(start))
        most = heaviest(earlier, data) // len(run.caps)
        criterion = blend(earlier, min(later + 1, most), criterion, 1)
    criterion = replace(criterion, finest=run.criterion)
    inner = replace(run, criterion=criterion, incumbent=_Folded(run), caps=())
    if start is not None:
        inner.offer(start)
    return inner


def heaviest(criterion: Criterion, data: Scaled) -> int:
    """The greatest weight that a criterion can have in compiled code. It is at least 32."""
    return ROOM // max(criterion.ceiling(data), *criterion.factors)


def blend(one: Criterion, weight: int, other: Criterion, other_weight: int) -> Criterion:
    """A weighted sum of two criteria. Its values mean nothing in the user's units."""
    pairs = zip(one.factors, other.factors, strict=True)
    factors = Measures(*(weight * a + other_weight * b for a, b in pairs))
    return Criterion(f"{one.name} and {other.name}", factors, Fraction(1), True)
