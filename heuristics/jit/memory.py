"""Copying within and between arrays. numba takes seconds to compile an assignment to a slice."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def copy_items(_: Any, target: Any, to: Any, source: Any, since: Any, count: Any) -> Any:
    """Copy `count` items, from ``source[since]`` on to ``target[to]`` on. The two may overlap."""
    if target.dtype != source.dtype or {target.layout, source.layout} != {"C"}:
        return None

    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        first, second = (
            builder.gep(context.make_array(kind)(context, builder, array).data, [index])
            for kind, array, index in ((target, *values[0:2]), (source, *values[2:4]))
        )
        cgutils.raw_memmove(builder, first, second, values[4], target.dtype.bitwidth // 8)

    return types.void(target, types.intp, source, types.intp, types.intp), emit
