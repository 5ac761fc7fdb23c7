"""The Gantt chart."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from flowshop.instances.problem.instance import names_of
from flowshop.instances.problem.parts import Feature
from flowshop.instances.problem.scaled import NEVER
from flowshop.instances.schedules.result import Result
from flowshop.instances.schedules.schedule import Schedule, completions_of
from flowshop.pictures import canvas
from flowshop.pictures.canvas import GREY, INK, JOB_COLOURS, LIGHT, RED
from flowshop.pictures.timeline import Bar, ChartTimeline

_HALF = 0.34
"""Half the height of a bar, in rows."""
_MOST_LABELS = 1500
_PAPER = {"facecolor": "white", "linewidth": 0, "pad": 0.3}

Span = tuple[float, float, float]
"""A row, and two times in ticks."""


def plot_gantt(subject: Result | Schedule) -> Figure:
    """A Gantt chart with setups, blocking, lags, due dates and a critical path.

    Returns
    -------
    An ordinary matplotlib figure, which a notebook shows and `savefig` saves.
    """
    chart = _Chart(ChartTimeline(canvas.schedule_of(subject)), canvas.headline(subject))
    chart.draw_operations()
    chart.draw_setups_and_blocking()
    chart.draw_lags()
    chart.draw_due_dates()
    chart.draw_critical_path()
    chart.draw_names()
    canvas.add_legend(chart.figure, chart.legend)
    return chart.figure


class _Chart:
    def __init__(self, timeline: ChartTimeline, title: str) -> None:
        self.timeline, self.bars, self.data = timeline, timeline.bars, timeline.data
        self.legend: dict[str, Artist] = {}
        instance = timeline.instance
        labels = [canvas.legible(label) for label in timeline.labels]
        labels += ["due"] * (Feature.DUE_DATES in instance.features)
        dues = [due for due in self.data.due.tolist() if due <= 1.3 * timeline.makespan]
        self.span = max(timeline.makespan, *dues, 1) * 1.01
        width = float(np.clip(7 + 0.2 * instance.num_jobs, 9, 22))
        row = float(np.clip(9 / len(labels), min(0.2, 24 / len(labels)), 0.5))
        self.figure, self.axes = canvas.new_axes(width, 1.4 + row * len(labels), title)
        self.points = 72 * (width - 0.5 - 0.075 * max(map(len, labels))) / self.span
        """The width of a tick on paper."""
        self.font = min(9, 72 * row * 0.45)
        typical = np.median([float(bar.end - bar.start) for bar in self.bars] or [0])
        self.is_dense = typical * self.points < 4
        self.band = max(instance.num_jobs // 200 * 5, 1) if self.is_dense else 1
        """So many jobs in a row share a colour. Thin bars of all colours would blur into grey."""
        if self.band > 1:
            self.legend[f"{self.band} jobs in a row"] = Patch(color=JOB_COLOURS[0])
        self._draw_frame(labels)
        if width > 15:  # A wide chart is looked at from further away.
            canvas.set_title(self.axes, title, 16)
            self.axes.tick_params(labelsize=min(13, 72 * row * 0.6))

    def _draw_frame(self, labels: list[str]) -> None:
        axes, step = self.axes, len(labels) // 150 + 1
        axes.set(xlim=(0, self.span / self.data.scale), ylim=(len(labels) - 0.45, -0.55))
        axes.set_xlabel("time", fontsize=9)
        axes.set_yticks(range(0, len(labels), step), labels[::step], **canvas.plain_text())
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="x", color=LIGHT)
        if Feature.PARALLEL in self.data.features:
            for machines in self.data.stage_machines[1:]:
                axes.axhline(machines.start - 0.5, color=GREY, linewidth=0.6)
        closed = [(k, 0, end) for k, end in enumerate(self.data.machine_release.tolist()) if end]
        self._boxes(closed, "not yet free", facecolor=LIGHT)

    def _colour(self, job: int) -> str:
        return JOB_COLOURS[self.timeline.ranks.get(job, 0) // self.band % len(JOB_COLOURS)]

    def _boxes(
        self, spans: Sequence[Span], key: str = "", half: float = _HALF, **style: Any
    ) -> None:
        if not spans:
            return
        rows, starts, ends = np.array(spans, float).T
        across = np.column_stack([starts, starts, ends, ends]) / self.data.scale
        corners = np.stack([across, rows[:, None] + [-half, half, half, -half]], axis=2)
        style = {"linewidth": 0, "rasterized": len(spans) > 20_000} | style
        self.axes.add_collection(PolyCollection(list(corners), **style), autolim=False)
        if key:
            self.legend[key] = Patch(**style)

    def _lines(self, spans: Sequence[Span], **style: Any) -> None:
        scale = self.data.scale
        ends = [[(start / scale, row), (end / scale, row)] for row, start, end in spans]
        self.axes.add_collection(LineCollection(ends, **style), autolim=False)

    def _marks(self, points: Sequence[tuple[float, float]], **style: Any) -> None:
        rows, times = np.array(points, float).reshape(-1, 2).T
        self.axes.scatter(times / self.data.scale, rows, zorder=4, clip_on=False, **style)

    def draw_operations(self) -> None:
        self._boxes(
            [(bar.machine, bar.start, bar.end) for bar in self.bars],
            facecolor=[self._colour(bar.job) for bar in self.bars],
            edgecolor="white",
            linewidth=0 if self.is_dense else 0.5,
        )
        instants = [(bar.machine, bar.start) for bar in self.bars if bar.start == bar.end]
        if instants and not self.is_dense:
            self._marks(instants, marker="|", color=INK, s=60, linewidth=0.8)
            self.legend["no length"] = Line2D([], [], color=INK, marker="|", linestyle="")

    def draw_setups_and_blocking(self) -> None:
        setups = [(b.machine, b.start - b.setup, b.start) for b in self.bars if b.setup]
        self._boxes(setups, "setup", _HALF * 0.6, facecolor=GREY)
        blocked = [(b.machine, b.end, b.leaves) for b in self.bars if b.leaves > b.end]
        hatched = {"facecolor": "#fbe9e7", "edgecolor": "#c9776f", "hatch": "/////"}
        style = {"facecolor": "#b5544b"} if self.is_dense else hatched
        self._boxes(blocked, "blocked", _HALF * 0.6, **style)

    def draw_lags(self) -> None:
        dashes: Any
        for key, sign, dashes in (("lag", 1, "solid"), ("overlap", -1, "dotted")):
            bars = [bar for bar in self.bars if bar.lag * sign > 0]
            if not bars:
                continue
            ranks = self.timeline.ranks
            rows = [bar.machine + _HALF + 0.06 + 0.08 * (ranks[bar.job] % 3) for bar in bars]
            spans = [(row, b.end, b.end + b.lag) for row, b in zip(rows, bars, strict=True)]
            colours = [self._colour(bar.job) for bar in bars]
            self._lines(spans, colors=colours, linewidths=1.8, linestyles=dashes)
            if not self.is_dense:
                ends = [(row, end) for row, _, end in spans]
                self._marks(ends, c=colours, s=14, edgecolors=INK, linewidth=0.4)
            self.legend[key] = Line2D([], [], color=GREY, linestyle=dashes, marker="o", ms=3)

    def draw_due_dates(self) -> None:
        """A mark at each due date, and from there a line to the completion if that is later."""
        ends, dues = completions_of(self.timeline.schedule), self.data.due.tolist()
        jobs = sorted((job for job, due in enumerate(dues) if due != NEVER), key=dues.__getitem__)
        if not jobs:
            return
        taken = [0] * min(len(jobs), 4 if len(jobs) <= 30 else 12)
        top, rows = self.timeline.instance.num_machines - 0.4, {}
        for job in jobs:
            lane = taken.index(min(taken))
            taken[lane] = max(taken[lane], dues[job] + 1, ends[job])
            rows[job] = top + 0.8 * (lane + 0.5) / len(taken)
        self.axes.axhline(top - 0.1, color=GREY, linewidth=0.6)
        late = [(rows[job], dues[job], ends[job]) for job in jobs if ends[job] > dues[job]]
        self._lines(late, colors=RED, linewidths=1.3 if len(jobs) <= 30 else 0.5)
        style = {"s": 36 if len(jobs) <= 30 else 10, "edgecolors": INK, "linewidth": 0.4}
        for key, marker, group in (
            ("due date", "D", [job for job in jobs if dues[job] <= self.span]),
            ("due beyond the chart", ">", [job for job in jobs if dues[job] > self.span]),
        ):
            if group:
                points = [(rows[job], min(dues[job], self.span)) for job in group]
                self._marks(points, marker=marker, c=[*map(self._colour, group)], **style)
                self.legend[key] = Line2D([], [], color=INK, marker=marker, mfc="w", ms=5, ls="")
        for job in (job for job in jobs if len(jobs) <= 15 and dues[job] <= self.span):
            name = canvas.legible(names_of(self.timeline.instance).jobs[job], 12)
            left = dues[job] - 6 / self.points
            self._text(rows[job], left, name, fontsize=7, ha="right", bbox=_PAPER)
        if late:
            self.legend["late by"] = Line2D([], [], color=RED)

    def draw_critical_path(self) -> None:
        """Outline its operations. Where those are too thin for that, draw it as one line."""
        path = [(self.bars[index], is_end) for index, is_end in self.timeline.critical_path]
        times = [float(bar.end if is_end else bar.start) / self.data.scale for bar, is_end in path]
        rows = [bar.machine for bar, _ in path]
        if path and self.is_dense:
            self.legend["critical path"] = self.axes.plot(times, rows, color=INK, linewidth=1.2)[0]
            return
        bars = [self.bars[index] for index in sorted(self.timeline.critical)]
        spans = [(bar.machine, bar.start, bar.end) for bar in bars]
        self._boxes(spans, "critical path", facecolor="none", edgecolor=INK, linewidth=1.3)

    def draw_names(self) -> None:
        """Name each bar that has room, across or else upright. A job with no such bar goes in
        the legend, if no other has its colour."""
        names = names_of(self.timeline.instance).jobs
        unnamed = dict.fromkeys(self.timeline.ranks)
        widest: list[Bar] = sorted(self.bars, key=lambda bar: bar.start - bar.end)[:_MOST_LABELS]
        for bar in () if self.is_dense else widest:
            name, room = canvas.legible(names[bar.job]), (bar.end - bar.start) * self.points - 2
            letters = sum(0.62 if letter < "\u2e80" else 1 for letter in name)
            size = min(self.font, room / letters)
            if size < 5.5 and room > 28:
                name, size = canvas.legible(name, int(room / 4)), 6.5
            if size >= 5.5:
                self._text(bar.machine, (bar.start + bar.end) / 2, name, fontsize=size, ha="center")
            elif room >= 5 and letters * 5.5 < self.font * 2.6:
                middle = (bar.start + bar.end) / 2
                self._text(bar.machine, middle, name, fontsize=5.5, ha="center", rotation=90)
            else:
                continue
            unnamed.pop(bar.job, None)
        for job in unnamed if len(names) <= len(JOB_COLOURS) else ():
            self.legend[f"job {canvas.legible(names[job], 12)}"] = Patch(color=self._colour(job))

    def _text(self, row: float, time: float, text: str, **style: Any) -> None:
        style |= {"va": "center", "color": INK, "in_layout": False, **canvas.plain_text()}
        self.axes.text(float(time) / self.data.scale, row, text, **style)
