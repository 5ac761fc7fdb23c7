"""The children of a prefix, for branch and bound."""

from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.evaluation.measures import capped_value
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.trees.nodes import Children
from flowshop.heuristics.trees.prefixes.bounds import bound_with_heads, bound_without_idling
from flowshop.heuristics.trees.prefixes.dominance import Memo, admit
from flowshop.heuristics.trees.prefixes.one_machine import FreeJobs, new_free_jobs, survey
from flowshop.heuristics.trees.prefixes.relaxation import Relaxation
from flowshop.heuristics.trees.prefixes.rows import (
    append,
    is_free,
    may_follow,
    new_rows,
    parts,
)
from flowshop.heuristics.trees.prefixes.tours import Tours, toured_makespan
from flowshop.instances.problem.measures import MAKESPAN


class Prefixes(Struct):
    relaxed: Relaxation
    rows: Costs
    """By slot."""
    trial: Costs
    free: FreeJobs
    tours: Tours
    memo: Memo
    children: Children


def prefixes(
    relaxed: Relaxation, tours: Tours, memo: Memo, slots: int, children: Children
) -> Prefixes:
    rows = new_rows(relaxed, slots + 1)
    return Prefixes(
        relaxed=relaxed,
        rows=rows,
        trial=rows[-1],
        free=new_free_jobs(relaxed),
        tours=tours,
        memo=memo,
        children=children,
    )


@bare
def branch(nodes: Prefixes, slot: int, cutoff: int) -> None:
    """List the children that may beat the cutoff within the caps and are not dominated.

    The best come last, and so are visited first.
    """
    relaxed, free, row, trial = nodes.relaxed, nodes.free, nodes.rows[uint64(slot)], nodes.trial
    survey(relaxed, free, row)
    nodes.children.count = weight = 0
    for job in range(relaxed.line.jobs):
        weight += relaxed.line.weight[job] * (is_free(row, job) | relaxed.no_idle)
    so_far, tours = trial[parts(relaxed)[1] :], nodes.tours
    remember = len(nodes.memo.words) > 0 and free.count > 2
    for job in range(relaxed.line.jobs):
        if not (is_free(row, job) and may_follow(relaxed, row, job)):
            continue
        append(relaxed, row, job, trial)
        if relaxed.no_idle:
            bound_without_idling(relaxed, free, trial, job)
        else:
            so_far[MAKESPAN] = max(so_far[MAKESPAN], toured_makespan(relaxed, tours, trial, job))
            if capped_value(relaxed.criteria, so_far) >= cutoff:
                continue
            bound_with_heads(relaxed, free, trial, job)
        bound = capped_value(relaxed.criteria, free.least)
        delayed = weight if relaxed.no_idle else weight - relaxed.line.weight[job]
        if bound < cutoff and (not remember or admit(relaxed, nodes.memo, trial, delayed)):
            _insert(nodes.children, 2 * job, bound)


@inlined
def _insert(children: Children, move: int, bound: int) -> None:
    moves, bounds, at = children.moves, children.bounds, children.count
    while at and bounds[at - 1] < bound:
        moves[at], bounds[at], at = moves[at - 1], bounds[at - 1], at - 1
    moves[at], bounds[at] = move, bound
    children.count += 1
