"""The method `mip`."""

from dataclasses import replace
from functools import partial

from flowshop.heuristics.runtime.run import Run
from flowshop.models.framing.size import Size, worth_building
from flowshop.models.mip.choice import chosen_model, mip_size
from flowshop.models.running.task import Send, Task, solve_in_child

_HANDOVER_SECONDS, _HANDOVER_SHARE = 0.5, 0.03
"""How long before the limit a solver that streams nothing is to stop and report. Set by hand."""


def mip(run: Run, model: str | None = None, solver: str = "highs") -> None:
    """Solve from the incumbent. If no schedule meets the caps, the bound passes the ceiling."""
    size = model_size(run, model)
    solver = solver.lower()
    if not worth_building(size, run):
        if solver != "highs":  # A misspelt name must not pass just because it is not needed.
            from flowshop.models.mip.external import installed_solver

            installed_solver(solver)
        return
    task = Task.of(run)
    if solver != "highs":
        early = _HANDOVER_SECONDS + _HANDOVER_SHARE * min(run.budget.remaining, 1000)
        task = replace(task, limits=task.limits._replace(deadline=task.limits.deadline - early))
    solve_in_child(run, partial(_solve, task, size.model, solver), size)


def model_size(run: Run, model: str | None = None) -> Size:
    name = chosen_model(model, run.instance, run.criterion, run.budget.remaining)
    return mip_size(name, run.instance)


def _solve(task: Task, model: str, solver: str, send: Send) -> None:
    from flowshop.models.mip.proof import solve_task

    solve_task(task, model, solver, send)
