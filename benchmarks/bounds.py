"""Proofs and proven gaps of `auto` on two threads, for the variants of Taillard's lines.

    python benchmarks/bounds.py proofs --data DIR [--machines 5 10] [--only NAME ...]
    python benchmarks/bounds.py gaps --data DIR
    python benchmarks/bounds.py tardiness --data DIR
    python benchmarks/bounds.py known --data DIR

proofs: the lines of 20 jobs, each for at most --seconds. gaps: the first three of each larger size,
for 10 s (10 minutes). tardiness: the root bound beside Wagner's LP, on Vallada's lines of 50 jobs.
known: a brief root bound on every instance at hand, beside its best-known value (5 minutes).
Due dates for Taillard's lines are drawn as by Vallada, Ruiz and Minella (2008), with T = 0.2 and
R = 0.6 if loose, and T = 0.6 and R = 0.2 if tight.
"""

import argparse
from collections import defaultdict
from itertools import chain, product
from pathlib import Path
from statistics import mean, median

import numpy as np
from harness import TAILLARD_SIZES, new_parser, print_head, print_row
from scipy.optimize import linprog
from scipy.sparse import bmat, eye, kron

import flowshop
from flowshop import Instance, Result
from flowshop.heuristics.bounds.mixed.root import RootBound
from flowshop.heuristics.runtime.budget import Budget
from flowshop.hybrid.solving.options import new_run
from flowshop.instances.problem.objective import criteria

VARIANTS = {
    "flowtime": ("permutation", "flowtime"),
    "no-idle makespan": ("no-idle", "makespan"),
    "SDST10 makespan": ("permutation", "makespan"),
    "blocking makespan": ("blocking", "makespan"),
    "blocking flowtime": ("blocking", "flowtime"),
    "no-idle flowtime": ("no-idle", "flowtime"),
    "no-wait flowtime": ("no-wait", "flowtime"),
    "loose tardiness": ("permutation", "tardiness"),
    "tight tardiness": ("permutation", "tardiness"),
    "SDST50 makespan": ("permutation", "makespan"),
    "SDST100 makespan": ("permutation", "makespan"),
    "SDST125 makespan": ("permutation", "makespan"),
    "SDST50 flowtime": ("permutation", "flowtime"),
}
FLOWS = ("permutation", "blocking", "no-wait")
LARGER = (50, 5), (50, 20), (100, 20), (500, 20)
GAPS = {
    "flowtime": 4,
    "SDST50 makespan": 3,
    "blocking makespan": 4,
    "blocking flowtime": 3,
    "no-idle makespan": 4,
}
"""How many of the larger sizes each variant has."""
DUE_DATES = {"loose": (0.2, 0.6), "tight": (0.6, 0.2)}


def instance_of(variant: str, number: int, data: Path) -> Instance:
    kind, name = variant.split()[0], f"ta{number:03}"
    instance = flowshop.read(data / "sdst" / f"{kind}_{name}.txt" if "SDST" in kind else name)
    if kind in DUE_DATES:
        (tardy, spread), span = DUE_DATES[kind], flowshop.evaluate(instance, range(20)).bound
        shares = np.random.default_rng(number).uniform(-spread / 2, spread / 2, 20) + 1 - tardy
        instance = Instance.from_times(instance.times, due=(span * shares).astype(int), name=name)
    return instance.replace(flow=VARIANTS[variant][0])


def results(variant: str, size: tuple[int, int], options: argparse.Namespace) -> list[Result]:
    objective, first, found = VARIANTS[variant][1], TAILLARD_SIZES[size], []
    for number in range(first, first + options.sample):
        instance = instance_of(variant, number, options.data)
        found.append(
            flowshop.solve(instance, objective=objective, time_limit=options.seconds, threads=2)
        )
        known = flowshop.best_known(instance, objective)
        if known is not None and found[-1].bound > known.upper:
            print(
                f"{instance}: the bound {found[-1].bound} is above the best known, {known.upper}."
            )
        if options.each:
            print(variant, repr(found[-1]), known and known.upper, flush=True)
    return found


