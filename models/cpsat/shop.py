"""The two CP-SAT models: a shop with times for every problem, and a tour for one of them."""

from flowshop.instances.problem.measures import Measures
from flowshop.instances.problem.objective import Criterion
from flowshop.models.cpsat.circuits import Circuit, busy_time, set_up, tour_length
from flowshop.models.cpsat.operations import Operations
from flowshop.models.cpsat.orders import JobOrder
from flowshop.models.cpsat.resources import bound_loads, share_machines
from flowshop.models.cpsat.size import is_tour
from flowshop.models.cpsat.variables import Formulation, Term, Values, weighted
from flowshop.models.framing.facts import Decisions
from flowshop.models.framing.frame import Frame


def formulate(frame: Frame) -> Formulation:
    if not frame.open and is_tour(frame.instance, frame.wanted):
        return Tour(frame)
    return Shop(frame)


class Tour(Formulation):
    """The no-wait makespan as a travelling salesman's problem."""

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        self.circuit = Circuit(self, 0)
        length = tour_length(self, self.circuit)
        for criterion, limit in frame.caps:
            self.model.add(criterion.factors.makespan * length <= limit)
        self.objective = frame.criterion.factors.makespan * length
        self.model.minimize(self.objective)

    def decisions(self, values: Values) -> Decisions:
        return Decisions.of_order(self.frame, self.circuit.read(values))


class Shop(Operations):
    """Intervals on machines, a job order if the flow has one, and circuits if there are setups.

    Attributes
    ----------
    order
        None in free flow.
    circuits
        By machine. Machines that run the same queue share one.
    """

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        self._measures: dict[str, Term] = {}
        share_machines(self)
        self.order = None if frame.flow == "free" else JobOrder(self)
        self.circuits: dict[int, Circuit] = {}
        self._sequence_machines()
        if frame.wanted.makespan:
            self._bound_makespan()
        for criterion, limit in frame.caps:
            self.model.add(self._sum(criterion) <= limit)
        self.objective = self._sum(frame.criterion)
        self.model.add(self.objective >= frame.bound)
        self.model.minimize(self.objective)

    def measure(self, name: str) -> Term:
        """A field of `Measures`. Its variables are made on first use."""
        if name not in self._measures:
            self._measures[name] = self._define(name)
        return self._measures[name]

    def decisions(self, values: Values) -> Decisions:
        frame = self.frame
        if self.order is not None:
            return Decisions.of_order(frame, self.order.read(values))
        queues: list[list[int]] = []
        for stage, machines in enumerate(frame.data.stage_machines):
            spans = sorted(
                (values(self.start[job, stage]), values(self.end[job, stage]), job)
                for job in frame.jobs
                if (job, stage) in self.start
            )
            if stage in self.pooled:
                queues += _dealt(spans, len(machines))
                continue
            for k in machines:
                jobs = (job for _, _, job in spans if frame.times[job][k] >= 0)
                here = [job for job in jobs if all(map(values, self.if_on(job, k)))]
                queues.append(self.circuits[k].read(values) if k in self.circuits else here)
        return Decisions(queues)

    def _sequence_machines(self) -> None:
        frame = self.frame
        is_travelled = frame.flow == "no-wait" and frame.wanted.makespan
        shared = None
        for machine in frame.machines:
            if not frame.takers[machine] or not (is_travelled or frame.has_setups(machine)):
                continue
            self.circuits[machine] = circuit = shared or Circuit(self, machine, self.on)
            if frame.has_setups(machine):
                set_up(self, circuit, machine)
            if self.order is not None and shared is None:
                for (a, b), literal in circuit.follows.items():
                    if a != b:
                        self.model.add_implication(literal, self.order.before[a, b])
            shared = circuit if frame.one_queue else None

    def _bound_makespan(self) -> None:
        makespan = self.measure("makespan")
        if self.frame.flow == "no-wait":
            self.model.add(makespan >= tour_length(self, self.circuits[0]))
            return
        for machine in self.frame.machines:
            if machine in self.circuits:
                self.model.add(makespan >= busy_time(self, self.circuits[machine], machine))
            else:
                bound_loads(self, makespan, machine)

    def _sum(self, criterion: Criterion) -> Term:
        factors = zip(criterion.factors, Measures._fields, strict=True)
        return weighted([(factor, self.measure(name)) for factor, name in factors if factor])

    def _define(self, name: str) -> Term:
        frame = self.frame
        weights, due = frame.data.weight.tolist(), frame.data.due.tolist()
        may_be_late = [job for job in frame.jobs if due[job] < frame.deadlines[job]]
        if name == "flowtime":
            releases = frame.data.release.tolist()
            return weighted([(weights[j], self.completion(j) - releases[j]) for j in frame.jobs])
        if name == "tardiness":
            return weighted([(weights[job], self._tardiness(job)) for job in may_be_late])
        least = getattr(frame.least, name)
        most = max(least, frame.horizon)
        greatest = self.integer(least, most, name, lambda facts: getattr(facts.measures, name))
        if name == "makespan":
            self.model.add_max_equality(greatest, [self.completion(job) for job in frame.jobs])
        else:
            late = [self.completion(job) - due[job] for job in may_be_late]
            self.model.add_max_equality(greatest, [0, *late])
        return greatest

    def _tardiness(self, job: int) -> Term:
        due = int(self.frame.data.due[job])
        most = self.frame.deadlines[job] - due
        late = self.integer(0, most, "late", lambda f, j: max(0, f.completions[j] - due), job)
        self.model.add_max_equality(late, [0, self.completion(job) - due])
        return late


def _dealt(spans: list[tuple[int, int, int]], count: int) -> list[list[int]]:
    """Queues for identical machines: by start, each job goes to the one that is free first."""
    queues: list[list[int]] = [[] for _ in range(count)]
    free = [0] * count
    for _, end, job in spans:
        machine = free.index(min(free))
        queues[machine].append(job)
        free[machine] = end
    return queues
