"""How long a method may go on."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE = 0.3
"""Seconds past the limit for a first schedule, so that a limit of 0 gives NEH. Set by hand."""


class Clock:
    """Seconds since it was made, not counting pauses. Compilation pauses it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._origin = time.perf_counter()
        self._pauses = 0
        self._paused_at = 0.0

    @property
    def elapsed(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._origin

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            if not self._pauses:
                self._paused_at = time.perf_counter()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self._origin += time.perf_counter() - self._paused_at


class Budget:
    """A limit on seconds and on iterations, which any thread may cancel.

    Each method counts its own iterations. A part of a budget ends no later than the whole.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        iterations: int | None = None,
        *,
        within: "Budget | None" = None,
    ) -> None:
        self.clock: Clock = Clock() if within is None else within.clock
        self.seconds = seconds if within is None else min(seconds, within.remaining)
        self.iterations = iterations
        self._within = within
        self._began = self.clock.elapsed
        self._cancelled = False

    def part(self, seconds: float = math.inf, iterations: int | None = None) -> "Budget":
        """A budget that starts now, and ends at its own limits or when this one does."""
        return Budget(seconds, iterations, within=self)

    def share(self, fraction: float, if_endless: float = math.inf) -> "Budget":
        """A part with this fraction of the remaining time and of the iterations.

        Of a budget with neither limit, it has `if_endless` seconds.
        """
        if self.iterations is None and math.isinf(self.seconds):
            return self.part(if_endless)
        iterations = None if self.iterations is None else math.ceil(self.iterations * fraction)
        return self.part(self.remaining * fraction, iterations)

    def cancel(self) -> None:
        self._cancelled = True

    @property
    def cancelled(self) -> bool:
        return self._cancelled or (self._within is not None and self._within.cancelled)

    @property
    def elapsed(self) -> float:
        return self.clock.elapsed - self._began

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a time limit, and 0 once cancelled."""
        return 0.0 if self.cancelled else max(0.0, self.seconds - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    @property
    def overdue(self) -> bool:
        """Whether even the building of a first schedule must be cut short."""
        if self._within is not None:
            return self._cancelled or self._within.overdue
        return self._cancelled or self.elapsed > self.seconds + GRACE
