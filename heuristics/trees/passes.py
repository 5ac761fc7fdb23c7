"""`beam`: iterative beam search, after Libralesso, Focke, Secardin and Jost (2022)."""

import math
import threading

import numpy as np

from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.runtime.workers import attend
from flowshop.heuristics.trees.beam import sweep, widest
from flowshop.heuristics.trees.nodes import Nodes
from flowshop.heuristics.trees.selection import nodes_to_beam

_GROWTH, _SLOW_GROWTH = 2, 1.4
_SAFETY = 0.85
"""The share of the time left that a last pass is planned to take."""


def beam(run: Run) -> None:
    """An iteration is a pass. Under an iteration limit one thread runs, so that a run repeats."""
    widen(run, nodes_to_beam(run), persist=True)


def widen(run: Run, nodes: Nodes, persist: bool = False) -> None:
    """Make ever wider passes, each of which must beat the incumbent.

    A pass that is cut short finds nothing, so the last is made to fit the time. What then remains
    goes to narrower ones if `persist` is set, and else back to the caller.
    """
    threads = run.threads if run.budget.iterations is None else 1
    growth = (_SLOW_GROWTH if nodes.ratchets else _GROWTH) ** (1 / threads)
    widths = _Widths(run, widest(nodes, threads), growth, persist)

    def work() -> None:
        while step := widths.next_pass():
            width, seed = step
            began, value = run.budget.elapsed, run.incumbent.value
            share_done = sweep(run, nodes, width, seed)
            widths.learn(width, share_done, run.budget.elapsed - began)
            if not nodes.ratchets or run.incumbent.value == value:
                widths.grow()

    attend([work] * threads, run.budget, lambda: None)


class _Widths:
    """The widths and seeds of the passes, for all threads."""

    def __init__(self, run: Run, most: int, growth: float, persist: bool) -> None:
        self._run, self._most, self._growth, self._persist = run, most, growth, persist
        self._random = np.random.default_rng(run.seed)
        self._lock = threading.Lock()
        self._passes, self._width = 0, 1.0
        self._timed_width, self._seconds = 0.0, 0.0

    def next_pass(self) -> tuple[int, int] | None:
        budget = self._run.budget
        with self._lock:
            if self._run.finished or self._passes == budget.iterations:
                return None
            width = self._width
            if budget.iterations is None and self._seconds:
                fitting = _SAFETY * budget.remaining / self._seconds * self._timed_width
                if fitting < width / _GROWTH**2 and not self._persist:
                    return None
                # Rather one wide pass than this one and too little time for the next.
                width = min(self._most, fitting) if fitting < 2 * width else width
            self._passes += 1
            return max(1, math.floor(width)), int(self._random.integers(1, 2**31))

    def grow(self) -> None:
        with self._lock:
            self._width = min(self._width * self._growth, self._most)

    def learn(self, width: int, share_done: float, seconds: float) -> None:
        """Wide passes tell best how long the next will take, unless they die young."""
        with self._lock:
            if width * share_done > self._timed_width / 2:
                self._timed_width, self._seconds = width * share_done, seconds
