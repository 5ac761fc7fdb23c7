"""Job orders and values in the text that a program printed or a table holds."""

import math
import re
from collections.abc import Sequence

from flowshop.experiments.trials.trial import Fault
from flowshop.instances.errors import shown
from flowshop.instances.problem.instance import Instance, names_of


def words(text: str) -> list[str]:
    return re.findall(r"[^\s,;\[\](){}\"']+", text)


def order_in(listed: Sequence[str], instance: Instance, by_name: bool) -> list[int | str]:
    """Jobs by name, or by their place in the instance: from 0 if there is a 0, else from 1."""
    if by_name and set(listed) <= set(names_of(instance).jobs):
        return list(listed)
    for word in listed:
        if not re.fullmatch(r"\d{1,9}", word):
            if by_name:
                return list(listed)
            raise Fault("infeasible", f"order: {shown(word)} is not a job's number.")
    numbers = [int(word) for word in listed]
    first = 0 if 0 in numbers else 1
    last = instance.num_jobs - 1 + first
    if max(numbers, default=0) > last:
        raise Fault("infeasible", f"order: job {max(numbers)} is not within {first} to {last}.")
    return [number - first for number in numbers]


def value_in(text: str) -> float | None:
    """A finite number, as an `int` if it is whole."""
    try:
        value = float(text)
    except ValueError:
        return None
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() else value
