"""The discrete artificial bee colony of Ribas, Companys and Tort-Martorell (2015)."""

from flowshop.heuristics.evaluation.arrays import Order, Table, copy_into
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.jit.decorators import bare, compiled
from flowshop.heuristics.operators.construction import start_order
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.local_search import INSERTION, SWAP, Descent, Rule, local_search
from flowshop.heuristics.operators.moves import cost_after, make_move
from flowshop.heuristics.operators.perturbation import two_positions
from flowshop.heuristics.operators.recombination import (
    Population,
    admit,
    population_with,
    price_population,
    relink,
    tournament,
    worst_of,
)
from flowshop.heuristics.operators.rng import shuffle, uniform
from flowshop.heuristics.operators.search import Search, proceed, stopped
from flowshop.heuristics.published.constructive.profile_fitting import (
    fit_profile,
    profile_times,
    tpf_neh_order,
)
from flowshop.heuristics.runtime.run import Run

_VLS = Descent(Rule.VLS, SWAP, INSERTION, 0.5)


def dabc(run: Run, *, sources: int, strength: int) -> None:
    """DABC*_RCT of Tasgetiren and others (2016): one food source is from `tpf_neh`, and the others
    are random. An iteration has three phases.

    A reconstruction, since that paper only names them:

    - At each source an employed bee makes `strength` moves, each the best of a swap and the two
      insertions between two random positions. Then it descends as `ig_vls_rct` does.
    - As many onlookers each pick a source by tournament, and take the best order on a path of
      swaps from there to the best so far. Like an employed bee's, it is kept if it is better.
    - A scout replaces the worst source by profile fitting from a random first job, with a random
      μ. The original fits profiles by another index, HPF2.
    """
    kernels = kernels_for(run.instance, run.criterion)
    order = start_order(run, kernels, tpf_neh_order)
    members, times = population_with(run, order, sources), profile_times(run.instance)
    launch(run, kernels, _dabc, order, members, times, strength, swaps=True)


@compiled
def _dabc(search: Search, trial: Order, members: Population, times: Table, strength: int) -> None:
    costs, sources = members.costs, len(members.costs)
    price_population(search, members, len(trial))
    while proceed(search):
        for bee in range(2 * sources):
            if stopped(search):
                return
            employed = bee < sources
            row = bee if employed else tournament(search, costs)
            copy_into(trial, members.genomes[row])
            if employed:
                cost = local_search(search, trial, _perturb(search, trial, strength), _VLS)
            else:
                cost = relink(search, trial, search.best)
            if cost < costs[row]:
                admit(search, members, row, trial, cost)
        shuffle(search, trial)
        cost = fit_profile(search, trial, times, uniform(search))
        admit(search, members, worst_of(costs), trial, cost)


@bare
def _perturb(search: Search, order: Order, moves: int) -> int:
    """The three neighbourhood operators, at least once. Returns the new cost."""
    least = INFINITE
    for _ in range(moves):
        one, other = two_positions(search, len(order))
        best, least = (one, other, True), INFINITE
        for source, target, swap in ((one, other, True), (one, other, False), (other, one, False)):
            cost = cost_after(search, order, source, target, swap)
            if cost < least:
                best, least = (source, target, swap), cost
        make_move(order, best[0], best[1], best[2])
        if stopped(search):
            break
    return least
