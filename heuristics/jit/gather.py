"""Turning 32 rows of a table into lanes, several times faster than item by item."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from flowshop.heuristics.jit.decorators import bare
from flowshop.heuristics.jit.lanes import LANES

STRIP = 8
"""Columns are turned this many at a time."""

_INDEX, _WORD = ir.IntType(32), ir.IntType(64)


@bare
def gather(table: Any, rows: Any, target: Any, at: int) -> None:
    """``target[column, at + lane] = table[rows[lane], column]``, for all columns and lanes.

    Whole strips are turned, so both arrays need `STRIP` spare rows. Nothing is range-checked.
    """
    for column in range(0, table.shape[1], STRIP):
        _turn(table, rows, target, at, column)


def _pick(builder: Any, left: Any, right: Any, items: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_INDEX, len(items))(items))


def _joined(builder: Any, parts: list[Any]) -> Any:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    left, right = _joined(builder, parts[:half]), _joined(builder, parts[half:])
    return _pick(builder, left, right, list(range(2 * left.type.count)))


def _riffled(builder: Any, vectors: list[Any]) -> list[Any]:
    """A perfect shuffle within each square of 8 by 8. Three of them transpose it."""
    half = STRIP // 2
    low = [
        square + item // 2 + item % 2 * LANES
        for square in range(0, LANES, STRIP)
        for item in range(STRIP)
    ]
    return [
        _pick(builder, vectors[k], vectors[k + half], [item + offset for item in low])
        for k in range(half)
        for offset in (0, half)
    ]


@intrinsic
def _turn(_: Any, table: Any, rows: Any, target: Any, at: Any, column: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        item, size = context.get_data_type(table.dtype), table.dtype.bitwidth // 8
        kinds = zip((table, rows, target), values, strict=False)
        source, indices, sink = (context.make_array(k)(context, builder, v) for k, v in kinds)

        def pointer(array: Any, row: Any, offset: Any, count: int) -> Any:
            start = builder.mul(row, cgutils.unpack_tuple(builder, array.shape)[1])
            first = builder.gep(builder.gep(array.data, [offset]), [start])
            return builder.bitcast(first, ir.VectorType(item, count).as_pointer())

        def strip(lane: int) -> Any:
            row = builder.zext(builder.load(builder.gep(indices.data, [_WORD(lane)])), _WORD)
            return builder.load(pointer(source, row, values[4], STRIP), align=size)

        vectors = [_joined(builder, [*map(strip, range(k, LANES, STRIP))]) for k in range(STRIP)]
        for _ in range(3):
            vectors = _riffled(builder, vectors)
        for k, vector in enumerate(vectors):
            row = builder.add(values[4], _WORD(k))
            builder.store(vector, pointer(sink, row, values[3], LANES), align=size)

    fits = table.dtype == target.dtype and rows.dtype == types.int32
    return (types.void(table, rows, target, types.int64, types.int64), emit) if fits else None
