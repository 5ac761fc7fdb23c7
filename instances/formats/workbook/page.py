"""One sheet of a flowshop workbook, as columns with headings."""

from collections.abc import Collection
from functools import partial
from itertools import chain

from flowshop.instances.errors import InputError, shown, unknown
from flowshop.instances.formats.cells.numerals import Numerals
from flowshop.instances.formats.cells.sheet import Cell, Sheet, SheetRow
from flowshop.instances.formats.hints import Hints
from flowshop.instances.formats.layouts import fields
from flowshop.instances.formats.layouts.frame import Strip
from flowshop.instances.formats.workbook.layout import HEADINGS

_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class Page:
    """A sheet with a row of headings: the fixed ones, and `more`."""

    def __init__(self, name: str, sheet: Sheet | None, more: Collection[str], hints: Hints) -> None:
        self.title = f'sheet "{name}"'
        self.sheet = sheet or Sheet([])
        header, *self.rows = _from_header(self.sheet.rows, HEADINGS[name])
        cells = chain.from_iterable(row.cells for row in self.rows)
        self.numerals = Numerals(self.sheet, cells, hints.decimal)
        self.fixed: dict[str, int] = {}
        self.more: dict[str, int] = {}
        spellings = {own.casefold(): own for own in more} | {own: own for own in more}
        for index in range(max(len(row.cells) for row in (header, *self.rows))):
            heading = str(cell_at(header, index))
            own = spellings.get(heading) or spellings.get(heading.casefold())
            place = f"{self.title}, {self.sheet.cell(header, index)}"
            is_empty = all(cell_at(row, index) == "" for row in (header, *self.rows))
            if heading.capitalize() in HEADINGS[name] and heading.capitalize() not in self.fixed:
                self.fixed[heading.capitalize()] = index
            elif own in self.more:
                raise InputError(f"{place}: {shown(heading)} heads two columns.")
            elif own is not None:
                self.more[own] = index
            elif not is_empty and heading not in hints.ignore:
                error = unknown("heading", heading, (*HEADINGS[name], *more), place)
                advice = " A new machine also needs a row in Machines." * (name == "Times")
                raise InputError(
                    f"{error}{advice} --ignore {shown(heading)} leaves the column out."
                )

    def place(self, heading: str, row: int) -> str:
        return f"{self.title}, row {self.rows[row].number}, column {shown(heading)}"

    def cells(self, heading: str, fixed: bool = True) -> list[Cell]:
        index = (self.fixed if fixed else self.more).get(heading)
        return ["" if index is None else cell_at(row, index) for row in self.rows]

    def names(self, heading: str, known: Collection[str] | None = None) -> list[str]:
        names = [str(cell) for cell in self.cells(heading)]
        for row, name in enumerate(names):
            if not name:
                raise InputError(f"{self.place(heading, row)}: a name is missing.")
            if known is not None and name not in known:
                what = "machine" if heading == "Machine" else "job"
                raise unknown(what, name, known, self.place(heading, row))
        return names

    def jobs(self, known: Collection[str] | None = None) -> list[str]:
        names = self.names("Job", known)
        fields.require_names(names, "job", partial(self.place, "Job"))
        return names

    def values(self, heading: str, field: str, fixed: bool = True) -> list[float | None]:
        strip = Strip("", heading, self.cells(heading, fixed))
        return fields.values_in(strip, field, self.numerals, partial(self.place, heading))

    def flags(self, heading: str, fixed: bool = True) -> list[bool | None]:
        texts = [str(cell).casefold() for cell in self.cells(heading, fixed)]
        for row, text in enumerate(texts):
            if text and text not in _FLAGS:
                raise InputError(f"{self.place(heading, row)}: {shown(text)} is not yes or no.")
        return [_FLAGS.get(text) for text in texts]


def cell_at(row: SheetRow, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else ""


def _from_header(rows: list[SheetRow], headings: tuple[str, ...]) -> list[SheetRow]:
    """The rows without the titles above their header."""
    found = (k for k, row in enumerate(rows) if headings[0] in (str(c).title() for c in row.cells))
    return rows[next(found, 0) :] or [SheetRow(1, list(headings))]
