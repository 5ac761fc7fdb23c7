"""The nodes for an instance and a criterion."""

from flowshop.heuristics.evaluation.simd.makespan import is_plain_makespan
from flowshop.heuristics.runtime.run import Cap
from flowshop.heuristics.trees.makespan.guide import makespan_nodes
from flowshop.heuristics.trees.nodes import Nodes
from flowshop.heuristics.trees.prefixes.nodes import prefix_nodes
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import Criterion


def nodes_for(instance: Instance, criterion: Criterion, caps: tuple[Cap, ...] = ()) -> Nodes:
    """For any line with one machine a stage. Their bounds hold only for schedules of one order."""
    if is_plain_makespan(instance, criterion) and not caps:
        return makespan_nodes(instance)
    return prefix_nodes(instance, criterion, caps)
