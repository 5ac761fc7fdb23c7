"""From what a run left in its frontier to a front. Every point passes the checker here."""

from collections.abc import Sequence

import numpy as np

from flowshop.heuristics.runtime.frontier import Candidate, Frontier
from flowshop.heuristics.runtime.run import Run
from flowshop.hybrid.solving.conclusion import require_sound, stand_in
from flowshop.instances.schedules.front import Front, Point

_MOST_OPERATIONS = 300_000
"""In all the schedules of a front that is not whole. Checking them must not overrun the limit."""


def conclude_front(run: Run, frontier: Frontier, interrupted: bool) -> Front:
    if not frontier.points:
        frontier.offer(stand_in(run), "fallback")
    whole = frontier.whole  # Read first: an interrupted method may still be adding points.
    candidates: Sequence[Candidate] = frontier.points
    room = max(2, _MOST_OPERATIONS // int(run.data.visits.sum()))
    if not whole and len(candidates) > room:
        run.note(f"Of {len(candidates):,} points, the {room:,} that cover the most were kept.")
        candidates = thinned(candidates, room)
    first, second = frontier.criteria
    return Front(
        points=tuple(_checked(frontier, candidate) for candidate in candidates),
        objectives=(first.name, second.name),
        status="optimal" if whole else "feasible",
        method=run.source,
        seed=run.seed,
        interrupted=interrupted,
        notes=tuple(run.remarks.notes),
        seconds=run.budget.elapsed,
    )


def thinned(candidates: Sequence[Candidate], room: int) -> list[Candidate]:
    """Drop the inner point that adds the least area, until the rest fit."""
    kept, values = list(candidates), np.array([point.values for point in candidates], float)
    while len(kept) > room:
        steps = np.diff(values, axis=0)
        least = 1 + int(np.argmin(steps[1:, 0] * -steps[:-1, 1]))
        del kept[least]
        values = np.delete(values, least, axis=0)
    return kept


def _checked(frontier: Frontier, candidate: Candidate) -> Point:
    schedule, faults = candidate.schedule(), []
    values = frontier.values_of(schedule)
    if values != candidate.values:
        faults.append(f"Its values are {values} in ticks, not {candidate.values}.")
    if frontier.is_empty(values):
        faults.append(f"Its values {values} were proven impossible.")
    require_sound(schedule, candidate.source, *faults)
    first, second = frontier.criteria
    return Point(
        schedule=schedule,
        values=(first.in_units(values[0]), second.in_units(values[1])),
        proven=frontier.is_proven(values),
    )
