"""Simulated annealing on a job order, for any kernels.

A kernel prices all places of a job for little more than one. So a step draws its threshold first,
and then takes any of the moves that stay below it.
"""

from flowshop.heuristics.evaluation.arrays import Costs, Order, copy_into, move_block, position_of
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.jit.decorators import bare, compiled, inlined
from flowshop.heuristics.jit.lanes import LANES
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.operators.insertion import destroy, rebuild
from flowshop.heuristics.operators.rng import below, shuffle, uniform
from flowshop.heuristics.operators.search import (
    Search,
    cost_of,
    price_insertions,
    price_moves,
    price_swaps,
    proceed,
    record,
    stopped,
)
from flowshop.heuristics.search.temperature import Temperature, adjust, observe, threshold

STEPS = 50
"""Steps in one iteration."""


class Recipe(Struct):
    hot: float
    cold: float
    """As in `Temperature`."""
    swaps: float
    ruins: float
    """The shares of the steps that swap, and that take out several jobs. The others insert."""
    blocks: float
    """The share of insertions that move more than one job."""
    longest_block: int
    largest_ruin: int = 8


class Annealing(Struct):
    recipe: Recipe
    heat: Temperature
    steps: int = 0
    position: int = 0
    """Steps sweep along the order, which lets kernels keep most of what they have timed."""
    spare: Order


@compiled
def anneal(search: Search, order: Order, state: Annealing) -> None:
    recipe, cost = state.recipe, cost_of(search, order, len(order))
    while True:
        cost = _go_on(search, order, cost, state)
        if cost == INFINITE:
            return
        kind = uniform(search)
        if kind < recipe.ruins:
            cost = _ruin(search, order, cost, state)
        elif kind < recipe.ruins + recipe.swaps:
            cost = _swap(search, order, cost, state)
        else:
            cost = _insert(search, order, cost, _block_size(search, recipe, len(order)), state)


@compiled
def anneal_in_lanes(search: Search, order: Order, state: Annealing) -> None:
    """`anneal` with a `moves` kernel and no swaps. Apart, neither compiles the other's moves."""
    recipe, cost = state.recipe, cost_of(search, order, len(order))
    while True:
        cost = _go_on(search, order, cost, state)
        if cost == INFINITE:
            return
        if uniform(search) < recipe.ruins:
            cost = _ruin(search, order, cost, state)
        else:
            cost = _insert_many(search, order, cost, _block_size(search, recipe, len(order)), state)


@inlined
def _go_on(search: Search, order: Order, cost: int, state: Annealing) -> int:
    """Record a step, and return the cost from which the next sets out, or `INFINITE` to end."""
    record(search, order, cost)
    begins, state.steps = state.steps % STEPS == 0, state.steps + 1
    if len(order) < 2 or stopped(search) or (begins and not proceed(search)):
        return INFINITE
    if begins and adjust(search, state.heat):
        copy_into(order, search.best)
        return search.best_cost
    return cost


@inlined
def _block_size(search: Search, recipe: Recipe, jobs: int) -> int:
    longer = below(search, min(recipe.longest_block, jobs - 1) - 1) + 2
    return longer if jobs > 2 and uniform(search) < recipe.blocks else 1


@inlined
def _next_position(state: Annealing, step: int, stop: int) -> int:
    state.position = state.position + step if state.position + step < stop else 0
    return state.position


@inlined
def _any_within(search: Search, costs: Costs, first: int, stop: int, own: int, limit: int) -> int:
    """A random position of those that cost no more than `limit`, or else the job's own."""
    chosen, seen = own, 0
    for position, cost in enumerate(costs[first:stop], first):
        if cost <= limit and position != own:
            seen += 1
            chosen = chosen if below(search, seen) else position
    return chosen


@bare
def _insert(search: Search, order: Order, cost: int, size: int, state: Annealing) -> int:
    jobs, limit = len(order), cost + threshold(search, state.heat)
    last = jobs - size
    source = min(_next_position(state, 1, jobs), last)
    move_block(order, source, last, size)
    costs = price_insertions(search, order, jobs, size, limit)
    target = _any_within(search, costs, 0, last + 1, source, limit)
    move_block(order, last, target, size)
    found = cost if target == source else costs[target]
    observe(state.heat, 1, found > cost)
    return found


@bare
def _swap(search: Search, order: Order, cost: int, state: Annealing) -> int:
    jobs, limit = len(order), cost + threshold(search, state.heat)
    source = _next_position(state, 1, jobs)
    costs = price_swaps(search, order, jobs, source, limit)
    target = _any_within(search, costs, source + 1, jobs, source, limit)
    order[source], order[target] = order[target], order[source]
    found = cost if target == source else costs[target]
    observe(state.heat, 1, found > cost)
    return found


@bare
def _ruin(search: Search, order: Order, cost: int, state: Annealing) -> int:
    """Take out some jobs, scattered or in a row, and put each back at its best place."""
    jobs, trial = len(order), state.spare
    placed = max(0, jobs - 2 - below(search, state.recipe.largest_ruin - 1))
    copy_into(trial, order)
    if uniform(search) < 0.5:
        destroy(search, trial, jobs - placed)
    else:
        move_block(trial, below(search, placed + 1), placed, jobs - placed)
        shuffle(search, trial[placed:])
    found = rebuild(search, trial, placed)
    if found > cost + threshold(search, state.heat):
        return cost
    copy_into(order, trial)
    return found


@bare
def _insert_many(search: Search, order: Order, cost: int, size: int, state: Annealing) -> int:
    """Offer 32 blocks their best other places. After the first move, each is priced again."""
    jobs, priced = len(order), state.spare
    used = min(LANES, jobs - size + 1)
    first = min(_next_position(state, LANES, jobs), jobs - size + 1 - used)
    costs = price_moves(search, order, jobs, first, size)
    copy_into(priced, order)
    before, offset, moved, uphill = cost, below(search, used), False, 0
    for turn in range(used):
        lane = (offset + turn) % used
        slack = threshold(search, state.heat)
        if costs[lane] > before + slack:
            continue
        source, target = _follow(priced, order, first + lane, search.places[lane], size)
        if source == target:
            continue
        move_block(order, source, target, size)
        found = cost_of(search, order, jobs) if moved else costs[lane]
        if found > cost + slack:
            move_block(order, target, source, size)
        else:
            cost, moved, uphill = found, True, uphill + (found > cost)
            record(search, order, cost)
    observe(state.heat, used, uphill)
    return cost


@inlined
def _follow(priced: Order, order: Order, source: int, target: int, size: int) -> tuple[int, int]:
    """The move in `order` that takes the same job to the same neighbour, if there still is one."""
    later = target > source
    neighbour = position_of(order, priced[target + size - 1 if later else target])
    source = position_of(order, priced[source])
    if source + size > len(order) or source <= neighbour < source + size:
        return source, source
    return source, (neighbour if neighbour < source else neighbour - size) + later
