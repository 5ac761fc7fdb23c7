"""What all MIPs share: variables that know their value in a schedule, and the objective."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import pyomo.core as pyo

from flowshop.heuristics.bounds.bottlenecks import dot
from flowshop.instances.problem.measures import Measures
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.schedules.schedule import Schedule
from flowshop.models.framing.facts import Decisions, Facts
from flowshop.models.framing.frame import Frame

Term = Any
"""A variable, a linear expression or a constant."""
Key = tuple[int, ...]


class Finish(NamedTuple):
    """The completion of a job, or of whichever job has a position. `job` says which it is."""

    end: Term
    due: Term
    weight: int
    job: Callable[[Facts], int]


class Formulation:
    """A Pyomo model of a frame.

    Parameters
    ----------
    unit
        One step of the frame in the model's own unit of time.
    """

    def __init__(self, frame: Frame, unit: float) -> None:
        self.frame, self.unit = frame, unit
        self.model = pyo.ConcreteModel(name="flowshop")
        self._declared: list[tuple[Any, Callable[..., float], float]] = []
        self._measures: dict[str, Term] = {}
        self._times: set[str] = set()

    def start(self, job: int, stage: int) -> Term:
        raise NotImplementedError

    def runs(self, job: int, machine: int) -> Term:
        """1 if a job runs on a machine for which it is eligible, else 0."""
        return 1

    def decisions(self) -> Decisions:
        """What the binary variables say, by their current values."""
        raise NotImplementedError

    def start_values(self) -> dict[tuple[int, int], Any]:
        """The current value of each operation's start, or None, by job and stage."""
        return {at: self.start(*at).value for at in self.frame.operations}

    @property
    def declared(self) -> int:
        return len(self._declared)

    def constant(self, value: int) -> Term:
        """A variable that can only be 0, or only 1, since Pyomo takes no row without one."""
        if self.model.component(name := ("never", "always")[value]) is None:
            self._declare(name, pyo.Var(bounds=(value, value)), lambda facts: value, 1)
        return self.model.component(name)

    def end(self, job: int, stage: int) -> Term:
        return self.start(job, stage) + self.by_machine(job, stage, self.frame.times[job])

    def completion(self, job: int) -> Term:
        return self.end(job, self.frame.routes[job][-1])

    def by_machine(self, job: int, stage: int, steps: list[int]) -> Term:
        """The time, out of one for each machine, of the machine that runs an operation."""
        return self.duration((steps[k], self.runs(job, k)) for k in self.frame.choices(job, stage))

    def duration(self, terms: Iterable[tuple[int, Term]]) -> Term:
        """Σ steps · term, in the model's unit."""
        return pyo.quicksum(steps * self.unit * term for steps, term in terms if steps)

    def binaries(self, name: str, keys: Iterable[Key], value: Callable[..., float]) -> Any:
        """Variables that are ``value(facts, *key)`` in a schedule."""
        return self._declare(name, pyo.Var(list(keys), domain=pyo.Binary), value, 1)

    def numbers(
        self,
        name: str,
        windows: dict[Key, tuple[int, int]],
        value: Callable[..., float],
        unit: float = 1,
    ) -> Any:
        variables = self._declare(name, pyo.Var(list(windows)), value, unit)
        for key, (least, most) in windows.items():
            variables[key].bounds = least * unit, most * unit
        return variables

    def times(
        self, name: str, windows: dict[Key, tuple[int, int]], value: Callable[..., float]
    ) -> Any:
        """`numbers`, with windows and values in steps."""
        self._times.add(name)
        return self.numbers(name, windows, value, self.unit)

    def may_be_times(self, variables: Iterable[Any]) -> list[bool]:
        """For each: whether it is one of our times, or a continuous variable of the user's."""
        others = {own.name for own, _, _ in self._declared} - self._times
        return [x.is_continuous() and x.parent_component().name not in others for x in variables]

    def require(self, family: str, relation: Any) -> None:
        """Add a row to a named list of constraints, unless it holds whatever the variables are."""
        if relation is True:
            return
        if self.model.component(family) is None:
            self.model.add_component(family, pyo.ConstraintList())
        self.model.component(family).add(relation)

    def separate(self, family: str, earlier: Term, gap: int, later: Term, unless: Term) -> None:
        """`later` ≥ `earlier` + gap, if `unless` is 0. The big-M is the most that the windows of
        the two variables could need."""
        big = earlier.ub + gap * self.unit - later.lb
        if big > 0:
            self.require(family, later >= earlier + gap * self.unit - big * unless)

    def load(self, schedule: Schedule) -> None:
        """Set every variable."""
        facts = Facts(self.frame, schedule)
        for variables, value, unit in self._declared:
            for key, variable in variables.items():
                indices = key if isinstance(key, tuple) else () if key is None else (key,)
                variable.set_value(value(facts, *indices) * unit, skip_validation=True)

    def minimise(self, factor: float = 1) -> None:
        """State the caps and the objective, whose value is `factor` · `unit` for each step."""
        frame = self.frame
        for criterion, limit in frame.caps:
            self.require("caps", self._sum(criterion) <= limit * self.unit)
        if not frame.open:
            self.require("caps", self._sum(frame.criterion) >= frame.bound * self.unit)
        self.model.objective = pyo.Objective(expr=factor * self._sum(frame.criterion))

    def measure(self, name: str) -> Term:
        """A field of `Measures`, or a variable that is at least that. It is made on first use."""
        if name not in self._measures:
            self._measures[name] = getattr(self, f"_{name}")()
        return self._measures[name]

    def finishes(self, weighted: bool) -> list[Finish]:
        """All completions, with their weights if those matter."""
        frame, weights = self.frame, self.frame.data.weight.tolist()
        return [
            Finish(self.completion(job), due * self.unit, weights[job], _constant(job))
            for job, due in zip(frame.jobs, self.due_dates(), strict=True)
        ]

    def due_dates(self) -> list[int]:
        """One beyond the horizon is as good as one at the horizon, and a smaller coefficient."""
        return [min(due, self.frame.horizon) for due in self.frame.data.due.tolist()]

    def cover_work(self, makespan: Term) -> None:
        """Redundant rows that lift the makespan in the relaxation."""

    def _declare(self, name: str, variables: Any, value: Callable[..., float], unit: float) -> Any:
        self.model.add_component(name, variables)
        self._declared.append((variables, value, unit))
        return variables

    def _sum(self, criterion: Criterion) -> Term:
        factors = zip(criterion.factors, Measures._fields, strict=True)
        return sum(factor * self.measure(name) for factor, name in factors if factor)

    def _greatest(self, name: str, terms: Iterable[Term]) -> Term:
        least = getattr(self.frame.least, name)
        window = (least * self.unit, max(least, self.frame.horizon) * self.unit)
        self._times.add(name)
        greatest = self._declare(
            name, pyo.Var(bounds=window), lambda facts: getattr(facts.measures, name), self.unit
        )
        for term in terms:
            self.require(f"{name}_rows", greatest >= term)
        return greatest

    def _makespan(self) -> Term:
        makespan = self._greatest("makespan", (finish.end for finish in self.finishes(False)))
        self.cover_work(makespan)
        return makespan

    def _max_tardiness(self) -> Term:
        return self._greatest("max_tardiness", (f.end - f.due for f in self.finishes(False)))

    def _flowtime(self) -> Term:
        data = self.frame.data
        total = pyo.quicksum(finish.weight * finish.end for finish in self.finishes(True))
        return total - dot(data.weight, data.release) * self.unit

    def _tardiness(self) -> Term:
        finishes, due = self.finishes(True), self.due_dates()

        def tardiness(facts: Facts, index: int) -> int:
            job = finishes[index].job(facts)
            return max(0, facts.completions[job] - due[job])

        windows: dict[Key, tuple[int, int]] = {
            (j,): (0, self.frame.horizon) for j in self.frame.jobs
        }
        late = self.times("late", windows, tardiness)
        for index, finish in enumerate(finishes):
            self.require("tardiness_rows", late[index] >= finish.end - finish.due)
        return pyo.quicksum(finish.weight * late[index] for index, finish in enumerate(finishes))


def is_set(term: Term) -> bool:
    """Whether a binary term is 1 by the current values. A variable in no row has no value."""
    return (pyo.value(term, exception=False) or 0) > 0.5


def _constant(job: int) -> Callable[[Facts], int]:
    return lambda facts: job
