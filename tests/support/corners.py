"""Seeded random problems that favour the corners in which methods go wrong."""

from random import Random
from typing import NamedTuple

from flowshop import InputError, Instance, Job, Machine, Stage
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import criteria
from support.shops import FIELDS, OBJECTIVES

NUMBERS = {
    "usual": lambda rng: rng.randint(1, 20),
    "ties": lambda rng: rng.randint(1, 2),
    "small": lambda rng: rng.randint(0, 3),
    "zeros": lambda rng: rng.choice([0, 0, rng.randint(0, 9)]),
    "lopsided": lambda rng: rng.choice([0, 1, 2, 100, 101]),
}
"""Ways to draw a time."""
EDGES = (2**15, 2**16, 2**31, 2**53)
"""Where lanes must widen, and where values end."""


class Problem(NamedTuple):
    instance: Instance
    objective: str


def corner(seed, most_jobs=6, wide=True):
    """The flows come in turn. If `wide`, a quarter have times that reach one of the `EDGES`."""
    rng, flow = Random(seed), list(FIELDS)[seed % len(FIELDS)]
    share = rng.choice([0, 0.2, 0.5, 0.5, 0.9])
    fields = {field for field in FIELDS[flow] if rng.random() < share}
    objective = _objective(rng, [*OBJECTIVES, "tardy-jobs", *["setup-time"] * (flow != "no-idle")])
    if "setup-time" in objective:
        fields.add("setups")
    if "tard" in objective:
        fields.add("due")
    jobs, stages = _size(rng, flow, fields, most_jobs)
    numbers = NUMBERS[rng.choice(list(NUMBERS))]

    def instance(factor, divisor=1):
        draft = _Draft(Random(f"shop {seed}"), jobs, fields, numbers, factor, divisor)
        return Instance(draft.stages(stages), draft.jobs(), flow=flow, name=f"corner-{seed}")

    if "setup-time" in objective and scaled_of(instance(1)).setups is None:
        objective = objective.replace("setup-time", "0.5*flowtime+makespan").replace("*0.5*", "*")
    kind = rng.random()
    if kind < 0.15:
        return Problem(instance(rng.choice([1, 3]), rng.choice([10, 1000, 10**6])), objective)
    if kind < 0.75 or not wide:
        return Problem(instance(1), objective)
    # Schedules are shorter than the horizon, and kernels pick their lanes by tighter figures.
    reach = rng.choice(EDGES) * rng.choice([0.99, 1.01, rng.uniform(1, 3)])
    factor = int(reach / max(1, scaled_of(instance(1)).horizon))
    while True:
        try:
            criteria(large := instance(factor), objective)
            return Problem(large, objective)
        except InputError:
            factor //= 2


def _objective(rng, names):
    """A measure, a weighted sum or priorities."""

    def weighted():
        measures = rng.sample(names, rng.randint(2, 4))
        return "+".join(rng.choice(["", "3*", "0.5*", "0.01*"]) + name for name in measures)

    return rng.choice([
        "makespan",
        *names,
        weighted(),
        ",".join(rng.sample(names, rng.randint(2, 3))),
        ",".join(rng.sample([weighted(), rng.choice(names)], 2)),
    ])  # fmt: skip


def _size(rng, flow, fields, most_jobs):
    """Free flow has so many more schedules that it gets fewer jobs."""
    if rng.random() < 0.1:
        return rng.randint(1, 2), rng.randint(1, 4)
    if flow != "free":
        return rng.randint(most_jobs * 2 // 3, most_jobs), rng.choice([1, 2, 2, 3, 3, 4, 9])
    fewer = max(1, most_jobs - 3)
    if "parallel" in fields:
        return rng.choice([(fewer, 2), (fewer, 2), (fewer + 1, 1)])
    return rng.choice([(fewer, 3), (fewer, 4), (fewer + 1, 2), (fewer + 2, 1)])


class _Draft:
    """Draws the parts of an instance. The factor and the divisor change none of the choices."""

    def __init__(self, rng, count, fields, numbers, factor, divisor):
        self.rng, self.count, self.fields = rng, count, fields
        self.numbers, self.factor, self.divisor = numbers, factor, divisor

    def ticks(self, terms=1):
        """A little noise keeps the factor from being a common divisor."""
        drawn = sum(self.numbers(self.rng) for _ in range(terms))
        noise = self.rng.randint(0, 2)
        return drawn * self.factor + noise * (drawn > 0 and self.factor > 1)

    def time(self, terms=1):
        return self.in_units(self.ticks(terms))

    def in_units(self, ticks):
        return ticks if ticks is None or self.divisor == 1 else ticks / self.divisor

    def stages(self, count):
        rng, parallel = self.rng, "parallel" in self.fields
        widths = [rng.choice([1, 2, 2, 3]) if parallel else 1 for _ in range(count)]
        rows = [self._times(sum(widths)) for _ in range(self.count)]
        machines = [self._machine(rows, k) for k in range(sum(widths))]
        stages = [[machines.pop(0) for _ in range(width)] for width in widths]
        if "missing" not in self.fields:
            stages = [own[:1] * len(own) if rng.random() < 0.3 else own for own in stages]
        return list(map(Stage, stages))

    def jobs(self):
        rank = self.rng.sample(range(self.count), self.count)
        return [self._job(job, rank) for job in range(self.count)]

    def _times(self, machines):
        kept, share = self.rng.randrange(machines), 0.4 * ("missing" in self.fields)
        return [
            None if k != kept and self.rng.random() < share else self.ticks()
            for k in range(machines)
        ]

    def _machine(self, rows, k):
        rng, given, jobs = self.rng, {}, range(self.count)
        if "machine-releases" in self.fields:
            given["release"] = self.time(rng.randint(0, 4))
        if "lags" in self.fields:
            overlaps = [min((t for t in row[k:] if t is not None), default=0) for row in rows]
            lags = [rng.choice([0, -most, -(most // 2), self.ticks(2)]) for most in overlaps]
            given["lags"] = list(map(self.in_units, lags))
        if self.fields & {"setups", "attached"} and rng.random() < 0.8:
            least = rng.choice([0, 0, 1])
            given["setups"] = [[self.time(rng.randint(least, 2)) for _ in jobs] for _ in jobs]
        if "attached" in self.fields:
            flags = [[rng.random() < 0.5 for _ in jobs] for _ in jobs]
            given["anticipatory"] = rng.choice([False, flags])
        return Machine([self.in_units(row[k]) for row in rows], **given)

    def _job(self, job, rank):
        rng, given = self.rng, {}
        if "releases" in self.fields:
            given["release"] = self.time(rng.randint(0, self.count))
        if "due" in self.fields and (job == 0 or rng.random() < 0.8):
            given["due"] = self.time(rng.randint(0, 2 * self.count))
        if "weights" in self.fields:
            given["weight"] = rng.choice([0, 0, 1, 1, 2, 7, 50, 0.25])
        if "after" in self.fields:
            earlier = [other for other in range(self.count) if rank[other] < rank[job]]
            given["after"] = [other for other in earlier if rng.random() < 1.5 / self.count]
        return Job(**given)
