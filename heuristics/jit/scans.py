"""Steps across the lanes of one value. Lanes beyond either end count as 0."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic

from flowshop.heuristics.jit.lanes import LANES

Sources = Sequence[int | None]
"""For each lane, the lane that it reads, or None for 0."""

_GROUP = 8
"""Within so many narrow lanes, a shift is one quick instruction."""


def _moved(builder: Any, value: Any, sources: Sources, downwards: bool) -> Any:
    if downwards:
        sources = [None if lane is None else LANES - 1 - lane for lane in reversed(sources)]
    picks = [LANES if lane is None else lane for lane in sources]
    return builder.shuffle_vector(
        value, value.type(None), ir.VectorType(ir.IntType(32), LANES)(picks)
    )


def _running_max(builder: Any, value: Any, downwards: bool) -> Any:
    lanes = range(LANES)
    shifts = [[k - step if k % _GROUP >= step else None for k in lanes] for step in (1, 2, 4)]
    carries = [[k // step * step - 1 if k & step else None for k in lanes] for step in (8, 16)]
    for sources in shifts + carries:
        other = _moved(builder, value, sources, downwards)
        value = builder.select(builder.icmp_signed(">", value, other), value, other)
    return value


def _next_lane(builder: Any, value: Any, downwards: bool) -> Any:
    return _moved(builder, value, [*range(1, LANES), None], downwards)


def _either_way(step: Callable[[Any, Any, bool], Any]) -> Any:
    """An intrinsic of signed lanes and a flag, which is best known when it is compiled."""

    def typed(_: Any, value: Any, downwards: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            ways = (step(builder, values[0], way) for way in (True, False))
            return builder.select(context.is_true(builder, downwards, values[1]), *ways)

        return value(value, downwards), emit

    return intrinsic(typed)


running_max = _either_way(_running_max)
"""``running_max(value, downwards)``: the greatest of 0 and all lanes up to each."""
next_lane = _either_way(_next_lane)
"""``next_lane(value, downwards)``: for each lane, the one that follows it."""
