"""Telling a workbook, JSON and text apart."""

import re

from flowshop.instances.formats.cells import excel
from flowshop.instances.formats.cells.decoding import decode
from flowshop.instances.formats.cells.text import split_text
from flowshop.instances.formats.documents import parse_json
from flowshop.instances.formats.hints import FileEntry, Hints, Reading
from flowshop.instances.formats.instance_json import instance_from_document
from flowshop.instances.formats.layouts.detection import sheet_entries
from flowshop.instances.formats.workbook.reader import workbook_entries


def file_entries(content: bytes, suffix: str, hints: Hints) -> list[FileEntry]:
    """The instances in the content of a file."""
    if content.startswith(excel.SIGNATURE):
        return workbook_entries(excel.split_workbook(content), hints)
    text, notes = decode(content, hints.encoding)
    if re.match(r'\s*\{\s*["}]', text) or (suffix == ".json" and not re.match(r"\s*\[", text)):
        document = parse_json(text)
        return [FileEntry(None, lambda name: Reading(instance_from_document(document, name)))]
    sheet = split_text(text)
    sheet.notes += notes
    return sheet_entries(sheet, hints)
