"""Small shops in which `tardy-jobs` and `setup-time` are easily got wrong."""

from dataclasses import replace
from random import Random

from flowshop import Instance, Stage
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.schedules.schedule import completions_of
from support.brute_force import all_schedules
from support.shops import FIELDS, shop

TICKS = ((1, 1), (60, 1), (1, 1000), (100_003, 1))
"""The factor and the divisor of all times."""


def awkward(seed, flow, ticks=None):
    """An instance and its objectives. Due dates are the completions of some schedule, or a tick
    before them. There are zeros among the times and the weights, and decimals."""
    rng = Random(f"{seed} {flow}")
    factor, divisor = ticks or TICKS[seed % len(TICKS)]
    fields = [f for f in FIELDS[flow] if f == "setups" or rng.random() < 0.4]
    size = (3, 2) if flow == "free" else (4, 2)
    plain = shop(seed, *size, flow, fields, *rng.choice([(0, 3), (1, 20)]))

    def scaled(times):
        if hasattr(times, "__len__"):
            return list(map(scaled, times))
        if times is None or times != times:
            return None
        return int(times) * factor if divisor == 1 else int(times) * factor / divisor

    def machine(old):
        fields = ("processing", "release", "lags", "setups")
        return replace(old, **{field: scaled(getattr(old, field)) for field in fields})

    early = rng.choice([1, factor])
    ends = completions_of(rng.choice(list(all_schedules(plain))))
    dues = [max(0, end * factor - rng.choice([0, early])) for end in ends]
    jobs = [
        replace(
            job,
            release=scaled(job.release),
            due=due if divisor == 1 else due / divisor,
            weight=rng.choice([0, 1, 1, 2, 7, 0.25]),
        )
        for job, due in zip(plain.jobs, dues, strict=True)
    ]
    stages = [Stage(list(map(machine, stage.machines))) for stage in plain.stages]
    instance = Instance(stages, jobs, flow=flow, name=f"awkward-{seed}")
    objectives = ["tardy-jobs", "makespan+5*tardy-jobs"]
    if scaled_of(instance).setups is not None:
        objectives += ["setup-time", "tardy-jobs+0.5*setup-time"]
    return instance, objectives
