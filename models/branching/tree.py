"""A search of all orders below a limit, which threads share, and which can pause and go on."""

import threading
import time
from functools import partial

from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.runtime.workers import attend
from flowshop.heuristics.trees.nodes import Nodes
from flowshop.models.branching.walker import OpenNodes, Walker

_SLICE = 0.002
"""Seconds between two looks at the incumbent, the clock and the other threads."""
_ALONE = 5_000
"""So few nodes are not worth starting threads for."""
_MEMO_SHARES = {True: 0.22, False: 0.05}
"""Of the memory, by whether a tree is the whole proof. The tables of subsets have the rest."""


class Tree:
    """Looks for orders that cost less than both `limit` and the run's incumbent.

    A busy thread keeps a few batches of its nodes on offer, and one that runs dry takes a batch.
    """

    def __init__(self, run: Run, nodes: Nodes, limit: int = INFINITE) -> None:
        assert nodes.caps == run.caps, "an order that breaks a cap would lower the cutoff"
        self.limit, self.visited = limit, 0
        memory = int(run.memory * _MEMO_SHARES[limit == INFINITE])
        self._run, self._nodes = run, nodes.with_memo(memory) if nodes.with_memo else nodes
        self._walkers = [Walker(self._nodes)]
        self._walkers[0].take_root(self.cutoff)
        self._offered: list[OpenNodes] = []
        self._change = threading.Condition()
        self._stride = 1

    @property
    def cutoff(self) -> int:
        value = self._run.incumbent.value
        return self.limit if value is None else min(value, self.limit)

    @property
    def done(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def bound(self) -> int:
        """No order costs less: each is in an open node, or was cut off."""
        return min(self.cutoff, *(open_nodes.bound() for open_nodes in self._open()))

    @property
    def share_left(self) -> float:
        """A rough measure of the work to come, which falls from 1 to 0."""
        return sum(open_nodes.share(self.cutoff) for open_nodes in self._open())

    def advance(self, run: Run, quota: int) -> None:
        """Visit about `quota` more nodes (on one thread, exactly), unless `run` finishes first."""
        goal = self.visited + quota
        if self._run.threads == 1 or goal <= _ALONE:
            self._work(run, self._walkers[0], goal)
        else:
            while len(self._walkers) < self._run.threads:
                self._walkers.append(Walker(self._nodes))
            attend([partial(self._work, run, w, goal) for w in self._walkers], run.budget, list)
        run.prove(self.bound)

    def _open(self) -> list[OpenNodes]:
        return [*(walker.open_nodes for walker in self._walkers), *self._offered]

    def _work(self, run: Run, walker: Walker, goal: int) -> None:
        while self.visited < goal and not run.finished:
            if walker.size:
                self._explore(run, walker, goal)
                continue
            with self._change:
                if self._offered:
                    walker.take(self._offered.pop())
                elif any(other.size for other in self._walkers):
                    self._change.wait(_SLICE)
                else:
                    return

    def _explore(self, run: Run, walker: Walker, goal: int) -> None:
        stride, began = self._stride, time.perf_counter()
        visited, cost, path = walker.explore(min(stride, goal - self.visited), self.cutoff)
        if path is not None:
            run.offer_later(cost, partial(self._nodes.schedule_of, path))
        if visited == stride:
            quick = time.perf_counter() - began < _SLICE
            self._stride = 2 * stride if quick else max(1, stride * 3 // 4)
        with self._change:
            self.visited += visited
            if walker.size > 1 and len(self._offered) < len(self._walkers) - 1:
                self._offered.append(walker.split())
            self._change.notify_all()
