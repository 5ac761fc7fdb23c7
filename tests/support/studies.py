"""A tiny instance worked by hand, and studies with given deviations."""

import flowshop
from flowshop.experiments.studies.rows import Row

TINY = flowshop.Instance.from_times([[5, 1], [1, 4], [3, 3]], name="tiny")
"""Johnson's order 2, 3, 1 takes 10, which is the first machine's 9 and the shortest tail. The
order 1, 2, 3 takes 13."""


def row(instance, method, deviation, **fields):
    defaults = {
        "size": "5×2",
        "jobs": 5,
        "stages": 2,
        "machines": 2,
        "parameters": {},
        "seed": 0,
        "budget": "1 s",
        "status": "ok",
        "message": "",
        "seconds": 1.0,
        "solution": None,
        "reference": 100,
        "reference_kind": "optimal",
        "reference_source": "by hand",
        "value": None if deviation is None else 100 + deviation,
        "history": (),
    }
    return Row(instance=str(instance), method=method, deviation=deviation, **defaults | fields)


def study(rows=(), **deviations):
    """Besides `rows`, each named method has one deviation for each instance."""
    listed = [row(at, name, d) for name, own in deviations.items() for at, d in enumerate(own)]
    return flowshop.Study([*rows, *listed], "makespan")
