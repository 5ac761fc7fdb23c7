"""The 120 instances of Taillard (1993), regenerated from their published seeds."""

import csv
from functools import cache
from importlib.resources import files

import numpy as np

from flowshop.instances.problem.decimals import Integers
from flowshop.instances.problem.instance import Instance

_MODULUS, _MULTIPLIER = 2**31 - 1, 16807


def names() -> list[str]:
    return list(_designs())


def instance(name: str) -> Instance:
    return Instance.from_times(times(*_designs()[name]), name=name)


def name_of(jobs: int, machines: int, seed: int) -> str | None:
    """The name of the instance that has this size and seed."""
    return next((name for name, d in _designs().items() if d == (jobs, machines, seed)), None)


def times(jobs: int, machines: int, seed: int) -> Integers:
    """Times from 1 to 99 by job and machine, from Taillard's congruential generator."""
    drawn = []
    for _ in range(jobs * machines):
        seed = seed * _MULTIPLIER % _MODULUS
        drawn.append(1 + 99 * seed // _MODULUS)
    return np.array(drawn, np.int64).reshape(machines, jobs).T


@cache
def _designs() -> dict[str, tuple[int, int, int]]:
    lines = files(__package__).joinpath("taillard-seeds.csv").read_text("utf-8").splitlines()
    return {
        row["name"]: (int(row["jobs"]), int(row["machines"]), int(row["seed"]))
        for row in csv.DictReader(lines)
    }
