"""The open CP-SAT model."""

import os
from typing import Any

from ortools.sat.python import cp_model

from flowshop.heuristics.runtime.budget import Budget
from flowshop.hybrid.open.model import Findings, OpenModel
from flowshop.hybrid.open.outcome import ModelResult
from flowshop.instances.errors import InputError
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.schedules.schedule import Schedule
from flowshop.models.cpsat.shop import Shop
from flowshop.models.cpsat.size import cp_sat_size
from flowshop.models.cpsat.solver import configured, search
from flowshop.models.running.task import Limits


class CpSatModel(OpenModel):
    """An ordinary CP-SAT model of an instance, to add constraints to.

    Parameters
    ----------
    instance, objective, flow
        As for `solve`, without priorities.
    horizon
        The time by which all jobs must be complete. The default allows any order without
        needless waiting; widen it if an added constraint makes jobs wait.

    Attributes
    ----------
    instance, horizon
        The problem, and the horizon that is in force.
    model
        The `CpModel`.
    scale
        CP-SAT needs whole numbers, so its times are the user's times this power of ten. It is 1
        unless the instance has decimals.
    """

    def __init__(
        self,
        instance: Instance | str | os.PathLike[str],
        *,
        objective: str = "makespan",
        flow: str | None = None,
        horizon: float | None = None,
    ) -> None:
        super().__init__(instance, objective, flow, horizon)
        cp_sat_size(self.instance, [self._criterion], timed=True).require_memory()
        self._formulation: Shop = Shop(self._frame)
        self.model: cp_model.CpModel = self._formulation.model
        self.scale = scaled_of(self.instance).scale
        self._goal = str(self.model.proto.objective)

    def solve(
        self,
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        verbose: bool = False,
    ) -> ModelResult:
        """Solve the model as it now stands. The options are those of `flowshop.solve`."""
        proto = self.model.proto
        goal = proto.floating_point_objective if proto.has_floating_point_objective() else None
        if goal.maximize if goal else proto.has_objective() and proto.objective.scaling_factor < 0:
            raise InputError("The model's objective must be minimised. Minimise its negative.")
        return self._solve(self._search, time_limit, iterations, seed, threads, verbose)

    def read_schedule(self, solver: cp_model.CpSolver) -> Schedule:
        """The checked schedule in a `CpSolver` of your own that has solved `model`."""
        try:
            solved = solver.response_proto.status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        except RuntimeError:
            solved = False
        if not solved:
            raise InputError("The solver holds no solution. Solve the model, and check its status.")
        return self._read(solver)

    def _search(self, limits: Limits, budget: Budget, findings: Findings) -> None:
        solver = configured(self._formulation, limits, findings.hear)
        status = search(solver, self._formulation, findings.hear, lambda: budget.expired)
        findings.bound = solver.best_objective_bound
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            findings.solution, findings.objective = solver, solver.objective_value
        endings = {cp_model.OPTIMAL: "optimal", cp_model.INFEASIBLE: "infeasible"}
        findings.ending = endings.get(status, "stopped")

    @property
    def _worth(self) -> float:
        return 1

    def _start_of(self, job: int, stage: int) -> Any:
        return self._formulation.start[job, stage]

    def _end_of(self, job: int, stage: int) -> Any:
        return self._formulation.end[job, stage]

    def _assigned(self, job: int, machine: int) -> Any:
        if (job, machine) in self._formulation.on:
            return self._formulation.on[job, machine]
        return self._term(self._formulation.constant, self._frame.times[job][machine] >= 0)

    def _load(self, schedule: Schedule) -> None:
        self._formulation.hint(schedule)

    def _read(self, solution: Any) -> Schedule:
        shop = self._formulation
        starts = {at: solution.value(start) for at, start in shop.start.items()}
        return self._checked(shop.decisions(solution.value).at_times(self.instance, starts))

    def _has_own_objective(self) -> bool:
        proto = self.model.proto
        return proto.has_objective() and str(proto.objective) == self._goal