def proofs(options: argparse.Namespace) -> None:
    print_head("Variant", "Size", "Proven", "Median s", "Longest s", "Worst gap, %")
    for machines in options.machines:
        for variant in options.only or VARIANTS:
            found = results(variant, (options.jobs, machines), options)
            proven, seconds = sum(r.status == "optimal" for r in found), [r.seconds for r in found]
            share, worst = f"{proven} of {len(found)}", 100 * max(r.gap for r in found)
            print_row(
                variant, (options.jobs, machines), share, median(seconds), max(seconds), worst
            )


def gaps(options: argparse.Namespace) -> None:
    print_head("Proven gap, %", *(" × ".join(map(str, size)) for size in LARGER))
    for variant in options.only or GAPS:
        cells = (results(variant, size, options) for size in LARGER[: GAPS[variant]])
        print_row(variant, *(100 * mean(result.gap for result in cell) for cell in cells))


def wagner_lp(instance: Instance) -> float:
    """The columns are jobs by position, completions by position and machine, and tardiness."""
    times, (n, m) = instance.times, instance.times.shape
    work, due, last = (
        kron(eye(n), times.T),
        [[job.due for job in instance.jobs]],
        eye(m).tocsr()[-1],
    )
    rows = bmat([
        [work, kron(eye(n), eye(m, k=-1) - eye(m)), None],
        [work, kron(eye(n, k=-1) - eye(n), eye(m)), None],
        [-kron(eye(n), due), kron(eye(n), last), -eye(n)],
    ])  # fmt: skip
    each = bmat([[kron(eye(n), np.ones((1, n)))], [kron(np.ones((1, n)), eye(n))]]).tocsr()
    each.resize(2 * n, rows.shape[1])
    costs = np.repeat([0, 1], [n * n + n * m, n])
    solved = linprog(costs, rows, np.zeros(rows.shape[0]), each, np.ones(2 * n), method="highs-ipm")
    return float(solved.fun)


def tardiness(options: argparse.Namespace) -> None:
    print_head("Instance", "Value", "Bound", "Wagner's LP")
    for path in sorted((options.data / "tardiness").glob("I_*_50_[135]0_*.txt")):
        instance = flowshop.read(path)
        result = flowshop.solve(
            instance, objective="tardiness", time_limit=options.seconds, threads=2
        )
        print_row(instance.name, result.value, result.bound, wagner_lp(instance))


def known(options: argparse.Namespace) -> None:
    files = [
        path
        for name in ("sdst", "tardiness", "vrf")
        for path in (options.data / name).glob("*.txt")
    ]
    instances = chain(flowshop.read_all("ta001..ta120"), map(flowshop.read, sorted(files)))
    shares = defaultdict(list)
    for given, flow, objective in product(instances, FLOWS, ("makespan", "flowtime", "tardiness")):
        if objective == "tardiness" and "due dates" not in given.features:
            continue
        instance = given.replace(flow=flow)
        if (record := flowshop.best_known(instance, objective)) is not None:
            run = new_run(
                instance, criteria(instance, objective)[0], Budget(iterations=100), "root"
            )
            RootBound(run, 0.5).advance(run)
            shares[flow, objective].append((run.incumbent.bound + 1) / (record.upper + 1))
    print_head("Flow", "Objective", "Instances", "Above the best known", "Mean gap, %")
    for problem, own in shares.items():
        print_row(*problem, len(own), sum(share > 1 for share in own), 100 * (1 - mean(own)))


def main() -> None:
    parts = {part.__name__: part for part in (proofs, gaps, tardiness, known)}
    parser = new_parser(__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--data", type=Path, required=True, help="the folder of public instances")
    parser.add_argument("--only", nargs="+", choices=VARIANTS, metavar="NAME", help="variants")
    parser.add_argument("--jobs", type=int, default=20, help="for proofs")
    parser.add_argument("--machines", nargs="+", type=int, default=[5], help="for proofs")
    parser.add_argument("--sample", type=int, help="instances of a size: 10 for proofs, else 3")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--each", action="store_true", help="print each result too")
    options = parser.parse_args()
    options.sample = options.sample or (10 if options.part == "proofs" else 3)
    parts[options.part](options)


if __name__ == "__main__":
    main()
