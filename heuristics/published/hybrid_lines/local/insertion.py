"""Best insertion reverse search: Urlings (2010), algorithm 2."""

from flowshop.heuristics.evaluation.arrays import Order, move
from flowshop.heuristics.evaluation.line import Line
from flowshop.heuristics.jit.decorators import bare
from flowshop.heuristics.operators.search import Search, cost_of, stopped
from flowshop.heuristics.published.hybrid_lines.order_operators import free_range


@bare
def reverse_search(
    search: Search, line: Line, genome: Order, cost: int, back: int, ahead: int
) -> int:
    """From the last position to the first and round again, move each job to its best place within
    these distances, until none gains by that. Returns the new cost."""
    position, idle = line.jobs - 1, 0
    while idle < line.jobs:
        first, last = free_range(line, genome, position, back, ahead)
        best = position
        for place in range(first, last + 1):
            if place != position and not stopped(search):
                move(genome, position, place)
                moved = cost_of(search, genome, line.jobs)
                move(genome, place, position)
                if moved < cost:
                    best, cost = place, moved
        move(genome, position, best)
        idle = idle + 1 if best == position else 0
        position = (position or line.jobs) - 1
    return cost
