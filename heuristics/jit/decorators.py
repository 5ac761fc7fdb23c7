"""Our one way to compile a function: cached, without the GIL, and off the run's clock."""

import gc
import logging
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, typeof, types
from numba.core import event
from numba.core.runtime import rtsys

from flowshop.heuristics.jit.pipeline import Pipeline
from flowshop.heuristics.runtime.scope import off_the_clock

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": Pipeline,
    # Left unsaid, these two would be taken from whichever caller is compiled first.
    "_nrt": True,
    "forceinline": False,
}
_BARE = {"_nrt": False, "no_cpython_wrapper": True}
_logger = logging.getLogger("flowshop")


def compiled(function: Function) -> Function:
    """Compile on first use. With nowhere to write a cache, compile again in each process."""
    return _compile(function)


def bare(function: Function) -> Function:
    """`compiled`, for code that only compiled code calls. It compiles in two thirds of the time.

    It counts no references, so it can neither make an array nor return one.
    """
    return _compile(function, **_BARE)


def inlined(function: Function) -> Function:
    """`bare`, for a small step of a hot loop: it is always merged into its callers."""
    return _compile(function, forceinline=True, **_BARE)


def prepare(function: Any, *arguments: Any) -> None:
    """Compile for these arguments now, rather than in several threads at once."""
    signature = tuple(map(typeof, arguments))
    if signature not in function.overloads:
        function.compile(signature)


def _compile(function: Function, **options: bool) -> Function:
    dispatcher = njit(**_OPTIONS | options)(function)
    _forget_constants(dispatcher)
    if options.get("no_cpython_wrapper"):
        _refuse_python(dispatcher)
    with suppress(RuntimeError, OSError):
        dispatcher.enable_caching()
        _watch_imports(dispatcher, function.__module__)
        _load_lightly(dispatcher)
    return cast(Function, dispatcher)


def _forget_constants(dispatcher: Any) -> None:
    """numba would compile a function anew for each constant that compiled code passes to it."""
    template = dispatcher.get_call_template

    def for_plain_types(arguments: Any, keywords: Any) -> Any:
        return template(tuple(map(types.unliteral, arguments)), keywords)

    dispatcher.get_call_template = for_plain_types


def _refuse_python(dispatcher: Any) -> None:
    """Without a wrapper, a call from Python would crash the interpreter."""

    def refuse(*_: Any, **__: Any) -> None:
        raise TypeError(f"only compiled code can call {dispatcher.__name__}")

    dispatcher._compile_for_args, dispatcher._insert = refuse, lambda *_: None


def _watch_imports(dispatcher: Any, module: str) -> None:
    """numba renews a cached function when its own file changes, but not when a callee's does."""
    with suppress(AttributeError):
        stamps = tuple(map(_stamp, sorted(_compiled_sources(module))))
        dispatcher._cache._cache_file._source_stamp = stamps


def _load_lightly(dispatcher: Any) -> None:
    """To load cached code, numba would import all that it needs to compile, SciPy included. That
    takes half a second, and only its runtime is needed."""
    with suppress(AttributeError):
        guard, load = (
            dispatcher._cache._guard_against_spurious_io_errors,
            dispatcher._cache._load_overload,
        )

        def load_overload(signature: Any, context: Any) -> Any:
            rtsys.initialize(context)
            with guard():
                return load(signature, context)

        dispatcher._cache.load_overload = load_overload


@cache
def _compiled_sources(module: str) -> frozenset[str]:
    """The module, and those of ours from which it takes compiled code, directly or not."""
    sources = {module}
    for value in list(vars(sys.modules[module]).values()):
        origin = getattr(value, "__module__", None) or ""
        ours = origin != module and origin.startswith(("flowshop.heuristics", "flowshop.models"))
        if ours and (type(value).__module__.startswith("numba") or ".jit." in origin):
            sources |= _compiled_sources(origin)
    return frozenset(sources)


@cache
def _stamp(module: str) -> tuple[float, int]:
    status = Path(str(sys.modules[module].__file__)).stat()
    return status.st_mtime, status.st_size


class _Pause(event.Listener):
    """Stops the clock of a run while one of its threads compiles or loads compiled code."""

    def __init__(self) -> None:
        self._pauses: dict[int, list[AbstractContextManager[None]]] = {}

    def on_start(self, _: Any) -> None:
        pause = off_the_clock()
        self._pauses.setdefault(threading.get_ident(), []).append(pause)
        pause.__enter__()

    def on_end(self, _: Any) -> None:
        if pauses := self._pauses.get(threading.get_ident()):
            pauses.pop().__exit__(None, None, None)


class _Notice(event.Listener):
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("flowshop."):
            _logger.info("Compiling for this machine. It takes seconds, once for each kind of run.")

    def on_end(self, _: Any) -> None:
        pass


class _NoCollecting(event.Listener):
    """The compiler makes so many objects that looking for garbage would take a fifth of its time.

    Its lock lets only one thread in here.
    """

    def __init__(self) -> None:
        self._enabled: list[bool] = []

    def on_start(self, _: Any) -> None:
        self._enabled.append(gc.isenabled())
        gc.disable()

    def on_end(self, _: Any) -> None:
        if self._enabled and self._enabled.pop():
            gc.enable()


event.register("numba:compiler_lock", _Pause())
event.register("numba:compile", _NoCollecting())
event.register("numba:compile", _Notice())
