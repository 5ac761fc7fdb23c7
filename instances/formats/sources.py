"""What a user may write for instances: names, ranges, files, FILE:NAME, folders and globs."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from flowshop.instances.errors import InputError, listing, shown, unknown
from flowshop.instances.generators import taillard

_NOT_INSTANCES = re.compile(
    r"(?i)\..*|~\$.*|(readme|licen[cs]e)\b.*|.*\.(md|py|png|svg|pdf|html|toml|db|sqlite)"
)


class Source(NamedTuple):
    """A benchmark's name, if `path` is None; else a file, and maybe which of its instances."""

    path: Path | None
    name: str | None = None


def resolve(given: str | os.PathLike[str]) -> list[Source]:
    """The files and benchmarks that one argument stands for. A file that exists always wins."""
    if not isinstance(given, str | os.PathLike) or not (text := os.fspath(given)):
        raise InputError(f"instance: {shown(given)} is not a path or a benchmark's name.")
    text = os.path.expanduser(text)  # noqa: PTH111 (Path.expanduser raises for an unknown user)
    if _exists(text) and Path(text).is_dir():
        return _files(list(Path(text).glob("*")), f"{text}: this folder holds no instance files.")
    if _exists(text):
        return [Source(Path(text))]
    for colon in reversed([at for at, mark in enumerate(text) if mark == ":"]):
        if _exists(text[:colon]):
            return [Source(Path(text[:colon]), text[colon + 1 :])]
    if re.fullmatch(r"(?i)ta\d{1,4}(\.\.(ta)?\d{1,4})?", text):
        ends = [f"ta{int(number):03}" for number in re.findall(r"\d+", text)]
        names = taillard.names()
        if not set(ends) <= set(names):
            raise InputError(f"{text}: Taillard's instances are {names[0]} to {names[-1]}.")
        return [Source(None, names[at]) for at in select("..".join(ends), names)]
    if span := re.fullmatch(r"(?i)(ta\d{1,4})(?:[-–:]|\.{3})((?:ta)?\d{1,4})", text):
        raise InputError(f"{text}: write a range as {span[1]}..{span[2]}.")
    if any(mark in text for mark in "*?[") and "\0" not in text:
        matches = glob.glob(text, recursive=True)  # noqa: PTH207 (Path.glob takes no absolute one)
        return _files(list(map(Path, matches)), f"{text}: no file matches this pattern.")
    return [Source(Path(text))]


def select(wanted: str, labels: Sequence[str]) -> range:
    """The positions of one label, or of a range FIRST..LAST. Case does not matter, and where
    labels are not numbers, a number counts from 1."""
    positions = {label.casefold(): at for at, label in reversed(list(enumerate(labels)))}
    if not any(label.isdecimal() for label in labels):
        positions |= {str(at + 1): at for at in range(len(labels))}
    ends = [wanted] if wanted.casefold() in positions else wanted.split("..", 1)
    for end in ends:
        if end.casefold() not in positions:
            raise InputError(f"{unknown('instance', end, ())} The file holds {listing(labels)}.")
    first, last = positions[ends[0].casefold()], positions[ends[-1].casefold()]
    if first > last:
        raise InputError(f"{wanted}: this range runs backwards.")
    return range(first, last + 1)


def _exists(text: str) -> bool:
    return os.path.exists(text)  # noqa: PTH110 (Path.exists raises for a name that is too long)


def _files(paths: list[Path], if_none: str) -> list[Source]:
    files = [path for path in paths if path.is_file() and not _NOT_INSTANCES.fullmatch(path.name)]
    if not files:
        raise InputError(if_none)
    return [Source(path) for path in sorted(files, key=_natural)]


def _natural(path: Path) -> list[int | str]:
    """A key by which 2.txt comes before 10.txt."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", str(path)))]
