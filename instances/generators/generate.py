"""`generate`: random instances to a published design."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from numpy.random import RandomState

from flowshop.instances.errors import unknown
from flowshop.instances.generators.designs import DESIGNS, Design
from flowshop.instances.generators.factors import Cell, Level, levels_of
from flowshop.instances.generators.sampling import balanced
from flowshop.instances.generators.shops import random_shop
from flowshop.instances.problem.decimals import whole_number
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.limits import GENERATED, require_size

_SIZES = ("jobs", "stages", "machines")


def generate(
    design: str = "taillard",
    *,
    count: int | None = None,
    seed: int = 0,
    flow: str | None = None,
    **levels: int | str | Sequence[int | str],
) -> list[Instance]:
    """Make random instances to the design of a published experiment.

    An instance depends only on its levels, the seed and its number within its cell, so it is the
    same in every sample that holds it.

    Parameters
    ----------
    design
        "taillard", "sdst10", "sdst50", "sdst100", "sdst125", "no-idle", "tabalu",
        "urlings-initial", "urlings-small", "urlings-large", "urlings-due-small" or
        "urlings-due-large".
    count
        How many instances, spread evenly over the levels of every factor. The default is as many
        for each combination of levels as the paper has.
    seed
        Another seed gives other instances.
    flow
        Replaces the design's flow.
    **levels
        Replace the levels of a factor: ``jobs=8``, ``machines=[3, 5]``, ``times="1..20"``.
        ``flowshop generate --list`` shows each design's factors.

    Returns
    -------
    list of Instance
        From the first level of each factor to the last.
    """
    return list(generated(design, count, seed, flow, levels))


def generated(
    name: str, count: int | None, seed: int, flow: str | None, given: Mapping[str, object]
) -> Iterator[Instance]:
    """The instances of `generate` one at a time, as a whole design may not fit in memory."""
    if not isinstance(name, str) or name not in DESIGNS:
        raise unknown("design", name, DESIGNS)
    design = DESIGNS[name]
    seed = whole_number(seed, "seed", 0, 2**64 - 1)
    levels = _levels(name, given)
    cells = _cells(design, levels, any_size="machines" in given)
    count = len(cells) * design.replicates if count is None else count
    count = whole_number(count, "count", 1, GENERATED)
    numbered = np.array([[levels[f].index(level) for f, level in cell.items()] for cell in cells])
    for cell, share in zip(cells, balanced(numbered, count, _seeded(seed)), strict=True):
        for number in range(1, share + 1):
            rng = _seeded(seed, number, *(f"{f}={level}" for f, level in sorted(cell.items())))
            title = f"{name}_{_label(design, cell)}_s{seed}_{number}"
            yield random_shop(cell, rng, design.flow if flow is None else flow, title)


def _levels(name: str, given: Mapping[str, object]) -> dict[str, tuple[Level, ...]]:
    published = DESIGNS[name].levels
    for factor in given:
        if factor not in published:
            raise unknown("factor", factor, published, f"design {name}")
    return {factor: levels_of(factor, text) for factor, text in {**published, **given}.items()}


def _cells(design: Design, levels: Mapping[str, Sequence[Level]], any_size: bool) -> list[Cell]:
    cells: list[Cell] = [dict(zip(levels, row, strict=True)) for row in product(*levels.values())]
    for cell in cells:
        machines = cell["machines"] * cell.get("stages", 1)
        require_size(cell["jobs"], machines, "the size", setups="setups" in cell)
    return [c for c in cells if any_size or (c["jobs"], c["machines"]) not in design.left_out]


def _label(design: Design, cell: Cell) -> str:
    """The size, and each level that the design's name does not imply."""
    size = "x".join(str(cell[factor]) for factor in _SIZES if factor in cell)
    others = [
        f"{factor}{level}".replace("..", "to")
        for factor, level in cell.items()
        if factor not in _SIZES and str(level) != design.levels[factor]
    ]
    return "_".join([size, *others])


def _seeded(*key: object) -> RandomState:
    digest = hashlib.sha256(" ".join(map(str, key)).encode()).digest()
    return RandomState(np.frombuffer(digest, "<u4"))
