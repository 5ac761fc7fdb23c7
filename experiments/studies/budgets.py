"""Limits as papers write them, such as ``n*m/2*30 ms``. Nothing in a formula is ever executed."""

import ast
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

from flowshop.hybrid.solving.options import DEFAULT_SECONDS
from flowshop.instances.errors import InputError, shown
from flowshop.instances.problem.decimals import is_list
from flowshop.instances.problem.instance import Instance

Limit = float | str

_UNITS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
_UNIT = re.compile(r"(.*?[^a-zA-Z_])\s*(ms|s|min|h)", re.S)
_SIGNS = str.maketrans({"×": "*", "·": "*", "−": "-", "÷": "/", "^": "**"})
_Function = Callable[..., float]
_OPERATORS: dict[type, _Function] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, _Function] = {"min": min, "max": max, "sqrt": math.sqrt, "log": math.log}
_LONGEST, _LARGEST = 200, 1e15
_GRAMMAR = (
    "Use numbers, n (jobs), m (stages), M (all machines), + - * / ^ ( ), min, max, sqrt and log."
)


@dataclass(frozen=True)
class RunLimits:
    """A time limit and an iteration limit as they were written. Either may be absent."""

    time: str | None
    iterations: str | None

    def __str__(self) -> str:
        unit = "" if self.time is None or _UNIT.fullmatch(self.time) else " s"
        time = self.time and self.time + unit
        return ", ".join(filter(None, [time, self.iterations and f"{self.iterations} iterations"]))

    def on(self, instance: Instance) -> tuple[float | None, int | None]:
        """The seconds and the iterations for one instance."""
        sizes = {"n": instance.num_jobs, "m": instance.num_stages, "M": instance.num_machines}
        seconds = None if self.time is None else _seconds(self.time, sizes)
        if self.iterations is None:
            return seconds, None
        return seconds, round(_value(self.iterations, sizes, "iterations"))


def all_limits(time_limit: Any, iterations: Any) -> list[RunLimits]:
    """Each pairing of the two, which may be lists. Without either, the default of `solve`."""
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_SECONDS
    pairs = product(_texts(time_limit, "time limit"), _texts(iterations, "iterations"))
    return [RunLimits(*pair) for pair in dict.fromkeys(pairs)]


def _texts(given: Any, what: str) -> list[str | None]:
    if given is None:
        return [None]
    limits = given if is_list(given) else [given]
    if len(limits) == 0:
        raise InputError(f"{what}: the list is empty.")
    return [" ".join(str(limit).split()).removesuffix(".0") for limit in limits]


def _seconds(text: str, sizes: dict[str, int]) -> float:
    if match := _UNIT.fullmatch(text):
        return _value(match[1], sizes, "time limit") * _UNITS[match[2]]
    seconds = _value(text, sizes, "time limit")
    if re.search("[nmM]", text):
        raise InputError(f'time limit: a formula needs a unit. Write "{text} ms" or "{text} s".')
    return seconds


def _value(formula: str, sizes: dict[str, int], what: str) -> float:
    try:
        if len(formula) > _LONGEST:
            raise SyntaxError
        value = _evaluate(ast.parse(formula.translate(_SIGNS).strip(), mode="eval").body, sizes)
    except (SyntaxError, TypeError):
        raise InputError(f"{what}: cannot read {shown(formula)}. {_GRAMMAR}") from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not 0 <= value <= _LARGEST:
        size = f" for n = {sizes['n']}, m = {sizes['m']}" if re.search("[nmM]", formula) else ""
        raise InputError(f"{what}: {shown(formula)} is not a number from 0 to 10^15{size}.")
    return value


def _evaluate(node: ast.expr, sizes: dict[str, int]) -> float:
    match node:
        case ast.Constant(value=int(number) | float(number)) if not isinstance(number, bool):
            return float(number)
        case ast.Name(id=name) if name in sizes:
            return float(sizes[name])
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_evaluate(operand, sizes)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_evaluate(left, sizes), _evaluate(right, sizes))
        case ast.Call(ast.Name(id=name), arguments, []) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(_evaluate(argument, sizes) for argument in arguments))
    raise SyntaxError
