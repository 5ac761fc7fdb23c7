"""Fit the coefficients of the beams' guides by CMA-ES. It needs the extra "tuning".

A candidate's cost is the mean logarithm of the values that a beam of fixed width reaches on
generated instances, so a fit repeats exactly. No public benchmark takes part. The report is on
other generated instances, in per cent above the values that the present coefficients reach.

A coefficient of 0 stays 0: give it a small value to bring it in. To adopt a fit, write it to
heuristics/trees/coefficients.csv.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cma
import numpy as np
from harness import new_parser, print_head, print_row
from numpy.typing import NDArray

import flowshop
from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.trees.beam import sweep
from flowshop.heuristics.trees.coefficients import COEFFICIENTS, ROWS
from flowshop.heuristics.trees.selection import nodes_to_beam
from flowshop.hybrid.solving.options import new_run
from flowshop.instances.problem.objective import criteria

Reals = NDArray[np.float64]


class Variant(NamedTuple):
    """The instances that a guide is fitted on, by the arguments of `generate`."""

    objective: str
    flow: str = "permutation"
    setups: tuple[str, ...] = ()
    machines: tuple[int, ...] = (5, 10, 20)


_SETUPS = ("1..9", "1..49", "1..99", "1..124")
"""The four ranges of Ruiz, Maroto and Alcaraz (2005)."""
VARIANTS = {
    "makespan": Variant("makespan", machines=(20, 40, 60)),
    "flowtime": Variant("flowtime"),
    "blocking-flowtime": Variant("flowtime", "blocking"),
    "setups-flowtime": Variant("flowtime", setups=_SETUPS),
    "blocking-makespan": Variant("makespan", "blocking"),
    "setups-makespan": Variant("makespan", setups=_SETUPS),
}


class Sample:
    """Generated instances, on which a guide's coefficients can be tried."""

    def __init__(self, guide: str, jobs: Sequence[int], count: int, seed: int, width: int) -> None:
        objective, flow, setups, machines = VARIANTS[guide]
        design, levels = ("sdst50", {"setups": setups}) if setups else ("taillard", {})
        self._guide, self._width, self._problems = guide, width, []
        for instance in flowshop.generate(
            design, count=count, seed=seed, flow=flow, jobs=jobs, machines=machines, **levels
        ):
            (criterion,) = criteria(instance, objective)
            self._problems.append(
                (instance, criterion, nodes_to_beam(new_run(instance, criterion, Budget(), "beam")))
            )

    def costs(self, coefficients: Reals) -> Reals:
        """By instance: 100 · log(value), so that a difference is in per cent."""
        live = COEFFICIENTS[self._guide]  # Each pass reads this very array.
        present, values = live.copy(), []
        live[:] = coefficients
        try:
            for seed, (instance, criterion, nodes) in enumerate(self._problems):
                run = new_run(instance, criterion, Budget(), "beam")
                for _ in range(1 + nodes.ratchets):  # Only a second pass has a cutoff to go by.
                    sweep(run, nodes, self._width, seed)
                values.append(run.incumbent.value)
        finally:
            live[:] = present
        return 100 * np.log(values)


def moved(guide: str, steps: Reals) -> Reals:
    """The present coefficients after a step in each that is not 0, to the digits that are kept."""
    present = COEFFICIENTS[guide]
    change = np.zeros_like(present)
    change[present != 0] = steps
    result = present + change
    if guide == "makespan":  # Its a are factors, which must stay positive.
        result[:, 0] = present[:, 0] * np.exp(change[:, 0])
    return np.vectorize(lambda number: float(f"{number:.4g}"))(result)


def tune(guide: str, options: argparse.Namespace) -> Reals:
    """The fitted coefficients: the mean of the last generation, which noise sways least."""
    training, held_out = (
        Sample(guide, options.jobs, options.instances, 2 * options.seed + part, options.width)
        for part in range(2)
    )
    rng = np.random.default_rng(options.seed)
    start = rng.normal(0, options.perturb, np.count_nonzero(COEFFICIENTS[guide]))
    settings = {"seed": options.seed + 1, "verbose": -9, "maxiter": options.generations}
    strategy = cma.CMAEvolutionStrategy(start, options.step, settings)
    while not strategy.stop():
        candidates = strategy.ask()
        strategy.tell(candidates, [training.costs(moved(guide, x)).mean() for x in candidates])
    fitted = moved(guide, strategy.mean)
    cells = []
    for sample in (training, held_out):
        present = sample.costs(COEFFICIENTS[guide])
        for coefficients in (moved(guide, start), fitted):
            above = sample.costs(coefficients) - present
            cells.append(f"{above.mean():+.2f} ± {above.std(ddof=1) / len(above) ** 0.5:.2f}")
    print_row(guide, *cells)
    return fitted


def as_csv(coefficients: dict[str, Reals]) -> str:
    rows = {guide: iter(table) for guide, table in coefficients.items()}
    lines = (
        ",".join([guide, parameter, *(f"{number:g}" for number in next(rows[guide]))])
        for guide, parameter, *_ in ROWS
    )
    return "\n".join(["guide,parameter,a,b,c", *lines, ""])


def main(arguments: Sequence[str] | None = None) -> None:
    parser = new_parser(__doc__)
    parser.add_argument("guides", nargs="+", choices=VARIANTS)
    parser.add_argument("--jobs", type=int, nargs="+", default=[50, 100, 200, 300])
    parser.add_argument("--instances", type=int, default=96, help="to train on, and to hold out")
    parser.add_argument("--width", type=int, default=32)
    parser.add_argument("--generations", type=int, default=200)
    parser.add_argument("--step", type=float, default=0.1, help="CMA-ES's first step size")
    parser.add_argument("--perturb", type=float, default=0, help="start so far off, at random")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--output", type=Path, help="write the coefficients of all guides there")
    options = parser.parse_args(arguments)
    print_head("Guide", "Training: start", "fitted", "Held out: start", "fitted")
    fitted = dict(COEFFICIENTS)
    for guide in options.guides:
        fitted[guide] = tune(guide, options)
        if options.output:
            options.output.write_text(as_csv(fitted))


if __name__ == "__main__":
    main()
