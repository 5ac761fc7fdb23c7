"""The clock of the run that this thread works for, so that the compiler can pause it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

from flowshop.heuristics.runtime.budget import Clock

_clock: ContextVar[Clock | None] = ContextVar("clock", default=None)


@contextmanager
def running(clock: Clock) -> Iterator[None]:
    """Within this block, and in workers started from it, `off_the_clock` pauses this clock."""
    token = _clock.set(clock)
    try:
        yield
    finally:
        _clock.reset(token)


def off_the_clock() -> AbstractContextManager[None]:
    """For one-off work that no time limit covers: compiling, and loading compiled code."""
    clock = _clock.get()
    return nullcontext() if clock is None else clock.paused()
