"""The strongest reference that there is for an instance."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from flowshop.experiments.studies.records import Case
from flowshop.experiments.trials.judging import same_value
from flowshop.experiments.trials.trial import Outcome
from flowshop.instances.benchmarks.best_known import published

Kind = Literal["optimal", "best-known", "best-found", "bound"]
KINDS: tuple[Kind, ...] = ("optimal", "best-known", "best-found", "bound")


class Reference(NamedTuple):
    """The value that deviations are measured from, and the bound that no value may pass."""

    value: float
    kind: Kind
    source: str
    lower: float


def reference(
    case: Case, objective: str, outcomes: Sequence[Outcome], best_found: bool = False
) -> Reference:
    """An optimum; else the best-known value; else, if `best_found`, the best run; else a bound.

    Only checked schedules and our own methods' bounds count as evidence.
    """
    known = published(case.fingerprint, case.flow, objective)
    if known is not None and known.lower == known.upper:
        return Reference(known.upper, "optimal", known.source, known.upper)
    listed = (known.lower or 0) if known else 0
    lower = max(case.lower, listed, *(outcome.bound or 0 for outcome in outcomes))
    values = [case.upper, *(outcome.value for outcome in outcomes if outcome.solution)]
    found = min((value for value in values if value is not None), default=None)
    if found == lower:
        return Reference(lower, "optimal", "proven here", lower)
    if known is not None and known.upper >= lower:
        if known.upper == lower:
            return Reference(known.upper, "optimal", f"{known.source}; bound proven here", lower)
        return Reference(known.upper, "best-known", known.source, lower)
    if best_found and found is not None and found > lower:
        return Reference(found, "best-found", "the best checked schedule here", lower)
    return Reference(lower, "bound", "proven here", lower)


def deviation(value: float, reference: float) -> float | None:
    """In per cent. None if only the reference is 0."""
    if same_value(value, reference):
        return 0.0
    return 100 * (value - reference) / reference if reference else None
