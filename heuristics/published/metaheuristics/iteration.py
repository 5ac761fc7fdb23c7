"""The loop that iterated greedy and its relatives share: perturb, descend, accept."""

from enum import Enum
from typing import NamedTuple

from flowshop.heuristics.evaluation.arrays import Order, copy_into
from flowshop.heuristics.evaluation.selection import shop_for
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


class Plan(NamedTuple):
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


def iterate(run: Run, plan: Plan, construct: Construction = neh_order) -> None:
    """Follow a plan from the warm start, or else from a newly constructed order."""
    shop = shop_for(run.instance, run.criterion)
    launch(run, shop, _iterate, start_order(run, shop, construct), plan, swaps=plan.descent.swaps)


@compiled
def _iterate(search: Search, current: Order, plan: Plan) -> None:
    current_cost = cost_of(search, current, len(current))
    record(search, current, current_cost)
    if plan.descend_first:
        current_cost = local_search(search, current, current_cost, plan.descent)
        record(search, current, current_cost)
    trial, strength = current.copy(), plan.weakest
    while proceed(search):
        copy_into(trial, current)
        cost = _perturb(search, trial, current_cost, plan, strength)
        cost = local_search(search, trial, cost, plan.descent)
        record(search, trial, cost)
        better = cost < current_cost
        if not better:
            strength = strength + 1 if strength < plan.strongest else plan.weakest
        elif plan.restart:
            strength = plan.weakest
        if better if plan.only_better else accept(search, cost, current_cost, plan.temperature):
            current, trial, current_cost = trial, current, cost


@inlined
def _perturb(search: Search, order: Order, cost: int, plan: Plan, strength: int) -> int:
    if plan.kick == Kick.REBUILD:
        return destroy_and_rebuild(search, order, strength)
    if plan.kick == Kick.INSERT:
        return shake(search, order, cost, 1 + below(search, strength), False)
    return insert_block(search, order, cost, strength, plan.tries)
