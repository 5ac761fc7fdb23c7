"""The nodes for a run on a line with one machine a stage. Their bounds are on job orders alone."""

from flowshop.heuristics.evaluation.simd.makespan import is_plain_makespan
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.trees import no_idle
from flowshop.heuristics.trees.makespan.guide import makespan_nodes
from flowshop.heuristics.trees.mirror import mirror_is_better
from flowshop.heuristics.trees.nodes import Nodes
from flowshop.heuristics.trees.prefixes.nodes import bounded_prefixes, guided_prefixes


def nodes_to_branch(run: Run) -> Nodes:
    if not grows_at_both_ends(run):
        mirrored = not run.caps and mirror_is_better(run.instance, run.criterion)
        return bounded_prefixes(run, -1 if mirrored else 1)
    if no_idle.CAPABILITY.takes(run.instance, run.criterion):
        return no_idle.no_idle_nodes(run.instance, run.criterion)
    return makespan_nodes(run.instance)


def nodes_to_beam(run: Run) -> Nodes:
    plain = is_plain_makespan(run.instance, run.criterion) and not run.caps
    return makespan_nodes(run.instance) if plain else guided_prefixes(run)


def grows_at_both_ends(run: Run) -> bool:
    """Such trees need no tables, and prove lines of hundreds of jobs."""
    problem = run.instance, run.criterion
    return not run.caps and (is_plain_makespan(*problem) or no_idle.CAPABILITY.takes(*problem))
