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
from flowshop.heuristics.trees.prefixes.dominance import CAPABILITIES as DOMINANCE
from flowshop.heuristics.trees.prefixes.dominance import new_memo
from flowshop.heuristics.trees.prefixes.guide import rating
from flowshop.heuristics.trees.prefixes.guide.data import guide_data
from flowshop.heuristics.trees.prefixes.relaxation import relaxation_of
from flowshop.heuristics.trees.prefixes.rows import append, new_rows
from flowshop.heuristics.trees.prefixes.tours import CAPABILITY as TOURS
from flowshop.heuristics.trees.prefixes.tours import no_tours, tours_of
from flowshop.instances.problem.capability import CLASSICAL
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.timing import time_order

CAPABILITY = CLASSICAL.without(Feature.PARALLEL)


def prefix_nodes(instance: Instance, criterion: Criterion, caps: Sequence[Cap]) -> Nodes:
    criteria = criterion, *(cap.criterion for cap in caps)
    CAPABILITY.require("The tree of job orders", instance, *criteria)
    relaxed = relaxation_of(instance, criterion, caps)
    for_guide, tours = cache(partial(guide_data, relaxed)), cache(partial(tours_of, relaxed))
    bounded = Nodes(
        jobs=instance.num_jobs,
        data=partial(branching.prefixes, relaxed, no_tours(), new_memo(0)),
        slot_bytes=new_rows(relaxed, 1).nbytes,
        schedule=partial(time_order, instance),
        extend=_extend,
        branch=branching.branch,
        caps=tuple(caps),
    )

    def thorough() -> Nodes:
        dominates = any(own.takes(instance, *criteria) for own in DOMINANCE)
        memo = new_memo(instance.num_jobs if relaxed.modest and dominates else 0)
        table = tours() if TOURS.takes(instance, *criteria) else no_tours()
        return replace(bounded, data=partial(branching.prefixes, relaxed, table, memo))

    if relaxed.no_idle:
        return replace(bounded, thorough=thorough)
    return replace(
        bounded,
        data=lambda slots, children: rating.guided(relaxed, for_guide(), slots, children),
        thorough=thorough,
        branch=rating.branch,
        aim=rating.aim,
        rate=rating.rate,
    )


@bare
def _extend(nodes: Any, parent: int, move: int, child: int) -> None:
    append(nodes.relaxed, nodes.rows[uint64(parent)], move >> 1, nodes.rows[uint64(child)])
