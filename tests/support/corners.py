"""Seeded random problems that favour the corners in which methods go wrong."""

from random import Random
from typing import NamedTuple

from flowshop import InputError, Instance, Job, Machine, Stage
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import criteria
from support.shops import FIELDS, OBJECTIVES

NUMBERS = {
    "usual": lambda chance: chance.randint(1, 20),
    "ties": lambda chance: chance.randint(1, 2),
    "small": lambda chance: chance.randint(0, 3),
    "zeros": lambda chance: chance.choice([0, 0, chance.randint(0, 9)]),
    "lopsided": lambda chance: chance.choice([0, 1, 2, 100, 101]),
}
"""Ways to draw a time."""
EDGES = (2**15, 2**16, 2**31, 2**53)
"""Where lanes must widen, and where values end."""


class Problem(NamedTuple):
    instance: Instance
    objective: str


def corner(seed, most_jobs=6, wide=True):
    """The flows come in turn. If `wide`, a quarter have times that reach one of the `EDGES`."""
    chance, flow = Random(seed), list(FIELDS)[seed % len(FIELDS)]
    share = chance.choice([0, 0.2, 0.5, 0.5, 0.9])
    fields = {field for field in FIELDS[flow] if chance.random() < share}
    objective = _objective(chance)
    if "tardiness" in objective:
        fields.add("due")
    jobs, stages = _size(chance, flow, fields, most_jobs)
    numbers = NUMBERS[chance.choice(list(NUMBERS))]

    def instance(factor, divisor=1):
        draft = _Draft(Random(f"shop {seed}"), jobs, fields, numbers, factor, divisor)
        return Instance(draft.stages(stages), draft.jobs(), flow=flow, name=f"corner-{seed}")

    kind = chance.random()
    if kind < 0.15:
        return Problem(instance(chance.choice([1, 3]), chance.choice([10, 1000, 10**6])), objective)
    if kind < 0.75 or not wide:
        return Problem(instance(1), objective)
    # Schedules are shorter than the horizon, and kernels pick their lanes by tighter figures.
    reach = chance.choice(EDGES) * chance.choice([0.99, 1.01, chance.uniform(1, 3)])
    factor = int(reach / max(1, scaled_of(instance(1)).horizon))
    while True:
        try:
            criteria(large := instance(factor), objective)
            return Problem(large, objective)
        except InputError:
            factor //= 2


def _objective(chance):
    """A measure, a weighted sum or priorities."""

    def weighted():
        measures = chance.sample(OBJECTIVES, chance.randint(2, 4))
        return "+".join(chance.choice(["", "3*", "0.5*", "0.01*"]) + name for name in measures)

    return chance.choice([
        "makespan",
        *OBJECTIVES,
        weighted(),
        ",".join(chance.sample(OBJECTIVES, chance.randint(2, 3))),
        ",".join(chance.sample([weighted(), chance.choice(OBJECTIVES)], 2)),
    ])  # fmt: skip


def _size(chance, flow, fields, most_jobs):
    """Free flow has so many more schedules that it gets fewer jobs."""
    if chance.random() < 0.1:
        return chance.randint(1, 2), chance.randint(1, 4)
    if flow != "free":
        return chance.randint(most_jobs * 2 // 3, most_jobs), chance.choice([1, 2, 2, 3, 3, 4, 9])
    fewer = max(1, most_jobs - 3)
    if "parallel" in fields:
        return chance.choice([(fewer, 2), (fewer, 2), (fewer + 1, 1)])
    return chance.choice([(fewer, 3), (fewer, 4), (fewer + 1, 2), (fewer + 2, 1)])


class _Draft:
    """Draws the parts of an instance. The factor and the divisor change none of the choices."""

    def __init__(self, chance, count, fields, numbers, factor, divisor):
        self.chance, self.count, self.fields = chance, count, fields
        self.numbers, self.factor, self.divisor = numbers, factor, divisor

    def ticks(self, terms=1):
        """A little noise keeps the factor from being a common divisor."""
        drawn = sum(self.numbers(self.chance) for _ in range(terms))
        noise = self.chance.randint(0, 2)
        return drawn * self.factor + noise * (drawn > 0 and self.factor > 1)

    def time(self, terms=1):
        return self.in_units(self.ticks(terms))

    def in_units(self, ticks):
        return ticks if ticks is None or self.divisor == 1 else ticks / self.divisor

    def stages(self, count):
        chance, parallel = self.chance, "parallel" in self.fields
        widths = [chance.choice([1, 2, 2, 3]) if parallel else 1 for _ in range(count)]
        rows = [self._times(sum(widths)) for _ in range(self.count)]
        machines = [self._machine(rows, k) for k in range(sum(widths))]
        stages = [[machines.pop(0) for _ in range(width)] for width in widths]
        if "missing" not in self.fields:
            stages = [own[:1] * len(own) if chance.random() < 0.3 else own for own in stages]
        return list(map(Stage, stages))

    def jobs(self):
        rank = self.chance.sample(range(self.count), self.count)
        return [self._job(job, rank) for job in range(self.count)]

    def _times(self, machines):
        kept, share = self.chance.randrange(machines), 0.4 * ("missing" in self.fields)
        return [
            None if k != kept and self.chance.random() < share else self.ticks()
            for k in range(machines)
        ]

    def _machine(self, rows, k):
        chance, given, jobs = self.chance, {}, range(self.count)
        if "machine-releases" in self.fields:
            given["release"] = self.time(chance.randint(0, 4))
        if "lags" in self.fields:
            overlaps = [min((t for t in row[k:] if t is not None), default=0) for row in rows]
            lags = [chance.choice([0, -most, -(most // 2), self.ticks(2)]) for most in overlaps]
            given["lags"] = list(map(self.in_units, lags))
        if self.fields & {"setups", "attached"} and chance.random() < 0.8:
            least = chance.choice([0, 0, 1])
            given["setups"] = [[self.time(chance.randint(least, 2)) for _ in jobs] for _ in jobs]
        if "attached" in self.fields:
            flags = [[chance.random() < 0.5 for _ in jobs] for _ in jobs]
            given["anticipatory"] = chance.choice([False, flags])
        return Machine([self.in_units(row[k]) for row in rows], **given)

    def _job(self, job, rank):
        chance, given = self.chance, {}
        if "releases" in self.fields:
            given["release"] = self.time(chance.randint(0, self.count))
        if "due" in self.fields and (job == 0 or chance.random() < 0.8):
            given["due"] = self.time(chance.randint(0, 2 * self.count))
        if "weights" in self.fields:
            given["weight"] = chance.choice([0, 0, 1, 1, 2, 7, 50, 0.25])
        if "after" in self.fields:
            earlier = [other for other in range(self.count) if rank[other] < rank[job]]
            given["after"] = [other for other in earlier if chance.random() < 1.5 / self.count]
        return Job(**given)
