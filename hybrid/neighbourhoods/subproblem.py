"""The CP-SAT model of one part of a schedule.

Only the opened stretch of each queue has literals. What starts before all of them is constant, and
the rest keeps its machines and order, so that it costs one variable a task.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from flowshop.heuristics.runtime.run import Cap
from flowshop.hybrid.neighbourhoods.openings import OUTSIDE, Opening, opening_of
from flowshop.hybrid.neighbourhoods.parts import Part, Task, starts_of
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import Feature
from flowshop.instances.schedules.schedule import Schedule, completions_of, measures_of, queues_of
from flowshop.instances.schedules.timing import time_queues

Term = Any
Arcs = dict[tuple[int, int], Term]


class Subproblem:
    """Once `stop` says so, the model is left unfinished, and must not be solved."""

    def __init__(self, schedule: Schedule, part: Part, stop: Callable[[], bool]) -> None:
        self.model = cp_model.CpModel()
        self._schedule, self._flow = schedule, schedule.instance.flow
        self._data = data = scaled_of(schedule.instance)
        self._was = starts_of(schedule)
        machines = range(len(data.stage_of))
        self._openings = [opening_of(schedule, k, part, self._was) for k in machines]
        self._horizon = max(data.horizon, measures_of(schedule).makespan)
        self._start = self._declare_starts()
        self._on = self._declare_machines(part)
        self._ranks = self._declare_ranks()
        self._arrivals: dict[Task, list[Term]] = {}
        self._completions: list[Term] = []
        self._circuits: dict[tuple[int, Opening], Arcs] = {}
        self._follow_routes(stop)
        self._arcs = [self._sequence(machine) for machine in machines if not stop()]

    def minimise(self, criterion: Criterion, caps: Iterable[Cap]) -> None:
        """Ask for a value no worse than the schedule's. Of equal ones, those are better that let
        the jobs behind the openings start earlier: that is room for the next part to use."""
        for cap in caps:
            self.model.add(self._value(cap.criterion) <= cap.limit)
        value = self._value(criterion)
        self.model.add(value <= criterion.value(measures_of(self._schedule)))
        stages = zip(self._openings, self._data.stage_of, strict=True)
        onward = [self._start[own.behind[0], stage] for own, stage in stages if own.behind]
        weight = 8 * len(onward) + 1
        fits = weight * max(criterion.ceiling(self._data), self._horizon) < 2**53
        self.model.minimize(weight * value + sum(onward) if fits else value)

    def schedule(self, value_of: Callable[[Term], int]) -> Schedule:
        queues = []
        for opening, arcs in zip(self._openings, self._arcs, strict=True):
            following = {job: other for (job, other), chosen in arcs.items() if value_of(chosen)}
            queue, job = list(opening.before), OUTSIDE
            while (job := following.get(job, OUTSIDE)) != OUTSIDE:
                queue.append(job)
            queues.append([*queue, *opening.behind])
        return time_queues(self._schedule.instance, queues)

    def _variable(self, least: int, most: int, now: int) -> Term:
        variable = self.model.new_int_var(least, most, "")
        self.model.add_hint(variable, int(now))
        return variable

    def _declare_starts(self) -> dict[Task, Term]:
        opened = (
            self._was[job, stage]
            for opening, stage in zip(self._openings, self._data.stage_of, strict=True)
            for job in (*opening.inside, *opening.behind[:1], *dict(opening.guests))
        )
        # Without idling, a change may put off all that came before it.
        frozen = 0 if self._flow == "no-idle" else min(opened)
        return {
            task: start if start < frozen else self._variable(0, self._horizon, start)
            for task, start in self._was.items()
        }

    def _declare_machines(self, part: Part) -> dict[Task, dict[int, Term]]:
        """For each task, its possible machines with their literals, or with 1 if it has one."""
        data, on = self._data, dict[Task, dict[int, Term]]()
        for home, queue in enumerate(queues_of(self._schedule)):
            stage = data.stage_of[home]
            for job in queue.jobs:
                on[job, stage] = {home: 1}
                if (job, stage) in part.free:
                    choices = [k for k in data.stage_machines[stage] if data.eligible[job, k]]
                    if len(choices) > 1:
                        on[job, stage] = {k: self._variable(0, 1, k == home) for k in choices}
                        self.model.add_exactly_one(on[job, stage].values())
        return on

    def _declare_ranks(self) -> list[Term]:
        """Places in the one order of all jobs, where sharing a circuit does not ensure one."""
        tangled = {Feature.MISSING, Feature.PRECEDENCE} & self._data.features
        if self._flow == "free" or not tangled:
            return []
        place = {job: at for at, job in enumerate(self._schedule.sequence or ())}
        ranks = [self._variable(0, len(place) - 1, place[job]) for job in sorted(place)]
        for job, after in enumerate(self._data.after):
            for other in after:
                self.model.add(ranks[job] > ranks[other])
        return ranks

    def _follow_routes(self, stop: Callable[[], bool]) -> None:
        data = self._data
        routes = [visits.nonzero()[0].tolist() for visits in data.visits]
        self._completions = [self._onward(job, route[-1]) for job, route in enumerate(routes)]
        for job, route in enumerate(routes):
            if stop():
                return
            arrivals = [int(data.release[job]), *(self._completions[o] for o in data.after[job])]
            for stage in route:
                start, self._arrivals[job, stage] = self._start[job, stage], arrivals
                rigid = self._flow == "no-wait" and stage > 0
                for arrival in arrivals:
                    self._require(start == arrival if rigid else start >= arrival)
                arrivals = [self._onward(job, stage)]

    def _onward(self, job: int, stage: int) -> Term:
        """When a job reaches its next stage, or is complete."""
        times, lags = self._data.processing[job], self._data.effective_lags[job]
        steps = (int(times[k] + lags[k]) * on for k, on in self._on[job, stage].items())
        return self._start[job, stage] + sum(steps)

    def _sequence(self, machine: int) -> Arcs:
        opening = self._openings[machine]
        for job, other in (*pairwise((OUTSIDE, *opening.before)), *pairwise(opening.behind)):
            self._follow(machine, job, other)
        if not opening.guests:
            return {}
        key = (machine if self._flow == "free" or self._ranks else 0, opening)
        if key not in self._circuits:
            self._circuits[key] = self._circuit(machine)
        left, right = (OUTSIDE, *opening.before)[-1], (*opening.behind, OUTSIDE)[0]
        steps = []
        for (job, other), chosen in self._circuits[key].items():
            pair = left if job == OUTSIDE else job, right if other == OUTSIDE else other
            if pair[1] != OUTSIDE:
                self._follow(machine, *pair, chosen)
                steps.append((pair[1], self._setup(machine, *pair), chosen))
        self._bound_load(machine, left, right, steps)
        return self._circuits[key]

    def _bound_load(
        self, machine: int, left: int, right: int, steps: list[tuple[int, int, Term]]
    ) -> None:
        """Redundant, but with these the solver reasons on times before any arc is chosen. A step is
        a job, the setup that an arc gives it, and that arc."""
        stage, times = self._data.stage_of[machine], self._data.processing[:, machine].tolist()
        least: dict[int, int] = {}
        for job, setup, _ in steps:
            least[job] = min(setup, least.get(job, setup))
        span = self.model.new_optional_fixed_size_interval_var
        self.model.add_no_overlap(
            span(
                self._start[job, stage] - setup,
                setup + times[job],
                self._on[job, stage][machine],
                "",
            )
            for job, setup in least.items()
        )
        if right != OUTSIDE:
            load = sum((setup + times[job]) * chosen for job, setup, chosen in steps)
            self.model.add(
                self._start[right, stage] + times[right] >= self._free(machine, left) + load
            )

    def _circuit(self, machine: int) -> Arcs:
        opening, stage = self._openings[machine], self._data.stage_of[machine]
        jobs = queues_of(self._schedule)[machine].jobs
        present = jobs[len(opening.before) : len(jobs) - len(opening.behind)]
        now = set(pairwise((OUTSIDE, *present, OUTSIDE)))
        arcs = {arc: self._variable(0, 1, arc in now) for arc in dict.fromkeys(opening.arcs())}
        node = {job: k for k, job in enumerate((OUTSIDE, *opening.inside, *dict(opening.guests)))}
        circuit = [(node[job], node[other], chosen) for (job, other), chosen in arcs.items()]
        for job, _ in opening.guests:
            choices = self._on[job, stage]
            if len(choices) > 1:
                circuit.append((node[job], node[job], ~choices[machine]))
            if not opening.inside:
                self.model.add(arcs[OUTSIDE, OUTSIDE] + choices[machine] <= 1)
        self.model.add_circuit(circuit)
        return arcs

    def _follow(self, machine: int, job: int, other: int, *conditions: Term) -> None:
        """`other` runs directly after `job`, or first if that is `OUTSIDE`."""
        data, stage = self._data, self._data.stage_of[machine]
        start, pair = self._start[other, stage], (machine, other if job == OUTSIDE else job, other)
        free, setup = self._free(machine, job), self._setup(machine, job, other)
        rigid = self._flow == "no-idle" and job != OUTSIDE
        self._require(start == free if rigid else start >= free + setup, *conditions)
        if setup and data.anticipatory is not None and not data.anticipatory[pair]:
            for arrival in self._arrivals[other, stage]:
                self._require(start >= arrival + setup, *conditions)
        if self._ranks and job != OUTSIDE:
            self._require(self._ranks[other] > self._ranks[job], *conditions)

    def _free(self, machine: int, job: int) -> Term:
        """When a machine is rid of a job, or for `OUTSIDE` when it is released."""
        stage = self._data.stage_of[machine]
        if job == OUTSIDE:
            return int(self._data.machine_release[machine])
        if self._flow == "blocking" and (job, stage + 1) in self._start:
            return self._start[job, stage + 1]
        return self._start[job, stage] + int(self._data.processing[job, machine])

    def _setup(self, machine: int, job: int, other: int) -> int:
        setups = self._data.setups
        return (
            0 if setups is None else int(setups[machine, other if job == OUTSIDE else job, other])
        )

    def _require(self, constraint: Term, *conditions: Term) -> None:
        if constraint is not True:
            self.model.add(constraint).only_enforce_if(conditions)

    def _value(self, criterion: Criterion) -> Term:
        data, ends, (span, flow, tardy, worst) = (
            self._data,
            self._completions,
            criterion.factors[:4],
        )
        now, due = completions_of(self._schedule), data.due.tolist()
        late = [job for job, date in enumerate(due) if date < self._horizon]
        terms = []
        if span:
            terms.append(span * self._above(ends, max(now)))
        if worst:
            most = measures_of(self._schedule).max_tardiness
            terms.append(worst * self._above([ends[job] - due[job] for job in late], most))
        for job, weight in enumerate(data.weight.tolist() if flow else ()):
            terms.append(flow * weight * (ends[job] - int(data.release[job])))
        for job in late if tardy else ():
            tardiness = self._above([ends[job] - due[job]], max(now[job] - due[job], 0))
            terms.append(tardy * int(data.weight[job]) * tardiness)
        return cp_model.LinearExpr.sum(terms)

    def _above(self, terms: list[Term], now: int) -> Term:
        """A variable that is at least 0 and each of the terms."""
        least = self._variable(0, self._horizon, now)
        for term in terms:
            self.model.add(least >= term)
        return least
