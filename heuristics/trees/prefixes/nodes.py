"""Prefixes as `Nodes`: light ones for a beam, and thorough ones for branch and bound."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from numba import uint64

from flowshop.heuristics.jit.decorators import bare
from flowshop.heuristics.runtime.run import Cap
from flowshop.heuristics.trees.nodes import Nodes
from flowshop.heuristics.trees.prefixes import branching
from flowshop.heuristics.trees.prefixes.dominance import new_memo
from flowshop.heuristics.trees.prefixes.guide import rating
from flowshop.heuristics.trees.prefixes.guide.traits import traits_of
from flowshop.heuristics.trees.prefixes.relaxation import line_of
from flowshop.heuristics.trees.prefixes.rows import append, new_rows
from flowshop.heuristics.trees.prefixes.tours import no_tours, tours_of
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.schedules.timing import time_order


def prefix_nodes(instance: Instance, criterion: Criterion, caps: Sequence[Cap]) -> Nodes:
    line = line_of(instance, criterion, caps)
    traits, tours = cache(partial(traits_of, line)), cache(partial(tours_of, line))
    bounded = Nodes(
        jobs=instance.num_jobs,
        data=partial(branching.prefixes, line, no_tours(), new_memo(0)),
        slot_bytes=new_rows(line, 1).nbytes,
        schedule=partial(time_order, instance),
        extend=_extend,
        branch=branching.branch,
        caps=tuple(caps),
    )

    def thorough() -> Nodes:
        memo = new_memo(instance.num_jobs if line.modest else 0)
        return replace(bounded, data=partial(branching.prefixes, line, tours(), memo))

    if line.no_idle:
        return replace(bounded, thorough=thorough)
    return replace(
        bounded,
        data=lambda slots, children: rating.guided(line, traits(), slots, children),
        thorough=thorough,
        branch=rating.branch,
        aim=rating.aim,
        rate=rating.rate,
    )


@bare
def _extend(nodes: Any, parent: int, move: int, child: int) -> None:
    append(nodes.line, nodes.rows[uint64(parent)], move >> 1, nodes.rows[uint64(child)])
