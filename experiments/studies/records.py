"""What is kept of instances and runs: enough to report on them with no file at hand."""

import json
from dataclasses import dataclass
from typing import NamedTuple, Self

from flowshop.experiments.trials.trial import Trial
from flowshop.instances.problem.instance import Instance


@dataclass(frozen=True)
class Case:
    """An instance without its numbers. Its optimum is known to lie from `lower` to `upper`.
    For two objectives, `front` is the exact front as JSON, once that is proven."""

    name: str
    fingerprint: str
    flow: str
    jobs: int
    stages: int
    machines: int
    lower: float = 0
    upper: float | None = None
    front: str | None = None

    @classmethod
    def of(cls, instance: Instance) -> Self:
        size = instance.num_jobs, instance.num_stages, instance.num_machines
        return cls(instance.name, instance.fingerprint, instance.flow, *size)


class Label(NamedTuple):
    """What tells one run of a study from another. `parameters` is a JSON object."""

    instance: str
    method: str
    parameters: str
    budget: str
    seed: int

    @classmethod
    def of(cls, trial: Trial) -> Self:
        parameters = json.dumps(dict(trial.parameters), sort_keys=True)
        return cls(trial.instance.name, trial.algorithm.name, parameters, trial.budget, trial.seed)
