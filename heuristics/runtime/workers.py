"""Work in background threads, so that the caller stays free to watch the clock and Ctrl-C."""

import contextvars
import threading
import time
from collections.abc import Callable, Iterable

from flowshop.heuristics.runtime.budget import Budget

TICK = 0.01
"""Seconds between two looks at running work."""


class Workers:
    """Starts one thread for each task."""

    def __init__(self, tasks: Iterable[Callable[[], object]]) -> None:
        self._errors: list[BaseException] = []
        self._done: list[threading.Event] = []
        for task in tasks:
            self._done.append(threading.Event())
            arguments = (self._work, task, self._done[-1])
            context = contextvars.copy_context()
            threading.Thread(target=context.run, args=arguments, daemon=True).start()

    @property
    def failed(self) -> bool:
        return bool(self._errors)

    def wait(self, seconds: float) -> bool:
        """Whether all tasks end within this time. If they do, the first one's error is raised."""
        deadline = time.perf_counter() + seconds
        if not all(done.wait(max(0.0, deadline - time.perf_counter())) for done in self._done):
            return False
        if self._errors:
            raise self._errors[0]
        return True

    def _work(self, task: Callable[[], object], done: threading.Event) -> None:
        try:
            task()
        except BaseException as error:
            self._errors.append(error)
        finally:
            done.set()


def attend(
    tasks: Iterable[Callable[[], object]], budget: Budget, look: Callable[[], object]
) -> None:
    """Run tasks that release the GIL, and call `look` at each tick, at the deadline and at the end.

    `look` collects what the tasks have found, and tells them to stop once the budget has expired.
    A failure of a task or of `look` cancels the budget, and is raised when all have ended.
    """
    look()
    workers = Workers(tasks)
    try:
        while not workers.wait(min(TICK, budget.remaining or TICK)):
            if workers.failed:
                budget.cancel()
            look()
    except BaseException:
        budget.cancel()
        raise
    finally:
        look()
