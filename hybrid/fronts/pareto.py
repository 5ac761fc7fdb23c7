"""`pareto`: the trade-offs between two objectives."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from flowshop.heuristics.bounds.lower_bound import lower_bound
from flowshop.heuristics.runtime.frontier import Frontier
from flowshop.heuristics.runtime.scope import running
from flowshop.hybrid.fronts.conclusion import conclude_front
from flowshop.hybrid.methods.table import PARETO_METHODS, choose
from flowshop.hybrid.solving.options import checked_budget, new_run
from flowshop.hybrid.solving.supervision import supervise
from flowshop.instances.formats.reading import as_instance
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.objective import two_criteria
from flowshop.instances.schedules.front import Front, FrontProgress


def pareto(
    instance: Instance | str | os.PathLike[str],
    method: str = "auto",
    *,
    objectives: str | Sequence[str] = ("makespan", "tardiness"),
    flow: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[FrontProgress], object] | None = None,
    verbose: bool = False,
    **parameters: Any,
) -> Front:
    """Find the schedules in which neither objective can improve unless the other gets worse.

    Ctrl-C ends the run and returns the points so far, with `Front.interrupted` set.

    Parameters
    ----------
    instance, flow, time_limit, iterations, seed, threads, verbose, **parameters
        As for `solve`.
    method
        "auto", "exact", "nsga2" or "ripg".
    objectives
        Two measures or weighted sums, as a pair or with a comma between them.
    progress
        Called in the calling thread about ten times a second.

    Raises
    ------
    InputError
        If an argument is wrong, or an objective needs due dates and the instance has none.
    """
    problem = as_instance(instance, flow)
    budget = checked_budget(time_limit, iterations)
    frontier = Frontier(*two_criteria(problem, objectives))
    chosen = choose(method, problem, frontier.criteria, PARETO_METHODS)
    settings = chosen.settings(parameters)
    run = new_run(problem, frontier.criteria[0], budget, chosen.name, seed, threads, verbose)

    def work() -> None:
        for objective, criterion in enumerate(frontier.criteria):
            frontier.prove(objective, lower_bound(problem, criterion))
        chosen.load()(run, frontier, **settings)

    def report() -> None:
        if progress is not None:
            proven = [frontier.is_proven(point.values) for point in frontier.points]
            progress(FrontProgress(budget.elapsed, len(proven), sum(proven)))

    with running(budget.clock):
        interrupted = supervise(work, budget, report)
        return conclude_front(run, frontier, interrupted)
