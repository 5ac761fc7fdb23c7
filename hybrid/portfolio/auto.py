"""`auto`: heuristics and exact methods take turns, and share the best schedule and bound."""

from flowshop.heuristics.evaluation.simd.makespan import is_plain_makespan, passing_may_pay
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.trees.selection import nodes_for
from flowshop.hybrid.portfolio.turns import Turns
from flowshop.hybrid.solving.starts import Start, begin_with
from flowshop.instances.problem.instance import scaled_of
from flowshop.models.branching.bnb import BranchAndBound
from flowshop.models.cpsat.method import model_size
from flowshop.models.cpsat.size import is_tour
from flowshop.models.enumeration.method import magnitude

_MOST_JOBS_IN_A_TOUR = 250
_MOST_JOBS_TO_BRANCH, _MOST_PLAIN_JOBS_TO_BRANCH = 60, 1000
_FEW_JOBS, _ENOUGH_FOR_FEW = 20, 0.1
"""With so few jobs, `search` has nothing more to find after so many seconds."""
_SLOW_NODES = 0.025
"""The speed of `bnb` on other problems, as a share of that on the plain makespan."""
_SMALL, _MEDIUM = 60, 400
"""Operations up to which CP-SAT often proves an optimum, and sometimes does."""
_ENUMERABLE = 10
"""The decimal logarithm of a number of schedules."""
_FIRST_TURN, _TURN_GROWTH = 0.01, 4
_ENDLESS = 100
"""The seconds to plan with, where there is no limit."""


def auto(run: Run) -> None:
    """An iteration is one of `search`. The exact methods get work in proportion."""
    instance, turns = run.instance, Turns(run)
    operations = int(scaled_of(instance).visits.sum())
    if run.incumbent.value is None:
        begin_with(Start("neh"), run)
    if run.finished:
        return
    if is_tour(instance, run.criterion) and instance.num_jobs <= _MOST_JOBS_IN_A_TOUR:
        _search_then_solve(turns, 0.02, 1)
    elif _suits_branching(run):
        if instance.num_jobs <= (
            _MOST_PLAIN_JOBS_TO_BRANCH if _is_plain(run) else _MOST_JOBS_TO_BRANCH
        ):
            _search_and_branch(turns)
    elif operations <= _SMALL:
        if magnitude(instance) <= _ENUMERABLE:
            turns.play("enumerate", 0.03 * min(turns.left, _ENDLESS))
        _search_then_solve(turns, 0.03 if instance.num_jobs <= 10 else 0.15, 1)
    elif operations <= _MEDIUM:
        _search_then_solve(turns, 0.3, 0.4)
    turns.play("search", turns.left)


def _suits_branching(run: Run) -> bool:
    """Whether some job order is optimal, and `bnb` proves it sooner than CP-SAT."""
    instance = run.instance
    if instance.flow == "free":
        return _is_plain(run) and not passing_may_pay(instance, run.criterion)
    return instance.num_jobs <= _FEW_JOBS or run.criterion.measures != ("max-tardiness",)


def _is_plain(run: Run) -> bool:
    return is_plain_makespan(run.instance, run.criterion) and not run.caps


def _search_and_branch(turns: Turns) -> None:
    """Turns grow, so that an easy proof comes soon and a hard instance gets one long search."""
    run, turn, few = turns.run, _FIRST_TURN, turns.run.instance.num_jobs <= _FEW_JOBS
    tree = BranchAndBound(run.phase("bnb"), nodes_for(run.instance, run.criterion, run.caps))
    pace = 1 if _is_plain(run) else _SLOW_NODES
    tree.advance(turns.take("bnb", 3 * turn, pace))
    while not run.finished and turns.left:
        last = not (few or tree.in_reach) and turns.left < 2 * _TURN_GROWTH * turn
        longest = _ENOUGH_FOR_FEW if few else turns.left / 4
        turns.play("search", 0.97 * turns.left if last else min(turn, longest))
        share = 6 if few or tree.in_reach else 0.25
        tree.advance(turns.take("bnb", turns.left if last else share * turn, pace))
        turn *= _TURN_GROWTH


def _search_then_solve(turns: Turns, search_share: float, solver_share: float) -> None:
    """CP-SAT cannot go on where it stopped, so it has one turn."""
    turns.play("search", search_share * min(turns.left, _ENDLESS))
    if not turns.run.finished and model_size(turns.run).fits(solver_share * turns.left / 4):
        turns.play("cp-sat", solver_share * turns.left)
