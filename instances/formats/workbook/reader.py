"""Reading workbooks: our own, which states a whole problem, or any with a table on a sheet."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from flowshop.instances.errors import InputError, shown
from flowshop.instances.formats.cells.sheet import Sheet
from flowshop.instances.formats.documents import require_format
from flowshop.instances.formats.files import blaming
from flowshop.instances.formats.hints import FileEntry, Hints, Reading
from flowshop.instances.formats.layouts import fields, words
from flowshop.instances.formats.layouts.detection import sheet_entries
from flowshop.instances.formats.layouts.frame import numerals
from flowshop.instances.formats.layouts.line import jobs_from
from flowshop.instances.formats.workbook.layout import FORMAT, HEADINGS, VERSION, machine_headings
from flowshop.instances.formats.workbook.page import Page, cell_at
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.limits import require_size
from flowshop.instances.problem.parts import Machine, Stage


def workbook_entries(sheets: list[Sheet], hints: Hints) -> list[FileEntry]:
    by_name = {str(sheet.name).strip().capitalize(): sheet for sheet in sheets}
    is_marked = any(FORMAT in row.cells for row in by_name.get("About", Sheet([])).rows)
    if is_marked or {"Times", "Machines"} <= by_name.keys():
        return [FileEntry(None, lambda name: _Workbook(by_name, hints).reading(name))]
    tables = [sheet for sheet in sheets if _has_table(sheet)] or sheets[:1] or [Sheet([])]
    for sheet in tables:
        others = [shown(other.name) for other in sheets if other is not sheet and other.rows]
        sheet.notes += [f"Other sheets were left out: {', '.join(others[:9])}."] if others else []
    return [
        FileEntry(f"{sheet.name}{suffix}", partial(_on_sheet, sheet, entry))
        for sheet in tables
        for entries in [sheet_entries(sheet, hints)]
        for number, entry in enumerate(entries, start=1)
        for suffix in ["" if len(entries) == 1 else f"-{entry.label or number}"]
    ]


def _has_table(sheet: Sheet) -> bool:
    return not sheet.hidden and sum(map(numerals, sheet.rows[:100])) > 1


def _on_sheet(sheet: Sheet, entry: FileEntry, name: str) -> Reading:
    with blaming(f"sheet {shown(sheet.name)}"):
        return entry.build(name)


class _Workbook:
    def __init__(self, sheets: dict[str, Sheet], hints: Hints) -> None:
        self.sheets, self.hints = sheets, hints
        self.units: dict[str, str] = {}
        self.about = {
            str(row.cells[0]).casefold(): cell_at(row, 1)
            for row in sheets.get("About", Sheet([])).rows
        }
        with blaming('sheet "About"'):
            require_format(self.about, FORMAT, VERSION)
        for name in ("Times", "Machines"):
            if len(sheets.get(name, Sheet([])).rows) < 2:
                raise InputError(f'sheet "{name}": it is missing or empty.')
        self.line = self._page("Machines")
        self.machines = list(zip(self.line.names("Stage"), self.line.names("Machine"), strict=True))
        self._require_stages_together()
        headings = machine_headings(self.machines)
        fields.require_names(headings, "machine", partial(self.line.place, "Machine"))
        self.headings = dict.fromkeys(headings)
        self.times = self._page("Times", self.headings)
        self.notes = [
            f"Sheet {shown(sheet.name)}: {note}"
            for sheet in sheets.values()
            for note in sheet.notes
        ]
        self._drop_totals()
        self.jobs = {name: at for at, name in enumerate(self.times.jobs())}
        require_size(len(self.jobs), len(headings), self.times.title)

    def reading(self, name: str) -> Reading:
        machines = self._machines()
        stages = [
            Stage([next(machines) for _ in same], name=stage)
            for stage, same in groupby(stage for stage, _ in self.machines)
        ]
        instance = Instance(
            stages,
            jobs_from(self._job_fields(), len(self.jobs)),
            name=str(self.about.get("name", "")) or name,
            notes=[*self.notes, *self._left_out()],
        )
        flow = str(self.about.get("flow", "")).casefold() or None
        with blaming('sheet "About", flow'):
            return Reading(instance.replace(flow=flow), ("a flowshop workbook",))

    def _page(self, name: str, more: Collection[str] = ()) -> Page:
        page = Page(name, self.sheets.get(name), more, self.hints)
        page.numerals.units = self.units  # All sheets have one unit.
        return page

    def _require_stages_together(self) -> None:
        stages = [stage for stage, _ in self.machines]
        firsts = {stage: row for row, stage in reversed(list(enumerate(stages)))}
        for row, stage in enumerate(stages):
            if row > firsts[stage] and stage != stages[row - 1]:
                raise InputError(
                    f"{self.line.place('Stage', row)}: stage {shown(stage)} is already in row "
                    f"{self.line.rows[firsts[stage]].number}. Move this row right under that one."
                )

    def _drop_totals(self) -> None:
        """Take a row of totals off the times, unless a job has that name."""
        jobs = set(map(str, self._page("Jobs").cells("Job")))
        for last in map(str, self.times.cells("Job")[-1:]):
            if words.meaning(last) == "total" and last not in jobs:
                self.times.rows.pop()
                self.notes.append(f"The row {shown(last)} of the times was left out.")

    def _left_out(self) -> list[str]:
        others = [name for name in self.sheets if name not in (*HEADINGS, "About")]
        for name in others:
            if get_close_matches(name, HEADINGS.keys() - self.sheets.keys(), cutoff=0.8):
                raise InputError(f"sheet {shown(name)}: sheets are called {', '.join(HEADINGS)}.")
        return [f"Sheet {shown(self.sheets[name].name)} was left out." for name in others]

    def _by_job(self, names: list[str], values: list[Any]) -> list[Any]:
        given = dict(zip(names, values, strict=True))
        return [given.get(job) for job in self.jobs]

    def _job_fields(self) -> dict[str, Any]:
        page = self._page("Jobs")
        given: dict[str, list[Any]] = {
            field: page.values(field.capitalize(), field) for field in ("release", "due", "weight")
        }
        place = partial(page.place, "After")
        given["after"] = fields.predecessors_in(page.cells("After"), self.jobs, place)
        names = page.jobs(self.jobs)
        return {f: self._by_job(names, own) for f, own in given.items()} | {"name": [*self.jobs]}

    def _machines(self) -> Iterator[Machine]:
        lags = self._page("Lags", self.headings)
        lagging = lags.jobs(self.jobs)
        releases = self.line.values("Release", "release")
        flags = [flag is not False for flag in self.line.flags("Anticipatory")]
        setups = self._matrices("Setups", dict.fromkeys(self.headings, 0.0))
        pairs = self._matrices("Anticipatory", dict(zip(self.headings, flags, strict=True)))
        for at, heading in enumerate(self.headings):
            if heading not in self.times.more:
                raise InputError(f"{self.times.title}: machine {shown(heading)} has no column.")
            own_lags = self._by_job(lagging, lags.values(heading, "lag", fixed=False))
            yield Machine(
                self.times.values(heading, "time", fixed=False),
                name=self.machines[at][1],
                release=releases[at] or 0,
                lags=[lag or 0 for lag in own_lags],
                setups=setups.get(heading),
                anticipatory=pairs.get(heading, flags[at]),
            )

    def _matrices(self, name: str, defaults: dict[str, Any]) -> dict[str, Any]:
        """A matrix by previous job and job, for each machine of which the sheet says anything."""
        page, count = self._page(name, self.jobs), len(self.jobs)
        machines, previous_jobs = page.names("Machine", defaults), page.names("From", self.jobs)
        rows = list(zip(machines, previous_jobs, strict=True))
        labels = [f"{machine}, from {job}" for machine, job in rows]
        fields.require_names(labels, "row", partial(page.place, "From"))
        matrices: dict[str, Any] = {}
        for job in page.more:
            values = (
                page.values(job, "setup", False) if name == "Setups" else page.flags(job, False)
            )
            for (machine, previous), value in zip(rows, values, strict=True):
                if value is None:
                    continue
                if machine not in matrices:
                    require_size(count, len(defaults), page.title, setups=True)
                    matrices[machine] = np.full((count, count), defaults[machine])
                matrices[machine][self.jobs[previous], self.jobs[job]] = value
        return matrices
