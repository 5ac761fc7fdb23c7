"""A clock that is paused and resumed by calls, and can tell another process when it is."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from flowshop.heuristics.runtime.budget import Clock


class Stopwatch:
    """Pauses nest. `announce` hears "pause" and "resume"."""

    def __init__(self) -> None:
        self.clock = Clock()
        self.announce: Callable[[str], object] = lambda event: None
        self._pauses: list[AbstractContextManager[None]] = []

    def pause(self) -> None:
        pause = self.clock.paused()
        pause.__enter__()
        self._pauses.append(pause)
        self.announce("pause")

    def resume(self) -> None:
        if self._pauses:
            self._pauses.pop().__exit__(None, None, None)
            self.announce("resume")


STOPWATCH = Stopwatch()
"""The one by which a worker process times its runs."""
