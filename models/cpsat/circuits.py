"""Which job directly follows which: a circuit through a machine's jobs."""

from collections.abc import Iterable
from typing import Self

from flowshop.heuristics.bounds.coupling import no_wait_delays, no_wait_openings
from flowshop.models.cpsat.variables import ConstraintModel, Term, Values, weighted
from flowshop.models.framing.frame import Frame
from flowshop.models.framing.timetable import DEPOT, Timetable, chain


class Circuit:
    """A stretch of a machine's queue, closed to a circuit through one more node, `DEPOT`.

    Parameters
    ----------
    arcs
        The successions to choose from.
    left, right
        The jobs before the stretch and behind it, for which the depot stands.

    Attributes
    ----------
    follows
        By previous job and job. A first job follows itself, as in the matrix of setups.
    last
        By job: whether the queue ends with it.
    """

    def __init__(
        self,
        owner: ConstraintModel,
        machine: int,
        arcs: Iterable[tuple[int, int]],
        left: int = DEPOT,
        right: int = DEPOT,
    ) -> None:
        self.follows: dict[tuple[int, int], Term] = {}
        self.last: dict[int, Term] = {}
        self._arcs: dict[tuple[int, int], Term] = {}
        for tail, head in dict.fromkeys(arcs):
            a, b = left if tail == DEPOT else tail, right if head == DEPOT else head
            literal = owner.boolean("follows", Timetable.follows, machine, a, b)
            self._arcs[tail, head] = literal
            if b != DEPOT:
                self.follows[b if a == DEPOT else a, b] = literal
            elif a != DEPOT:
                self.last[a] = literal
        jobs = sorted({job for job, _ in self._arcs} - {DEPOT})
        node = {job: number for number, job in enumerate((DEPOT, *jobs))}
        skips = [(node[j], node[j], ~on) for j in jobs for on in owner.if_on(j, machine)]
        owner.model.add_circuit([(node[a], node[b], x) for (a, b), x in self._arcs.items()] + skips)
        for job in jobs if (DEPOT, DEPOT) in self._arcs else ():
            owner.require(self._arcs[DEPOT, DEPOT] + owner.runs(job, machine) <= 1)

    @classmethod
    def of_queue(cls, owner: ConstraintModel, machine: int) -> Self:
        """The circuit of all that a machine may run."""
        jobs = owner.frame.eligible_jobs[machine]
        arcs = [(DEPOT if a == b else a, b) for a, b, _, _ in owner.frame.arcs(machine)]
        unused = [DEPOT] if all((job, machine) in owner.on for job in jobs) else []
        return cls(owner, machine, arcs + [(job, DEPOT) for job in jobs + unused])

    def read(self, values: Values) -> list[int]:
        return chain(arc for arc, literal in self._arcs.items() if values(literal))


def busy_time(frame: Frame, circuit: Circuit, machine: int) -> Term:
    """A bound on the makespan: the first job's head, all work and setups, the last job's tail."""
    terms = [(frame.tail(job, machine), literal) for job, literal in circuit.last.items()]
    for previous, job, setup, _ in frame.arcs(machine):
        lead = frame.first_start(job, machine) if previous == job else setup
        terms.append((lead + frame.times[job][machine], circuit.follows[previous, job]))
    return weighted(terms)


def tour_length(frame: Frame, circuit: Circuit) -> Term:
    """In no-wait flow: the makespan, if no job has to wait for its release."""
    delays = no_wait_delays(frame.data).tolist()
    firsts = no_wait_openings(frame.data, frame.paths).tolist()
    terms = [(sum(frame.times[job]), literal) for job, literal in circuit.last.items()]
    terms += [(firsts[a] if a == b else delays[a][b], x) for (a, b), x in circuit.follows.items()]
    return weighted(terms)
