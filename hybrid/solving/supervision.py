"""The calling thread's part in a run: progress and Ctrl-C, while the method works in another."""

from collections.abc import Callable
from contextlib import suppress

from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.runtime.workers import Workers

_REFRESH = 0.1
_PATIENCE = 0.6
"""Seconds that an interrupted method has to wind up. Only the compiler cannot be told to."""


def supervise(work: Callable[[], object], budget: Budget, report: Callable[[], object]) -> bool:
    """Do the work, calling `report` now and then. Returns whether Ctrl-C cut it short."""
    workers = None
    try:
        workers = Workers([work])
        while not workers.wait(_REFRESH):
            report()
    except BaseException as error:
        budget.cancel()
        if workers is not None:
            with suppress(KeyboardInterrupt):
                workers.wait(_PATIENCE)
        if not isinstance(error, KeyboardInterrupt):
            raise
        return True
    return False
