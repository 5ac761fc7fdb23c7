"""Runs beside their references, one by one and in summary."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any, TypeVar

from flowshop.experiments.studies.records import Case, Label
from flowshop.experiments.studies.references import KINDS, Kind, Reference, deviation, reference
from flowshop.experiments.trials.judging import same_value
from flowshop.experiments.trials.trial import SOUND, History, Outcome, Status, is_pair

ALL_SIZES = "all"
_DIGITS = 6
Item = TypeVar("Item")
Key = TypeVar("Key")


@dataclass(frozen=True, kw_only=True)
class Row:
    """One run. Two rows are equal if they differ only in their timing.

    Attributes
    ----------
    instance, jobs, stages, machines
        The instance's name and counts.
    method, parameters, budget, seed, seconds
        What was run, with its limits as a text, and how long it took.
    size
        Jobs × stages, and in brackets the machines if there are more.
    status
        "ok"; "unchecked" for a value without a schedule; or a fault: "infeasible", "wrong-value",
        "below-bound", "crash", "timeout", "refused" or "missing". `message` explains a fault.
    value
        The true value of the schedule, if there is a feasible one; else the claimed one.
    reference, reference_source
        What the value is measured against, and where that comes from.
    reference_kind
        "optimal", "best-known", "bound" or, in a campaign, "best-found".
    deviation
        From the reference, in per cent. None for a fault, and if only the reference is 0.
    solution
        The schedule by index: its "sequence", or in free flow its "operations".
    history
        The seconds and value of each improvement, for flowshop's own methods.
    front, epsilon
        For two objectives: the values of each point, and the epsilon indicator. `value` and
        `reference` are then hypervolumes, and `deviation` is the share that the run falls short.
    """

    instance: str
    size: str
    jobs: int
    stages: int
    machines: int
    method: str
    parameters: dict[str, Any]
    budget: str
    seed: int
    status: Status
    value: float | None
    reference: float
    reference_kind: Kind
    reference_source: str
    deviation: float | None
    seconds: float | None = field(compare=False)
    message: str
    solution: dict[str, Any] | None = field(repr=False)
    history: History = field(compare=False, repr=False)
    front: list[list[float]] | None = field(default=None, repr=False)
    epsilon: float | None = field(default=None, repr=False)


def rows_of(
    cases: Iterable[Case], outcomes: Mapping[Label, Outcome], objective: str, best_found: bool
) -> list[Row]:
    runs = grouped(outcomes.items(), lambda run: run[0].instance)
    rows: list[Row] = []
    for case in cases:
        own = runs.get(case.name, [])
        if is_pair(objective):
            rows += _front_rows(case, own)
            continue
        against = reference(case, objective, [outcome for _, outcome in own], best_found)
        rows += [_row(case, label, outcome, against) for label, outcome in own]
    return rows


def _front_rows(case: Case, runs: Sequence[tuple[Label, Outcome]]) -> Iterator[Row]:
    from flowshop.experiments.studies.fronts import beyond, exact_front, front_scores

    outcomes = [outcome for _, outcome in runs]
    exact = exact_front(case, outcomes)
    best, kind, source, scores = front_scores(exact, outcomes)
    against = Reference(round(best, _DIGITS), kind, source, 0)
    for (label, outcome), score in zip(runs, scores, strict=True):
        row = _row(case, label, outcome, against)
        if score is None or outcome.front is None:
            yield row
        elif exact is not None and (point := beyond(outcome.front, exact)):
            message = f"Its checked point {point} is beyond the proven front, so that is wrong."
            yield replace(row, status="below-bound", message=message, front=outcome.front)
        else:
            yield replace(
                row,
                value=round(score.hypervolume, _DIGITS),
                deviation=0.0 if score.epsilon == 1 else 100 * (1 - score.hypervolume / best),
                front=outcome.front,
                epsilon=round(score.epsilon, _DIGITS),
            )


def _row(case: Case, label: Label, outcome: Outcome, against: Reference) -> Row:
    status, message, value = outcome.status, outcome.message, outcome.value
    sound = value if status in SOUND else None
    if sound is not None and sound < against.lower and not same_value(sound, against.lower):
        status, sound = "below-bound", None
        message = (
            f"Its checked schedule has {value}, so the bound {against.lower} is wrong."
            if outcome.solution
            else f"It claims {value}, but no schedule is below {against.lower}."
        )
    parallel = f" ({case.machines})" if case.machines > case.stages else ""
    return Row(
        size=f"{case.jobs}×{case.stages}{parallel}",
        jobs=case.jobs,
        stages=case.stages,
        machines=case.machines,
        **label._asdict() | {"parameters": json.loads(label.parameters)},
        status=status,
        value=value,
        reference=against.value,
        reference_kind=against.kind,
        reference_source=against.source,
        deviation=None if sound is None else deviation(sound, against.value),
        seconds=outcome.seconds,
        message=message,
        solution=outcome.solution,
        history=outcome.history,
    )


def variants(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """The rows of each method, with its parameters and budget in its name where they vary."""
    budgets = len({row.budget for row in rows}) > 1
    return grouped(rows, lambda row: setting(row) + (f" @ {row.budget}" if budgets else ""))


def setting(row: Row) -> str:
    """The method with its parameters."""
    return " ".join([row.method, *(f"{key}={value}" for key, value in row.parameters.items())])


def summarise(rows: Sequence[Row]) -> list[dict[str, Any]]:
    """For each variant and kind of reference: an entry for each size, and one for all sizes."""
    entries = []
    entry = _front_entry if any(row.front for row in rows) else _entry
    for variant, own in variants(rows).items():
        for kind in KINDS:
            alike = [row for row in own if row.reference_kind == kind]
            by_size = sorted(alike, key=lambda row: (row.jobs, row.stages, row.machines))
            groups = {**grouped(by_size, lambda row: row.size), ALL_SIZES: alike}
            entries += [entry(variant, size, group) for size, group in groups.items() if group]
    return entries


def _entry(variant: str, size: str, rows: Sequence[Row]) -> dict[str, Any]:
    first = rows[0]
    sound = [row for row in rows if row.status in SOUND]
    deviations = [row.deviation for row in sound if row.deviation is not None]
    seconds = [row.seconds for row in sound if row.seconds is not None]
    hit = deviations.count(0) / len(rows)
    return {
        "method": variant,
        "size": size,
        "reference_kind": first.reference_kind,
        "runs": len(rows),
        "faults": len(rows) - len(sound),
        "unchecked": sum(row.status == "unchecked" for row in rows),
        "undefined": len(sound) - len(deviations),
        "mean_deviation": fmean(deviations) if deviations else None,
        "worst_deviation": max(deviations, default=None),
        "optima_hit": hit if first.reference_kind == "optimal" else None,
        "mean_seconds": fmean(seconds) if seconds else None,
    }


def _front_entry(variant: str, size: str, rows: Sequence[Row]) -> dict[str, Any]:
    scores = [(row.value or 0, row.epsilon) for row in rows if row.epsilon is not None]
    means = [fmean(score[k] for score in scores) if scores else None for k in range(2)]
    return _entry(variant, size, rows) | {"mean_hypervolume": means[0], "mean_epsilon": means[1]}


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Groups in the order of their first items."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
