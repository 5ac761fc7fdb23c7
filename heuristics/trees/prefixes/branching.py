"""The children of a prefix, for branch and bound."""

from numba import uint64

from flowshop.heuristics.evaluation.arrays import Costs
from flowshop.heuristics.evaluation.kernels import MAKESPAN
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.trees.nodes import Children
from flowshop.heuristics.trees.prefixes.bounds import bound_with_heads, bound_without_idling
from flowshop.heuristics.trees.prefixes.dominance import Memo, admit
from flowshop.heuristics.trees.prefixes.one_machine import Queues, new_queues, survey
from flowshop.heuristics.trees.prefixes.relaxation import Line
from flowshop.heuristics.trees.prefixes.rows import (
    append,
    is_free,
    layout,
    may_follow,
    new_rows,
    value_of,
)
from flowshop.heuristics.trees.prefixes.tours import Tours, toured_makespan


class Prefixes(Struct):
    line: Line
    rows: Costs
    """By slot."""
    trial: Costs
    queues: Queues
    tours: Tours
    memo: Memo
    children: Children


def prefixes(line: Line, tours: Tours, memo: Memo, slots: int, children: Children) -> Prefixes:
    rows = new_rows(line, slots + 1)
    return Prefixes(
        line=line,
        rows=rows,
        trial=rows[-1],
        queues=new_queues(line),
        tours=tours,
        memo=memo,
        children=children,
    )


@bare
def branch(nodes: Prefixes, slot: int, cutoff: int) -> None:
    """List the children that may beat the cutoff within the caps and are not dominated.

    The best come last, and so are visited first.
    """
    line, queues, row, trial = nodes.line, nodes.queues, nodes.rows[uint64(slot)], nodes.trial
    survey(line, queues, row)
    nodes.children.count = weight = 0
    for job in range(len(line.weight)):
        weight += line.weight[job] * (is_free(row, job) | line.no_idle)
    so_far, tours = trial[layout(line)[1] :], nodes.tours
    remember = len(nodes.memo.words) > 0 and queues.count > 2
    for job in range(len(line.weight)):
        if not (is_free(row, job) and may_follow(line, row, job)):
            continue
        append(line, row, job, trial)
        if line.no_idle:
            bound_without_idling(line, queues, trial, job)
        else:
            so_far[MAKESPAN] = max(so_far[MAKESPAN], toured_makespan(line, tours, trial, job))
            if value_of(line, so_far) >= cutoff:
                continue
            bound_with_heads(line, queues, trial, job)
        bound = value_of(line, queues.floors)
        delayed = weight if line.no_idle else weight - line.weight[job]
        if bound < cutoff and (not remember or admit(line, nodes.memo, trial, delayed)):
            _insert(nodes.children, 2 * job, bound)


@inlined
def _insert(children: Children, move: int, bound: int) -> None:
    moves, bounds, at = children.moves, children.bounds, children.count
    while at and bounds[at - 1] < bound:
        moves[at], bounds[at], at = moves[at - 1], bounds[at - 1], at - 1
    moves[at], bounds[at] = move, bound
    children.count += 1
