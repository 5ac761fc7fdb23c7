"""From what a user wrote or passed as a method to an algorithm."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from flowshop.experiments.trials.builtin import Builtin, FrontFinder
from flowshop.experiments.trials.functions import Function, Heuristic
from flowshop.experiments.trials.programs import Program
from flowshop.experiments.trials.recorded import recorded
from flowshop.experiments.trials.trial import Algorithm, is_pair
from flowshop.hybrid.methods.table import METHODS, PARETO_METHODS
from flowshop.instances.errors import InputError, shown, unknown

Method = str | os.PathLike[str] | Heuristic
Methods = Method | Iterable[Method] | Mapping[str, Method]

_NAMED = re.compile(r"([\w-]+)=(.+)", re.S)
_FUNCTION = re.compile(r"([\w.]+|.+\.py):([^\W\d][\w.]*)")


def algorithms(methods: Methods, objective: str, folder: Path) -> list[Algorithm]:
    """Paths are taken from `folder`. A text may begin with ``NAME=``."""
    if isinstance(methods, Mapping):
        named = [(str(name), method) for name, method in methods.items()]
    elif isinstance(methods, str) or not isinstance(methods, Iterable):
        named = [_named(methods)]
    else:
        named = [_named(method) for method in methods]
    found = [c for name, method in named for c in _algorithms(name, method, objective, folder)]
    names = [algorithm.name for algorithm in found]
    if not names:
        raise InputError("No method is given. Name one, such as neh or my_module:my_function.")
    for name in names:
        if names.count(name) > 1:
            raise InputError(f'Two methods are named "{name}". Give each a name, as NAME=METHOD.')
    return found


def _named(method: Method) -> tuple[str, Method]:
    if isinstance(method, str | os.PathLike):
        text = os.fspath(method).strip()
        match = _NAMED.fullmatch(text)
        return (match[1], match[2]) if match else (text, method)
    return getattr(method, "__name__", type(method).__name__), method


def _algorithms(name: str, method: Method, objective: str, folder: Path) -> Iterable[Algorithm]:
    if not isinstance(method, str | os.PathLike):
        if not callable(method):
            raise InputError(f"method: {shown(method)} is not a name, a function or a file.")
        return [Function.given(name, method)]
    text = os.fspath(method).strip()
    ours, for_fronts = ([row.name for row in table] for table in (METHODS, PARETO_METHODS))
    if is_pair(objective) and text in for_fronts:
        return [FrontFinder(name, text)]
    if is_pair(objective) and not _FUNCTION.fullmatch(text):
        raise InputError(
            f"method {name}: two objectives compare Pareto fronts, which come from "
            f"{', '.join(for_fronts)} or a Python function. Use a weighted sum for other methods."
        )
    if text in for_fronts and text not in ours:
        raise InputError(f"method {text} needs two objectives, such as makespan,tardiness.")
    is_file = os.path.isfile(folder / text)  # noqa: PTH113 (never raises)
    if text in ours:
        return [Builtin(name, text)]
    if text.lower().endswith((".csv", ".tsv")) and "{" not in text:
        return recorded(name, folder / text, objective)
    if match := _FUNCTION.fullmatch(text):
        return [Function.named(name, match[1], match[2], folder)]
    if text.endswith(".py") and is_file and not os.access(folder / text, os.X_OK):
        raise InputError(
            f'method {name}: name a function, as "{text}:FUNCTION", or run it as a program, as '
            f'"python {text} {{instance}}".'
        )
    if is_file or re.search(r"[\s/\\{]", text):
        return [Program.of(name, f'"{text}"' if is_file else text, folder)]
    raise unknown("method", text, ours)
