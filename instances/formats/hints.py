"""What a user may say about a file, and what a reader says back."""

import codecs
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flowshop.instances.errors import InputError, shown, unknown
from flowshop.instances.problem.decimals import is_list
from flowshop.instances.problem.instance import Instance

_CHOICES = {
    "rows": ("jobs", "machines"),
    "layout": ("plain", "numbered", "counts", "parallel", "due-dates"),
    "decimal": ("point", "comma"),
}


@dataclass(frozen=True)
class Hints:
    """The options of `read`, which settle what a file leaves open."""

    rows: str | None = None
    layout: str | None = None
    zeros_missing: bool = False
    ignore: Sequence[str] = ()
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for option, choices in _CHOICES.items():
            if getattr(self, option) not in (None, *choices):
                raise unknown("value", getattr(self, option), choices, option)
        if self.zeros_missing not in (True, False):
            raise InputError(f"zeros_missing: {shown(self.zeros_missing)} is not true or false.")
        if not is_list(self.ignore):
            raise InputError(f"ignore: expected a list of headings, not {shown(self.ignore)}.")
        try:
            codecs.lookup(self.encoding or "utf-8")
        except (LookupError, TypeError, ValueError):
            raise unknown("encoding", self.encoding, ("utf-8", "utf-16", "cp1252")) from None


class Reading(NamedTuple):
    """An instance, and a few phrases on how its file was understood."""

    instance: Instance
    account: tuple[str, ...] = ()


class FileEntry(NamedTuple):
    """One of the instances in a file. It is built only if it is wanted, under the given name."""

    label: str | None
    build: Callable[[str], Reading]
