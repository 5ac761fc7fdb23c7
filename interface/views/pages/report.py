"""The report: one HTML file that needs nothing else."""

import json
from importlib.resources import files
from itertools import groupby
from string import Template
from typing import Any

from flowshop.instances.formats.schedule_tables import job_rows
from flowshop.instances.problem.instance import names_of
from flowshop.instances.schedules.result import Result
from flowshop.instances.schedules.schedule import Schedule
from flowshop.pictures import canvas
from flowshop.pictures.convergence import plot_convergence
from flowshop.pictures.machine_use import plot_machine_use
from flowshop.pictures.timeline import ChartTimeline
from flowshop.views.pages import markup

_OPEN_LISTS = 500
"""Work lists start unfolded up to so many operations."""


def report_html(subject: Result | Schedule) -> str:
    timeline = ChartTimeline(canvas.schedule_of(subject))
    pictures = [markup.image(plot_machine_use(subject), "Machine use")]
    notes = list(subject.instance.notes)
    if isinstance(subject, Result):
        notes += subject.notes
        if len(subject.history) > 2:
            pictures.append(markup.image(plot_convergence(subject), "Value and bound against time"))
    header, *jobs = job_rows(timeline.schedule)
    return Template(_asset("report.html")).substitute(
        title=markup.text(canvas.headline(subject)),
        instance="<br>".join(map(markup.text, [subject.instance, *notes])),
        facts=markup.facts(subject),
        pictures="\n".join(pictures),
        jobs=_folded(f"All {len(jobs):,}", markup.table(header, jobs), timeline),
        lists="\n".join(_work_lists(timeline)),
        data=json.dumps(_chart_data(timeline), separators=(",", ":")).replace("<", "\\u003c"),
        style=_asset("report.css"),
        script=_asset("report.js"),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _chart_data(timeline: ChartTimeline) -> dict[str, Any]:
    instance, time, colours = timeline.instance, timeline.data.time, canvas.JOB_COLOURS
    completions = timeline.schedule.completions
    rows: list[list[Any]] = [[] for _ in timeline.labels]
    for index, (job, machine, *times) in enumerate(timeline.bars):
        rows[machine].append([job, *map(time, times), int(index in timeline.critical)])
    return {
        "machines": timeline.labels,
        "opens": [machine.release for machine in instance.machines],
        "jobs": [
            {
                "name": job.name,
                "colour": colours[timeline.ranks.get(index, 0) % len(colours)],
                "due": job.due,
                "completion": completions[index],
            }
            for index, job in enumerate(instance.jobs)
        ],
        "rows": rows,
        "makespan": time(timeline.makespan),
    }


def _work_lists(timeline: ChartTimeline) -> list[str]:
    names, time = names_of(timeline.instance).jobs, timeline.data.time
    work = {k: list(bars) for k, bars in groupby(timeline.bars, key=lambda bar: bar.machine)}
    lists = []
    for machine, label in enumerate(timeline.labels):
        bars = work.get(machine, [])
        columns: dict[str, list[Any]] = {"job": [names[bar.job] for bar in bars]}
        if any(bar.setup for bar in bars):
            columns["set up from"] = [time(b.start - b.setup) if b.setup else None for b in bars]
        columns |= {"start": [time(b.start) for b in bars], "end": [time(b.end) for b in bars]}
        if any(bar.leaves > bar.end for bar in bars):
            columns["blocked until"] = [time(b.leaves) if b.leaves > b.end else None for b in bars]
        busy = float(sum(bar.end - bar.start for bar in bars) / (timeline.makespan or 1))
        table = markup.table(list(columns), zip(*columns.values(), strict=True))
        lists.append(_folded(f"{label} ({busy:.0%} busy)", table, timeline))
    return lists


def _folded(title: str, content: str, timeline: ChartTimeline) -> str:
    state = " open" if len(timeline.bars) <= _OPEN_LISTS else ""
    return f"<details{state}><summary>{markup.text(title)}</summary>{content}</details>"
