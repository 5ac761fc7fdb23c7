"""Rules that tie the fields of an instance to each other and to its flow."""

from graphlib import CycleError, TopologicalSorter

import numpy as np

from flowshop.instances.errors import InputError, unknown
from flowshop.instances.problem.decimals import LARGEST, too_large
from flowshop.instances.problem.names import Names
from flowshop.instances.problem.parts import (
    FLOWS,
    HYBRID_LINE,
    JOB_TERMS,
    RELEASES,
    SINGLE_LINE,
    Feature,
    Flow,
    listed,
)
from flowshop.instances.problem.scaled import NEVER, Scaled

TAKEN: dict[Flow, frozenset[Feature]] = {
    "permutation": SINGLE_LINE,
    "free": HYBRID_LINE,
    "blocking": JOB_TERMS | RELEASES | {Feature.SETUPS},
    "no-wait": JOB_TERMS | RELEASES | {Feature.SETUPS},
    "no-idle": JOB_TERMS | RELEASES,
}
"""The features that each flow honours."""


def validate(data: Scaled, names: Names) -> None:
    """Refuse an instance whose fields contradict each other."""
    for job in np.flatnonzero(~data.visits.any(axis=1)).tolist():
        raise InputError(
            f"{names.job(job)}, processing: it has no time on any machine. "
            "A job must visit at least one stage."
        )
    _validate_overlaps(data, names)
    _validate_precedence(data, names)
    # A float must still tell two ticks apart once they are divided by the scale.
    if data.horizon > (LARGEST if data.scale == 1 else LARGEST // 2):
        raise too_large("The length of a schedule", data.scale)


def checked_flow(flow: object, data: Scaled, names: Names) -> Flow:
    """The flow, or its default, provided that it takes every field in use."""
    if flow is None:
        return "free" if Feature.PARALLEL in data.features else "permutation"
    if flow not in FLOWS:
        raise unknown("flow", flow, FLOWS)
    for feature in listed(data.features - TAKEN[flow]):
        others = " or ".join(other for other in FLOWS if feature in TAKEN[other])
        raise InputError(
            f"{_first_use(feature, data, names)}: {flow} flow does not take {feature}. "
            f"Use {others} flow."
        )
    return flow


def _validate_overlaps(data: Scaled, names: Names) -> None:
    if not (data.effective_lags < 0).any():
        return
    following = np.full(len(data.release), NEVER)
    for stage, machines in reversed(list(enumerate(data.stage_machines))):
        for machine in machines:
            overlap = -data.effective_lags[:, machine]
            for limit, what in (
                (np.maximum(data.processing[:, machine], 0), "the operation itself"),
                (following, "the job's shortest time at its next stage"),
            ):
                for job in np.flatnonzero(overlap > limit).tolist():
                    raise InputError(
                        f"{names.machine(machine)}, lags of {names.job(job)}: an overlap of "
                        f"{data.time(overlap[job])} is longer than {what}, {data.time(limit[job])}."
                    )
        following = np.where(data.visits[:, stage], data.shortest[:, stage], following)


def _validate_precedence(data: Scaled, names: Names) -> None:
    try:
        TopologicalSorter({j: after for j, after in enumerate(data.after) if after}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        chain = " after ".join(f'"{names.jobs[job]}"' for job in cycle)
        raise InputError(f"{names.job(cycle[0])}, after: a cycle, {chain}.") from None


def _first_use(feature: Feature, data: Scaled, names: Names) -> str:
    match feature:
        case Feature.PARALLEL:
            return names.stage(next(s for s, k in enumerate(data.stage_machines) if len(k) > 1))
        case Feature.PRECEDENCE:
            return names.job(next(job for job, after in enumerate(data.after) if after))
        case Feature.MISSING | Feature.LAGS:
            used = data.effective_lags if feature is Feature.LAGS else ~data.eligible
            job, machine = np.argwhere(used)[0]
            return f"{names.machine(machine)}, {names.job(job)}"
    if feature not in (Feature.SETUPS, Feature.ATTACHED_SETUPS) or (setups := data.setups) is None:
        return "the instance"
    if feature is Feature.ATTACHED_SETUPS and data.anticipatory is not None:
        setups = setups * ~data.anticipatory
    return names.machine(int(setups.any(axis=(1, 2)).argmax()))
