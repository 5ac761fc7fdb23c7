"""Taking the names and totals off the edges of a table, so that only its numbers are left."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, takewhile
from operator import contains

from flowshop.instances.errors import InputError
from flowshop.instances.formats.cells.numerals import Numerals, is_numeral
from flowshop.instances.formats.cells.sheet import Cell
from flowshop.instances.formats.hints import Hints
from flowshop.instances.formats.layouts import words
from flowshop.instances.formats.layouts.frame import AXES, Strip, TableFrame, counts_up, is_text

_MISTYPED = re.compile(r"[0-9=#]|(?:[~≈<>]|ca\.|approx\.?|about) ?[0-9]")
_INDICES = ("i", "j", "k", "n", "N°", "Nº")


@dataclass
class TableCore:
    """The core of a table. `across` holds its columns, and `down` the same cells as rows."""

    across: list[Strip]
    labels: list[str]
    titles: list[str]
    corner: str = ""
    account: list[str] = field(default_factory=list)

    @property
    def down(self) -> list[Strip]:
        rows = zip(*(column.cells for column in self.across), strict=True)
        return [Strip(*row) for row in zip(self.labels, self.titles, rows, strict=True)]

    def drop_rows(self, dropped: set[int]) -> None:
        kept = [row for row in range(len(self.labels)) if row not in dropped]
        self.across = [c._replace(cells=[c.cells[row] for row in kept]) for c in self.across]
        self.labels = [self.labels[row] for row in kept]
        self.titles = [self.titles[row] for row in kept]


def core(frame: TableFrame, numerals: Numerals, hints: Hints, shape: set[int]) -> TableCore:
    """`shape` holds the numbers of jobs and machines, if the file states them."""
    matrix = TableCore(list(frame.columns), [""] * len(frame.row_titles), frame.row_titles)
    _take_names(matrix, frame, hints, shape)
    _require_some(matrix)
    if not frame.has_headings:
        _take_numbered_headings(matrix, frame, hints, shape)
    ignored = {str(name).casefold() for name in hints.ignore if is_text(name)}
    ignored -= {column.heading.casefold() for column in frame.columns}
    matrix.drop_rows({k for k, label in enumerate(matrix.labels) if label.casefold() in ignored})
    for is_column in (True, False):
        _require_some(matrix)
        strips = matrix.across if is_column else matrix.down
        totals = _totals(strips, numerals, hints, shape)
        matrix.account += [f"totals in {strips[k].title} left out" for k in sorted(totals)]
        if is_column:
            matrix.across = [strip for k, strip in enumerate(strips) if k not in totals]
        else:
            matrix.drop_rows(totals)
    _require_some(matrix)
    return matrix


def name_in(cell: Cell) -> str:
    """A cell as a name, without the apostrophe that keeps a spreadsheet from computing it."""
    text = str(cell)
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(tuple("=+-@")) else text


def is_remarks(column: Strip) -> bool:
    """Whether a column is words, as opposed to times of which some or all are mistyped."""
    if words.member(column.heading) or any(map(is_numeral, column.cells)):
        return False
    texts = [str(cell) for cell in column.cells if is_text(cell)]
    if words.meaning(column.heading) in ("unclear", "name", "job"):
        return bool(texts)
    is_typo = len(column.cells) < 3 and all(len(text) < 4 for text in texts)
    return bool(texts) and not is_typo and not any(map(_MISTYPED.match, texts))


def _require_some(matrix: TableCore) -> None:
    if not matrix.across or not matrix.labels:
        raise InputError("the table: it has names or totals, but no times.")


def _take_names(matrix: TableCore, frame: TableFrame, hints: Hints, shape: set[int]) -> None:
    senses = words.meanings([column.heading for column in matrix.across])
    naming: list[int] = []
    remarks: list[int] = []
    for index, (column, sense) in enumerate(zip(matrix.across, senses, strict=True)):
        is_widths = index and column.heading.lower() == "machines"
        if sense in (*words.JOB_FIELDS, "total") or is_widths:
            continue
        if index == 0:
            is_names = sense in AXES or _first_holds_names(matrix, frame, hints, shape)
        else:
            is_own = sense == "name" or (sense == "job" and _is_distinct(column.cells))
            is_names = is_own and (len(naming) == index or frame.sheet.separator != " ")
        if is_names or (sense in ("job", "name") and is_remarks(column)):
            naming.append(index)
        elif is_remarks(column):
            remarks.append(index)
    columns = matrix.across
    for one, other in combinations((columns[index] for index in naming[:20]), 2):
        if one.heading == other.heading and one.cells != other.cells:
            raise InputError(f"{one.title}: it occurs twice, with other names. Make it one table.")
    unique = [k for k in naming if _is_distinct(columns[k].cells)] or naming
    if unique:
        chosen = min(unique, key=lambda k: (senses[k] != "job", not is_remarks(columns[k])))
        matrix.labels = [name_in(cell) for cell in columns[chosen].cells]
        matrix.corner = columns[chosen].heading
        matrix.account.append(f"names from {columns[chosen].title}")
        remarks += [index for index in naming if index != chosen]
    matrix.account += [f"{columns[index].title} left out" for index in sorted(remarks)]
    taken = {*naming, *remarks}
    matrix.across = [column for k, column in enumerate(columns) if k not in taken]


def _first_holds_names(matrix: TableCore, frame: TableFrame, hints: Hints, shape: set[int]) -> bool:
    first, *others = matrix.across
    cells = list(first.cells)
    texts = sum(map(is_text, cells))
    if words.member(first.heading) and texts < len(cells):
        return False
    if 2 * texts > len(cells):
        return True
    if hints.layout == "numbered":
        has_numbered_top = counts_up([column.cells[0] for column in matrix.across])
        return counts_up(cells) or (_is_distinct(cells) and not has_numbered_top)
    if frame.has_headings and not first.heading:
        return True
    if hints.layout == "plain" or not others:
        return False
    is_odd = first.heading in _INDICES or words.series(column.heading for column in others)
    if first.heading and is_odd and counts_up(cells):
        return True
    if texts and (cells[-1] == "" or words.meaning(str(cells[-1])) == "total"):
        cells.pop()
    if shape and {len(cells), len(others)} == shape:
        return counts_up(cells)
    if shape and {len(cells), len(others) + 1} == shape:
        return False
    return _are_numbers(cells, first.title, frame, doubtful=3, sure=4)


def _take_numbered_headings(
    matrix: TableCore, frame: TableFrame, hints: Hints, shape: set[int]
) -> None:
    first = [column.cells[0] for column in matrix.across]
    rows = len(matrix.labels)
    if hints.layout == "plain" or rows == 1 or words.member(matrix.labels[0]):
        return
    if hints.layout == "numbered" or (shape and {rows - 1, len(first)} == shape):
        is_header = counts_up(first) and len(first) > 1 and matrix.labels[0] != "1"
    elif {rows, len(first)} == shape or counts_up(matrix.labels):
        is_header = False
    else:
        doubtful = 3 if first[0] == 0 else 4
        is_header = counts_up(first) and _are_numbers(first, matrix.titles[0], frame, doubtful, 6)
    if is_header:
        matrix.account.append(f"names from {matrix.titles[0]}")
        matrix.across = [c._replace(heading=str(c.cells[0])) for c in matrix.across]
        matrix.drop_rows({0})


def _are_numbers(
    cells: list[Cell], place: str, frame: TableFrame, doubtful: int, sure: int
) -> bool:
    """Whether cells without a heading are serial numbers. The more count up, the surer it is."""
    whole = sorted(cell for cell in cells if isinstance(cell, int))
    is_dense = len(whole) == len(cells) >= 6 and _is_distinct(cells) and whole[-1] < 2 * len(whole)
    is_shuffled = is_dense and (counts_up(whole) or whole == cells)
    is_coded = len(whole) == len(cells) > 1 and _is_distinct(cells) and _are_codes(whole, frame)
    is_coded |= len(cells) >= 4 and cells == list(range(10, 10 * len(cells) + 1, 10))
    if counts_up(cells) and len(cells) >= sure:
        return True
    if (counts_up(cells) and len(cells) >= doubtful) or is_shuffled or is_coded:
        raise InputError(
            f"{place}: {', '.join(map(str, cells[:3]))} and so on may be serial numbers or times. "
            "Say which with --layout numbered or --layout plain."
        )
    if counts_up(cells) and len(cells) > 1:
        frame.notes.append(
            f"The numbers in {place} count up, but were read as times. "
            "--layout numbered reads them as names."
        )
    return False


def _are_codes(numbers: list[int], frame: TableFrame) -> bool:
    """Whether numbers dwarf all others in the table, as order numbers do."""
    others = (c for column in frame.columns[1:] for c in column.cells if not isinstance(c, str))
    return numbers[0] >= max(1000, 20 * max(others, default=math.inf))


def _is_distinct(cells: Sequence[Cell]) -> bool:
    return len(set(cells)) == len(cells)


def _totals(strips: list[Strip], numerals: Numerals, hints: Hints, shape: set[int]) -> set[int]:
    """The strips that are called totals, and the last one if it adds up those before it."""
    named = {k for k, strip in enumerate(strips) if words.meaning(strip.heading) == "total"}
    named |= _extremes(strips)
    senses = words.meanings([strip.heading for strip in strips])
    plain = [k for k, sense in enumerate(senses) if sense not in (*words.JOB_FIELDS, "total")]
    if named or len(plain) < 3 or hints.layout == "plain" or len(strips[0].cells) < 3:
        return named
    *parts, last = (strips[k] for k in plain)
    if words.member(last.heading) or last.heading.isdecimal():
        return named
    if len(plain) in shape or not _adds_up(parts, last, numerals):
        return named
    if not any(part.heading for part in parts):
        raise InputError(
            f"{last.title}: it is the sum of the others, so it may hold totals or times. "
            'Head it "Total" or delete it, or use --layout plain if it holds times.'
        )
    return {plain[-1]}


def _extremes(strips: list[Strip]) -> set[int]:
    """The strips at the end that are called Max or Min. Elsewhere these may be names."""
    last = range(len(strips) - 1, 1, -1)
    pattern = re.compile(r"(?i)(max|min)(imum)?\.?")
    found = set(takewhile(lambda k: pattern.fullmatch(strips[k].heading), last))
    columns = zip(*(strip.cells for strip in strips[: len(strips) - len(found)]), strict=True)
    return found if found and all(map(contains, columns, strips[-1].cells)) else set()


def _adds_up(parts: list[Strip], last: Strip, numerals: Numerals) -> bool:
    def value(cell: Cell) -> float:
        return (numerals.value(cell, lambda: last.title) or 0) if is_numeral(cell) else 0

    checked = [k for k, cell in enumerate(last.cells) if is_numeral(cell)]
    return len(checked) >= 3 and all(
        math.isclose(sum(value(part.cells[k]) for part in parts), value(last.cells[k]))
        for k in checked
    )
