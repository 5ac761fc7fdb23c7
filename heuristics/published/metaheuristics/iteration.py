"""The loop that iterated greedy and its relatives share: perturb, descend, accept."""

from enum import Enum
from typing import NamedTuple

from flowshop.heuristics.evaluation.arrays import Order, copy_into
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.jit.decorators import compiled, inlined
from flowshop.heuristics.operators.construction import Construction, neh_order, start_order
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.local_search import Descent, local_search
from flowshop.heuristics.operators.perturbation import destroy_and_rebuild, insert_block, shake
from flowshop.heuristics.operators.rng import accept, below
from flowshop.heuristics.operators.search import Search, cost_of, proceed, record
from flowshop.heuristics.runtime.run import Run


class Kick(Enum):
    """A perturbation of strength s."""

    REBUILD = 0
    """Take out s jobs, and put each back at its best place."""
    INSERT = 1
    """Make from 1 to s random insertions."""
    BLOCK = 2
    """Move a block of s jobs to the best of some random places."""


class Scheme(NamedTuple):
    """What sets one method apart from the others.

    Attributes
    ----------
    temperature
        Of Metropolis' rule, as a cost.
    weakest, strongest
        The strength of the kick rises after each iteration that does not improve the current
        order, and goes round from the strongest to the weakest.
    restart
        Whether an improvement makes the kick the weakest again.
    tries
        The places that a block tries.
    descend_first
        Whether the start goes through the descent too.
    only_better
        Whether an order of the current one's cost is turned down.
    """

    descent: Descent
    temperature: float
    weakest: int
    strongest: int
    kick: Kick = Kick.REBUILD
    restart: bool = False
    tries: int = 1
    descend_first: bool = True
    only_better: bool = False


def iterate(run: Run, scheme: Scheme, construct: Construction = neh_order) -> None:
    """Follow a scheme from the warm start, or else from a newly constructed order."""
    kernels = kernels_for(run.instance, run.criterion)
    order = start_order(run, kernels, construct)
    launch(run, kernels, _iterate, order, scheme, swaps=scheme.descent.swaps)


@compiled
def _iterate(search: Search, current: Order, scheme: Scheme) -> None:
    current_cost = cost_of(search, current, len(current))
    record(search, current, current_cost)
    if scheme.descend_first:
        current_cost = local_search(search, current, current_cost, scheme.descent)
        record(search, current, current_cost)
    trial, strength = current.copy(), scheme.weakest
    while proceed(search):
        copy_into(trial, current)
        cost = _perturb(search, trial, current_cost, scheme, strength)
        cost = local_search(search, trial, cost, scheme.descent)
        record(search, trial, cost)
        better = cost < current_cost
        if not better:
            strength = strength + 1 if strength < scheme.strongest else scheme.weakest
        elif scheme.restart:
            strength = scheme.weakest
        if better if scheme.only_better else accept(search, cost, current_cost, scheme.temperature):
            current, trial, current_cost = trial, current, cost


@inlined
def _perturb(search: Search, order: Order, cost: int, scheme: Scheme, strength: int) -> int:
    if scheme.kick == Kick.REBUILD:
        return destroy_and_rebuild(search, order, strength)
    if scheme.kick == Kick.INSERT:
        return shake(search, order, cost, 1 + below(search, strength), False)
    return insert_block(search, order, cost, strength, scheme.tries)
