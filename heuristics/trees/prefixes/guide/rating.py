"""The kernels of a beam. A child's guide is its cost so far plus its estimated cost to go.

A guide only ranks, so it is worked out in 32-bit floats, with a lane for each child, and leaves out
lags and that a setup may have to wait for its job. The rows stay exact.
"""

import numpy as np
from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.evaluation.measures import capped_value
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.lanes import (
    LANES,
    bits,
    load,
    lowest_bit,
    mask_of,
    splat,
    store,
    total,
    where,
)
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.nodes import Children, propose
from flowshop.heuristics.trees.prefixes.guide.cost_to_go import (
    CostToGo,
    average,
    new_cost_to_go,
    price_jobs,
    set_parameters,
    weigh_machines,
)
from flowshop.heuristics.trees.prefixes.guide.data import GuideData, Reals
from flowshop.heuristics.trees.prefixes.relaxation import Relaxation
from flowshop.heuristics.trees.prefixes.rows import (
    append,
    is_free,
    may_follow,
    new_rows,
    parts,
)
from flowshop.instances.problem.measures import FLOWTIME


class Guided(Struct):
    relaxed: Relaxation
    rows: Costs
    trial: Costs
    data: GuideData
    to_go: CostToGo
    first: int
    """The first slot of the level."""
    level_cost: float
    """Taken off all guides of the level."""
    heads: Reals
    rated: Reals
    children: Children


def guided(relaxed: Relaxation, data: GuideData, slots: int, children: Children) -> Guided:
    rows = new_rows(relaxed, slots)
    return Guided(
        relaxed=relaxed,
        rows=rows,
        trial=rows[0].copy(),
        data=data,
        to_go=new_cost_to_go(data, slots // 2, children.seed),
        first=0,
        level_cost=0.0,
        heads=aligned(relaxed.machines, np.float32),
        rated=aligned(LANES, np.float32),
        children=children,
    )


@bare
def branch(nodes: Guided, slot: int, cutoff: int) -> None:
    """The bound is just the cost so far, as a beam only branches on the last job."""
    relaxed, row, children, count = nodes.relaxed, nodes.rows[uint64(slot)], nodes.children, 0
    for job in range(relaxed.line.jobs):
        if is_free(row, job) and may_follow(relaxed, row, job):
            append(relaxed, row, job, nodes.trial)
            bound = capped_value(relaxed.criteria, nodes.trial[parts(relaxed)[1] :])
            children.moves[count], children.bounds[count] = 2 * job, bound
            count += bound < cutoff
    children.count = count


@bare
def aim(nodes: Guided, first: int, count: int, placed: int, cutoff: int) -> None:
    data, to_go, left = nodes.data, nodes.to_go, len(nodes.relaxed.line.weight) - placed
    nodes.first = first
    set_parameters(to_go, placed, left)
    average(data, to_go, nodes.rows[first : first + count], parts(nodes.relaxed)[2])
    weigh_machines(data, to_go, left)
    price_jobs(data, to_go, nodes.relaxed.blocking, left)


@bare
def rate(nodes: Guided, slot: int, cutoff: int) -> None:
    relaxed, to_go, children = nodes.relaxed, nodes.to_go, nodes.children
    row, (marks, measures, heads, _) = nodes.rows[uint64(slot)], parts(relaxed)
    for i in range(len(nodes.heads)):
        nodes.heads[i] = row[uint64(heads + i)] - to_go.origin
    prices = splat(0, to_go.prices)
    for k in range(marks):
        prices = where(mask_of(row[k]), prices + load(to_go.prices, k * LANES), prices)
    cost = total(prices) + nodes.data.flowtime_factor * row[uint64(measures + FLOWTIME)]
    if slot == nodes.first:
        nodes.level_cost = cost
    for k in range(marks):
        if not row[k]:
            continue
        # Constants give the common cases a loop of their own, which fits in the registers.
        if relaxed.missing:
            rated = _rate_set(nodes, row[marks:], k, len(relaxed.setups) > 0, True)
        elif len(relaxed.setups):
            rated = _rate_set(nodes, row[marks:], k, True, False)
        else:
            rated = _rate_set(nodes, row[marks:], k, False, False)
        rated += cost - nodes.level_cost
        store(rated, nodes.rated, 0)
        # Put this way, even a guide that has overflowed loses no child before one is dropped.
        promising = bits(~(rated > children.threshold)) & row[k]
        while promising:
            lane = lowest_bit(promising)
            job, promising = k * LANES + lane, promising & (promising - 1)
            allowed = may_follow(relaxed, row, job)
            propose(children, slot, 2 * job, nodes.rated[uint64(lane)], allowed)


@inlined
def _rate_set(nodes: Guided, marks: Costs, k: int, setups: bool, missing: bool) -> Reals:
    """What each of 32 jobs would add to the guide if it came next."""
    data, to_go, heads = nodes.data, nodes.to_go, nodes.heads
    end = load(data.releases, k * LANES) - to_go.origin
    rated = load(to_go.offsets, k * LANES)
    for i in range(len(heads)):
        time, start = load(data.times, k, i), splat(heads[i], heads)
        if setups:
            start += load(data.setups, marks[i], k, i)
        start = max(end, start)
        if missing:
            start, end = where(time < 0, heads[i], start), where(time < 0, end, start + time)
        else:
            end = start + time
        rated += start * to_go.start_weights[i]
    guides: Reals = rated + end * load(data.weights, k * LANES) * data.flowtime_factor
    return guides
