"""The tables of a study. The screen and the report show the same ones."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from flowshop.experiments.studies.references import KINDS
from flowshop.experiments.studies.rows import ALL_SIZES, Row, grouped, setting
from flowshop.experiments.studies.study import Study
from flowshop.views.studies.markup import Table

if TYPE_CHECKING:
    from flowshop.experiments.studies.anova import Anova

FORMAT, VERSION = "flowshop-study", 1
_NOTHING = "–"
_TALLIES = ("faults", "unchecked", "undefined")


def study_document(study: Study) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "objective": study.objective,
        "interrupted": study.interrupted,
        "notes": list(study.notes),
        "rows": row_entries(study.rows),
        "summary": study.summary,
    }


def row_entries(rows: Sequence[Row]) -> list[dict[str, Any]]:
    hidden = ["solution", "history"] + ([] if _has_fronts(rows) else ["front", "epsilon"])
    return [{k: v for k, v in vars(row).items() if k not in hidden} for row in rows]


def runs_table(rows: Sequence[Row]) -> Table:
    varying = [key for key in ("budget", "seed") if len({getattr(row, key) for row in rows}) > 1]
    fronts = _has_fronts(rows)
    figures = ["points", "epsilon", "hypervolume"] if fronts else ["value"]
    header = ["instance", "method", *varying, *figures, "reference", "", "deviation %", ""]
    lines = [
        [
            *(row.instance, setting(row), *(str(getattr(row, key)) for key in varying)),
            *(_front_cells(row) if fronts else _value_cells(row)),
            *(row.reference_kind, figure(row.deviation)),
            "" if row.status == "ok" else f"{row.status}: {row.message}".removesuffix(": "),
        ]
        for row in rows
    ]
    return Table("Runs", header, lines, labels=2 + len(varying))


def summary_table(study: Study) -> Table:
    """A total is left out where it would repeat the only size."""
    tallies = [tally for tally in _TALLIES if any(entry[tally] for entry in study.summary)]
    scores = ["hypervolume", "epsilon"] if _has_fronts(study.rows) else []
    groups = grouped(study.summary, lambda entry: (entry["method"], entry["reference_kind"]))
    lines = [
        [
            *(entry["method"], entry["size"], entry["reference_kind"], str(entry["runs"])),
            *(figure(entry[f"mean_{score}"], 3) for score in scores),
            *(figure(entry["mean_deviation"]), figure(entry["worst_deviation"])),
            _share(entry["optima_hit"]),
            figure(entry["mean_seconds"], 3),
            *(str(entry[tally]) for tally in tallies),
        ]
        for entries in groups.values()
        for entry in (entries[:1] if len(entries) == 2 else entries)
    ]
    header = ["method", "size", "reference", "runs", *scores]
    header += ["mean %", "worst %", "optima", "seconds", *tallies]
    return Table(f"Deviations in {_measured(study)}", header, lines, labels=3)


def deviation_table(study: Study) -> Table:
    """As papers print it: a row for each size, a column for each method, and the best in bold."""
    methods = list(dict.fromkeys(entry["method"] for entry in study.summary))
    order = {row.size: (row.jobs, row.stages, row.machines) for row in study.rows}
    groups = grouped(study.summary, lambda entry: (entry["size"], entry["reference_kind"]))
    keys = sorted(groups, key=lambda k: (KINDS.index(k[1]), k[0] == ALL_SIZES, order.get(k[0], ())))
    lines, bold = [], set()
    for at, key in enumerate(keys):
        entries = {entry["method"]: entry for entry in groups[key]}
        whole = {
            m: e["mean_deviation"] for m, e in entries.items() if not any(map(e.get, _TALLIES))
        }
        best = [method for method, mean in whole.items() if mean == min(whole.values())]
        bold |= {(at, 2 + methods.index(method)) for method in best if len(methods) > 1}
        lines.append([*key, *(_mean(entries.get(method)) for method in methods)])
    title = f"Mean deviation in {_measured(study)}, in per cent"
    return Table(title, ["size", "reference", *methods], lines, labels=2, bold=frozenset(bold))


def intervals_table(intervals: Sequence[dict[str, Any]], confidence: float) -> Table:
    lines = [
        [e["method"], e["reference_kind"], str(e["instances"]), *_estimate(e, "mean_deviation")]
        for e in intervals
    ]
    header = ["method", "reference", "instances", "mean %", f"{100 * confidence:g}% interval"]
    return Table("Confidence intervals", header, lines, labels=2)


def paired_table(pairs: Sequence[dict[str, Any]], confidence: float) -> Table:
    lines = [
        [
            *(e["first"], e["second"], e["references"], f"{e['wins']}/{e['ties']}/{e['losses']}"),
            *(*_estimate(e, "difference"), _p(e["t_holm"]), _p(e["wilcoxon_holm"])),
        ]
        for e in pairs
    ]
    header = ["first", "second", "references", "won/tied/lost", "difference"]
    header += [f"{100 * confidence:g}% interval", "p (t)", "p (Wilcoxon)"]
    return Table("Paired tests, with p adjusted by Holm's method", header, lines, labels=3)


def anova_table(anova: "Anova", title: str) -> Table:
    lines = [
        [
            *(e["source"], figure(e["sum_of_squares"], 3), str(e["df"])),
            *(figure(e["mean_square"], 3), figure(e["f"]), _p(e["p"])),
        ]
        for e in anova.table
    ]
    header = ["source", "sum of squares", "df", "mean square", "F", "p"]
    return Table(title, header, lines, labels=1)


def tukey_table(anova: "Anova", confidence: float) -> Table:
    lines = [[e["factor"], e["level"], str(e["runs"]), *_estimate(e, "mean")] for e in anova.means]
    header = ["factor", "level", "runs", "mean %", f"{100 * confidence:g}% interval"]
    return Table("Means with Tukey's intervals", header, lines, labels=2)


def figure(number: float | None, decimals: int = 2) -> str:
    """A number that is not 0 never looks like it."""
    if number is None:
        return _NOTHING
    return f"{number:.{decimals}f}" if round(number, decimals) or not number else f"{number:.1g}"


def _has_fronts(rows: Sequence[Row]) -> bool:
    return any(row.front for row in rows)


def _measured(study: Study) -> str:
    return f"the hypervolume of {study.objective}" if _has_fronts(study.rows) else study.objective


def _value_cells(row: Row) -> list[str]:
    return [_NOTHING if row.value is None else str(row.value), str(row.reference)]


def _front_cells(row: Row) -> list[str]:
    scores = (figure(score, 3) for score in (row.epsilon, row.value, row.reference))
    return [str(len(row.front or ())), *scores]


def _mean(entry: dict[str, Any] | None) -> str:
    if entry is None:
        return _NOTHING
    caveats = ", ".join(f"{tally}: {entry[tally]}" for tally in _TALLIES if entry[tally])
    return figure(entry["mean_deviation"]) + (f" ({caveats})" if caveats else "")


def _share(share: float | None) -> str:
    if share is None:
        return _NOTHING
    return f"{share:.0%}" if share in (0, 1) else f"{min(max(share, 0.001), 0.999):.1%}"


def _estimate(entry: dict[str, Any], key: str) -> tuple[str, str]:
    """A figure, and its interval."""
    interval = f"{figure(entry['low'])} to {figure(entry['high'])}"
    return figure(entry[key]), _NOTHING if entry["low"] is None else interval


def _p(p: float | None) -> str:
    return _NOTHING if p is None else "<0.0001" if p < 0.0001 else f"{p:.4f}"
