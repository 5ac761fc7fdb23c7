"""The ε-constraint method (Haimes, Lasdon and Wismer 1971), as the proof of a heuristic front.

A step takes the leftmost corner of the front that may still hide a point. It minimises the second
objective with the first capped at that corner, starting from the point on the corner's left. So a
front of k points that is right already takes k + 1 steps. When a step finds a new point, one more
minimises the first objective with the second held, so no weakly dominated point is left.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from flowshop.heuristics.runtime.frontier import UNLIMITED, Frontier
from flowshop.heuristics.runtime.run import Cap, Remarks, Run
from flowshop.hybrid.methods.table import choose
from flowshop.instances.errors import InputError

Solver = Callable[[Run], object]


def solver_for(run: Run, frontier: Frontier, solver: str, model: str | None = None) -> Solver:
    """An exact method by its name, or `mip` on the solver of this name."""
    solver = solver.lower()
    is_method = solver in ("cp-sat", "bnb", "mip")
    if model is not None and solver in ("cp-sat", "bnb"):
        raise InputError(f"method exact: solver {solver} has no models. Try solver=highs.")
    given = {} if is_method else {"solver": solver}
    method = choose(solver if is_method else "mip", run.instance, frontier.criteria)
    return partial(method.load(), **method.settings(given | ({"model": model} if model else {})))


def prove_front(run: Run, frontier: Frontier, solver: Solver) -> None:
    """Close the corners of a frontier that has a point, until a step ends without a proof."""
    while corners := frontier.open_corners():
        (cap, above), before = corners[0], frontier.points
        if above == UNLIMITED:
            proven = _minimise(run, frontier, solver, 0, UNLIMITED)
        else:
            proven = _minimise(run, frontier, solver, 1, cap)
            if proven and frontier.points is not before:
                held = frontier.best((0, 1), (cap, UNLIMITED)).values[1]
                proven = _minimise(run, frontier, solver, 0, held)
        if not proven:
            return


def _minimise(run: Run, frontier: Frontier, solver: Solver, objective: int, cap: int) -> bool:
    """Minimise one objective with the other at most `cap`. Returns whether that was proven."""
    criterion, other = frontier.criteria[objective], frontier.criteria[1 - objective]
    weights, box = ((0, 1), (cap, UNLIMITED)) if objective else ((1, 0), (UNLIMITED, cap))
    caps = () if cap == UNLIMITED else (Cap(other, cap),)
    step = frontier.run_for(replace(run, remarks=Remarks()), criterion, caps)
    step.prove(frontier.bound(objective, cap))
    if not step.finished:
        step.offer(frontier.best(weights, box).schedule())
    if not step.finished:
        solver(step)
    frontier.prove(objective, step.incumbent.bound, cap)
    if not step.incumbent.proven:
        run.remarks.notes.extend(step.remarks.notes)
    return step.incumbent.proven
