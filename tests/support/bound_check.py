"""The bounds from mixed paths and the trees that use them, against enumeration.

    cd tests && python -m support.bound_check --problems 100000

The problems are those of `corners`. Each has its root bounds checked, and its tree with dominance.
Every tenth has tables of subsets too, and of the others, half grow at both ends if they can.
"""

import argparse
import math
from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

from flowshop.heuristics.bounds.mixed.ascent import Ascent
from flowshop.heuristics.bounds.mixed.multipliers import Multipliers
from flowshop.heuristics.bounds.mixed.network import network_of
from flowshop.heuristics.runtime.run import Cap
from flowshop.heuristics.trees.both_ends import setups, tardiness
from flowshop.heuristics.trees.prefixes import tables
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import measures_of
from flowshop.models.branching.bnb import bnb
from flowshop.models.enumeration.method import enumerate_all
from support.corners import corner
from support.searches import run_of


@contextmanager
def with_tables_at_once():
    """Two for each criterion, before the first node."""
    at_once = patch.multiple(tables, _FIRST_DUE=0, _DUE_BY_SET=0, MOST_EACH=2, _NODE_STEPS=20)
    with at_once, at_both_ends(False):
        yield


@contextmanager
def at_both_ends(wanted):
    """Whatever the setups and due dates are."""
    limit = math.inf if wanted else -math.inf
    with patch.object(setups, "_SHORT", limit), patch.object(tardiness, "_LOOSE", -limit):
        yield


def faults_of(seed, with_tables, counts):
    """A later priority is capped at the best values of those before it."""
    instance, objective = corner(seed, 7)
    caps = ()
    for criterion in criteria(instance, objective) if instance.flow != "free" else ():
        enumerate_all(exact := run_of(instance, criterion, caps))
        least = exact.incumbent.value
        assert least == criterion.value(measures_of(exact.incumbent.schedule))
        for paired in (True, False):
            if (network := network_of(instance, criterion, paired)) is not None:
                ascent = Ascent(network)
                ascent.advance(1 + seed % 7 * 30)
                bound = Multipliers(network, ascent.weights).bound()
                counts.update({"root bounds": 1, "of them tight": bound == least})
                if bound > least:
                    yield f"{instance}, {criterion.name}: the root bound {bound} is above {least}"
        with with_tables_at_once() if with_tables else at_both_ends(seed % 2):
            bnb(tree := run_of(instance, criterion, caps))
        counts.update({"trees": 1, "with tables": bool(tree.tables)})
        if not tree.incumbent.value == tree.incumbent.bound == least:
            yield f"{instance}, {criterion.name}: bnb proves {tree.incumbent.bound}, not {least}"
        caps = (*caps, Cap(criterion, least))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--problems", type=int, default=1000, help="how many, without free flow")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first problem")
    given, counts = parser.parse_args(), Counter()
    try:
        for seed in range(given.first, given.first + given.problems * 5 // 4):
            for fault in faults_of(seed, seed // 5 % 10 == 0, counts):
                counts["faults"] += 1
                print(fault, flush=True)
    finally:
        print(f"Up to seed {seed}: {dict(counts)}")
    raise SystemExit(counts["faults"] > 0)


if __name__ == "__main__":
    main()
