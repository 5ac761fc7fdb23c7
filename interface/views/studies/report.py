"""`report`: a folder with every table and plot of a study."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from flowshop.experiments.studies.comparisons import require_confidence
from flowshop.experiments.studies.rows import grouped, setting, variants
from flowshop.experiments.studies.study import Study
from flowshop.instances.errors import InputError, counted, shown
from flowshop.instances.formats.files import make_folder, write_bytes
from flowshop.pictures import studies as plots
from flowshop.pictures.canvas import rendered
from flowshop.pictures.fronts import attainment_of
from flowshop.views.studies import tables
from flowshop.views.studies.markup import Table, as_csv

_MOST_PAIRS = 66
"""More pairs than those of twelve methods are left to the CSV."""
_MOST_ATTAINED = 3
"""Instances, and methods, whose attainment is drawn."""


def report(study: Study, folder: str | os.PathLike[str], *, confidence: float = 0.95) -> Path:
    """Write a study's tables as CSV, Markdown and LaTeX, and its plots as PNG and PDF.

    Parameters
    ----------
    study
        From `gap` or `bench`.
    folder
        It is made if need be. Files of an earlier report are replaced.
    confidence
        Of all intervals.

    Returns
    -------
    Path
        The file report.md, which shows everything.
    """
    if not isinstance(study, Study):
        raise InputError(f"study: {shown(study)} is not what gap or bench returns.")
    if not study.rows:
        raise InputError("There is no finished run to report on.")
    require_confidence(confidence)
    pages = _Pages(Path(folder))
    _deviations(pages, study)
    _comparisons(pages, study, confidence)
    _variance(pages, study, None, confidence)
    for method, rows in grouped(study.rows, lambda row: row.method).items():
        if len(set(map(setting, rows))) > 1:
            _variance(pages, study, method, confidence)
    if (figure := plots.convergence_plot(study.rows)) is not None:
        pages.say("## Convergence")
        pages.plot("convergence", figure)
    _attainment(pages, study)
    return pages.write("report.md", "\n\n".join(pages.paragraphs) + "\n")


def _deviations(pages: "_Pages", study: Study) -> None:
    instances = counted(len({row.instance for row in study.rows}), "instance")
    budgets = "; ".join(dict.fromkeys(f"`{row.budget}`" for row in study.rows))
    pages.say(f"# {counted(len(study.rows), 'run')} on {instances}")
    pages.say(f"Objective: `{study.objective}`. Limits: {budgets}. Each run is in runs.csv.")
    pages.say(*study.notes, *["The study was interrupted."] * study.interrupted)
    sources = dict.fromkeys((row.reference_kind, row.reference_source) for row in study.rows)
    pages.say("References:", "\n".join(f"- {kind}: {source}" for kind, source in sources))
    pages.write("runs.csv", as_csv(tables.row_entries(study.rows)))
    by_size = tables.deviation_table(study)
    printed = [dict(zip(by_size.header, row, strict=True)) for row in by_size.rows]
    pages.table("deviations", by_size, printed)
    pages.table("summary", tables.summary_table(study), study.summary)
    if faults := study.failures():
        pages.say("## Faults", tables.runs_table(faults).markdown())


def _comparisons(pages: "_Pages", study: Study, confidence: float) -> None:
    if intervals := study.intervals(confidence=confidence):
        pages.table("intervals", tables.intervals_table(intervals, confidence), intervals)
        pages.plot("intervals", plots.intervals_plot(intervals, confidence))
    if pairs := study.paired(confidence=confidence):
        pages.table("paired", tables.paired_table(pairs[:_MOST_PAIRS], confidence), pairs)
        if len(pairs) > _MOST_PAIRS:
            pages.say(f"All {len(pairs)} pairs are in paired.csv.")


def _variance(pages: "_Pages", study: Study, method: str | None, confidence: float) -> None:
    title = "Analysis of variance" + (f" for the parameters of {method}" if method else "")
    suffix = "-" + re.sub(r"\W+", "-", method).strip("-")[:60] if method else ""
    try:
        anova = study.anova(method=method, confidence=confidence)
    except InputError as error:
        pages.say(f"## {title}", f"There is none: {str(error).removeprefix('anova: ')}")
        return
    pages.table(f"anova{suffix}", tables.anova_table(anova, title), anova.table)
    pages.say(*anova.notes)
    pages.table(f"tukey{suffix}", tables.tukey_table(anova, confidence), anova.means, "###")
    pages.plot(f"effects{suffix}", plots.effects_plot(anova, confidence))
    if anova.interactions:
        pages.plot(f"interactions{suffix}", plots.interactions_plot(anova, confidence))


def _attainment(pages: "_Pages", study: Study) -> None:
    """For Pareto fronts: the first method on the first few instances, and each other against it."""
    by_instance = grouped((row for row in study.rows if row.front), lambda row: row.instance)
    for number, (instance, rows) in enumerate(list(by_instance.items())[:_MOST_ATTAINED], start=1):
        pages.say(f"## Attainment on `{instance}`")
        fronts = {name: [row.front or [] for row in own] for name, own in variants(rows).items()}
        first = next(iter(fronts))
        for rank, other in enumerate(list(fronts)[:_MOST_ATTAINED], start=1):
            sides = {name: fronts[name] for name in (first, other)}
            figure = attainment_of(sides, study.objective.split(","))
            pages.plot(f"attainment-{number}-{rank}", figure)


class _Pages:
    """Writes each part to files of its own, and collects the paragraphs of report.md."""

    def __init__(self, folder: Path) -> None:
        make_folder(folder)
        self._folder = folder
        self.paragraphs: list[str] = []

    def say(self, *paragraphs: str) -> None:
        self.paragraphs += [paragraph.rstrip() for paragraph in paragraphs]

    def table(
        self, name: str, table: Table, entries: Sequence[Mapping[str, Any]], heading: str = "##"
    ) -> None:
        self.write(f"{name}.csv", as_csv(entries))
        self.write(f"{name}.tex", table.latex())
        self.say(f"{heading} {table.title}", table.markdown())

    def plot(self, name: str, figure: Figure) -> None:
        for kind in ("png", "pdf"):
            write_bytes(self._folder / f"{name}.{kind}", rendered(figure, kind))
        self.say(f"![{name}]({name}.png)")

    def write(self, name: str, text: str) -> Path:
        write_bytes(self._folder / name, text.encode())
        return self._folder / name
