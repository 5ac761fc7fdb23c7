"""Confidence intervals and paired tests. The unit is the instance: its seeds are averaged."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from statistics import fmean, stdev
from typing import Any

from scipy import stats
from statsmodels.stats.multitest import multipletests

from flowshop.experiments.studies.references import KINDS
from flowshop.experiments.studies.rows import Row, grouped, variants
from flowshop.instances.errors import InputError, shown
from flowshop.instances.problem.decimals import is_number

_DIGITS = 10
"""Differences are rounded, so that float noise breaks no tie between ranks."""


def intervals(rows: Sequence[Row], confidence: float) -> list[dict[str, Any]]:
    require_confidence(confidence)
    entries = []
    for variant, own in variants(rows).items():
        for kind in KINDS:
            means = list(_by_instance(r for r in own if r.reference_kind == kind).values())
            if means:
                low, high = _interval(means, confidence)
                about = {"method": variant, "reference_kind": kind, "instances": len(means)}
                entries.append({**about, "mean_deviation": fmean(means), "low": low, "high": high})
    return entries


def paired(rows: Sequence[Row], confidence: float) -> list[dict[str, Any]]:
    require_confidence(confidence)
    means = {variant: _by_instance(own) for variant, own in variants(rows).items()}
    kinds = {row.instance: row.reference_kind for row in rows}
    entries = []
    for first, second in combinations(means, 2):
        shared = [instance for instance in means[first] if instance in means[second]]
        differences = [round(means[first][i] - means[second][i], _DIGITS) for i in shared]
        if differences:
            about = {"first": first, "second": second, "instances": len(shared)}
            references = {"references": mixture(kinds[instance] for instance in shared)}
            entries.append(about | references | _tests(differences, confidence))
    for test in ("t", "wilcoxon"):
        tested = [entry for entry in entries if entry[f"{test}_p"] is not None]
        if tested:
            adjusted = multipletests([entry[f"{test}_p"] for entry in tested], method="holm")[1]
            for entry, p in zip(tested, adjusted.tolist(), strict=True):
                entry[f"{test}_holm"] = p
    return entries


def mixture(kinds: Iterable[str]) -> str:
    """The kinds of reference behind a figure, such as "27 optimal, 3 best-known"."""
    counts = Counter(kinds)
    return ", ".join(f"{counts[kind]} {kind}" for kind in KINDS if counts[kind])


def require_confidence(confidence: float) -> None:
    if not is_number(confidence) or not 0 < confidence < 1:
        raise InputError(f"confidence: {shown(confidence)} is not between 0 and 1, as 0.95 is.")


def _by_instance(rows: Iterable[Row]) -> dict[str, float]:
    measured = ((row.instance, row.deviation) for row in rows if row.deviation is not None)
    groups = grouped(measured, lambda pair: pair[0])
    return {instance: fmean(d for _, d in group) for instance, group in groups.items()}


def _interval(values: Sequence[float], confidence: float) -> tuple[float | None, float | None]:
    if len(values) < 2:
        return None, None
    quantile = float(stats.t.ppf((1 + confidence) / 2, len(values) - 1))
    half = quantile * stdev(values) / len(values) ** 0.5
    return fmean(values) - half, fmean(values) + half


def _tests(differences: Sequence[float], confidence: float) -> dict[str, Any]:
    low, high = _interval(differences, confidence)
    student = stats.ttest_1samp(differences, 0) if len(set(differences)) > 1 else None
    unequal = [difference for difference in differences if difference]
    return {
        "wins": sum(difference < 0 for difference in differences),
        "ties": len(differences) - len(unequal),
        "losses": sum(difference > 0 for difference in differences),
        "difference": fmean(differences),
        "low": low,
        "high": high,
        "t": student and float(student.statistic),
        "t_p": student and float(student.pvalue),
        "t_holm": None,
        "wilcoxon_p": float(stats.wilcoxon(unequal).pvalue) if unequal else None,
        "wilcoxon_holm": None,
    }
