"""What goes on around numba's compiler."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from numba.core import event

Context = Callable[[], AbstractContextManager[Any]]

COMPILING, COMPILING_OR_LOADING = "numba:compile", "numba:compiler_lock"


@cache
def during(activity: str, context: Context) -> None:
    """From now on, a thread is within the context while numba does this, for us or for a user."""
    event.register(activity, _Within(context))


class _Within(event.Listener):
    def __init__(self, context: Context) -> None:
        self._context = context
        self._entered: dict[int, list[AbstractContextManager[Any]]] = {}

    def on_start(self, _: Any) -> None:
        context = self._context()
        context.__enter__()
        self._entered.setdefault(threading.get_ident(), []).append(context)

    def on_end(self, _: Any) -> None:
        if entered := self._entered.get(threading.get_ident()):
            entered.pop().__exit__(None, None, None)
