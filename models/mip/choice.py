"""Which MIP takes which problem, how large it is, and which is best. Nothing here imports Pyomo."""

import math
from typing import NamedTuple

from flowshop.instances.errors import InputError, unknown
from flowshop.instances.problem.instance import Instance, scaled_of
from flowshop.instances.problem.objective import Criterion
from flowshop.instances.problem.parts import FLOWS, Feature, Flow
from flowshop.models.framing.size import Size, job_pairs


class Scope(NamedTuple):
    flows: tuple[Flow, ...]
    refuses: tuple[Feature, ...]


MODELS = {
    "wagner": Scope(
        ("permutation", "blocking", "no-wait", "no-idle"), (Feature.PARALLEL, Feature.MISSING)
    ),
    "manne": Scope(FLOWS, (Feature.PARALLEL,)),
    "hfs": Scope(("permutation", "free"), (Feature.SETUPS,)),
    "hffl": Scope(("permutation", "free"), ()),
}

_STARTING = 0.3
"""Seconds until a child process has imported Pyomo."""
_ROW_SECONDS, _ENTRY_SECONDS = 3e-5, 2.5e-6
_ROW_BYTES, _ENTRY_BYTES = 1500, 400


def chosen_model(
    name: str | None, instance: Instance, criterion: Criterion, seconds: float = math.inf
) -> str:
    """The model that was asked for, if it takes the problem; by default the strongest that fits."""
    able = [model for model in MODELS if _obstacle(model, instance) is None]
    if name is None:
        if "wagner" in able and _suits_positions(instance, criterion, seconds):
            return "wagner"
        return next(model for model in able if model != "wagner")
    if name not in MODELS:
        raise unknown("model", name, MODELS)
    if name not in able:
        raise InputError(
            f"model {name} does not take {_obstacle(name, instance)}. Use {' or '.join(able)}."
        )
    return name


def mip_size(name: str, instance: Instance) -> Size:
    jobs, features = instance.num_jobs, instance.features
    options, pairs = int(scaled_of(instance).eligible.sum()), job_pairs(instance)
    if name == "wagner":
        variables, rows, entries = jobs**2 + options, 2 * options + 2 * jobs, 2 * pairs
        if Feature.SETUPS in features:
            variables, rows = variables + jobs**3, rows + 2 * jobs**2
            entries += jobs * pairs * (1 + (Feature.ATTACHED_SETUPS in features)) + 2 * jobs**3
    else:
        variables, rows, entries = 2 * options, 4 * options, 8 * options
        in_order = instance.flow != "free"
        if name != "hffl" or in_order:
            variables += (jobs**2 if in_order else jobs**2 * instance.num_stages) // 2
            rows, entries = rows + pairs, entries + 5 * pairs
        if in_order and not (scaled_of(instance).processing > 0).all(axis=0).any():
            rows, entries = rows + jobs**3 // 3, entries + jobs**3
        if name == "hffl" or Feature.SETUPS in features:
            variables += jobs**2 if in_order and Feature.MISSING not in features else pairs
            rows, entries = rows + 3 * pairs // 2, entries + 8 * pairs
    seconds = _STARTING + rows * _ROW_SECONDS + entries * _ENTRY_SECONDS
    return Size(name, variables, rows, seconds, rows * _ROW_BYTES + entries * _ENTRY_BYTES)


def _obstacle(name: str, instance: Instance) -> str | None:
    flows, refuses = MODELS[name]
    for feature in refuses:
        if feature in instance.features:
            return feature
    return None if instance.flow in flows else f"{instance.flow} flow"


def _suits_positions(instance: Instance, criterion: Criterion, seconds: float) -> bool:
    """Positions are strong until something needs the completion of a particular job."""
    weights, factors = scaled_of(instance).weight, criterion.factors
    weighted = (factors.flowtime or factors.tardiness) and weights.min() != weights.max()
    if weighted or Feature.PRECEDENCE in instance.features:
        return False
    size = mip_size("wagner", instance)
    return size.fits(seconds / 2) or size.seconds < mip_size("manne", instance).seconds
