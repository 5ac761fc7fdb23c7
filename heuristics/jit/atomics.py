"""Atomic access to an item of an int64 array, for what compiled threads share."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from flowshop.heuristics.jit.decorators import inlined

_WORDS = types.int64[::1]


def _item(context: Any, builder: Any, values: Any) -> Any:
    return builder.gep(context.make_array(_WORDS)(context, builder, values[0]).data, [values[1]])


@intrinsic
def atomic_read(_: Any, array: Any, index: Any) -> Any:
    """The item as it is now, even in a loop that never writes it."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load_atomic(_item(context, builder, values), "acquire", 8)

    return types.int64(_WORDS, types.intp), emit


def _update(operation: str) -> Any:
    """An intrinsic that changes an item and returns what it was before."""

    def update(_: Any, array: Any, index: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            item = _item(context, builder, values)
            return builder.atomic_rmw(operation, item, values[2], "acq_rel")

        return types.int64(_WORDS, types.intp, types.int64), emit

    return intrinsic(update)


atomic_swap = _update("xchg")
atomic_add = _update("add")


@inlined
def acquire(locks: Any, index: int) -> None:
    """Take a spin lock. Hold it only for the length of a copy."""
    while atomic_swap(locks, index, 1):
        pass


@inlined
def release(locks: Any, index: int) -> None:
    atomic_swap(locks, index, 0)
