"""The clock by which a worker process times its runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flowshop.heuristics.runtime.budget import Clock


class Stopwatch(Clock):
    """`announce` hears "pause" and "resume", so that another process can keep the same time."""

    announce: Callable[[str], object] = staticmethod(lambda event: None)

    @contextmanager
    def paused(self) -> Iterator[None]:
        with super().paused():
            self.announce("pause")
            yield
        self.announce("resume")


STOPWATCH = Stopwatch()
