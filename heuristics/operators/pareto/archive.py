"""A set of genomes of which none dominates another, for compiled code."""

from collections.abc import Iterator

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into, move
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.runtime.frontier import Pair

_MOST_MEMBERS, _MOST_GENES = 1000, 4_000_000
"""Set by hand, to bound the memory."""


class Archive(Struct):
    """When it is full, the member that adds the least area makes room. The two ends never do."""

    size: int = 0
    rows: Order
    """The rows of the members, by rising first value, and then the free rows."""
    genomes: Order
    values: Costs
    uses: Costs
    """By row: a count for a method's own use, which is 0 for a new member."""


def new_archive(genes: int, capacity: int | None = None) -> Archive:
    rows = 1 + (capacity or max(8, min(_MOST_MEMBERS, _MOST_GENES // genes)))
    return Archive(
        rows=np.arange(rows, dtype=np.int32),
        genomes=np.empty((rows, genes), np.int32),
        values=np.zeros((rows, 2), np.int64),
        uses=np.zeros(rows, np.int64),
    )


def members(archive: Archive) -> Iterator[tuple[Pair, Order]]:
    for row in archive.rows[: archive.size]:
        first, second = archive.values[row].tolist()
        yield (first, second), archive.genomes[row].copy()


@inlined
def value_at(archive: Archive, rank: int, objective: int) -> int:
    return archive.values[archive.rows[rank], objective]


@compiled
def admit(archive: Archive, genome: Order, first: int, second: int) -> None:
    """Add a genome unless a member is as good in both values, and drop those that it dominates."""
    rank, stop = 0, archive.size
    while rank < stop:
        middle = (rank + stop) >> 1
        if value_at(archive, middle, 0) <= first:
            rank = middle + 1
        else:
            stop = middle
    if rank and value_at(archive, rank - 1, 1) <= second:
        return
    if rank and value_at(archive, rank - 1, 0) == first:
        rank -= 1
    while rank < archive.size and value_at(archive, rank, 1) >= second:
        archive.size -= 1
        move(archive.rows, rank, archive.size)
    row = archive.rows[archive.size]
    move(archive.rows, archive.size, rank)
    copy_into(archive.genomes[row], genome)
    archive.values[row, 0], archive.values[row, 1], archive.uses[row] = first, second, 0
    if archive.size + 1 < len(archive.rows):
        archive.size += 1
    else:
        move(archive.rows, _most_crowded(archive), archive.size)


@inlined
def _most_crowded(archive: Archive) -> int:
    """Among the members and the newcomer."""
    worst, least = 1, np.inf
    for rank in range(1, archive.size):
        area = float(value_at(archive, rank + 1, 0) - value_at(archive, rank, 0))
        area *= value_at(archive, rank - 1, 1) - value_at(archive, rank, 1)
        if area < least:
            worst, least = rank, area
    return int64(worst)
