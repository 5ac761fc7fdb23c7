"""Importing this stops a worker's clock whenever numba compiles, be it for us or for a user."""

from typing import Any

from numba.core import event

from flowshop.experiments.trials.stopwatch import STOPWATCH


class _Pause(event.Listener):
    def on_start(self, _: Any) -> None:
        STOPWATCH.pause()

    def on_end(self, _: Any) -> None:
        STOPWATCH.resume()


event.register("numba:compiler_lock", _Pause())
