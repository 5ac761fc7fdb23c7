from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

import flowshop
from flowshop.heuristics.bounds.mixed.multipliers import Duals, Multipliers
from flowshop.heuristics.bounds.mixed.network import network_of
from flowshop.heuristics.bounds.mixed.root import RootBound
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import completions_of, measures_of
from flowshop.instances.schedules.timing import time_order
from support.bound_check import faults_of
from support.brute_force import all_schedules
from support.effort import seeds
from support.searches import run_of
from support.shops import FIELDS, mixed_shop, objectives_for, shop

FLOWS = ("permutation", "blocking", "no-wait", "no-idle")


def longest_paths(network, order):
    """By position: the completion, as the network has it."""
    events, ends = [0] * network.events, []
    for pair in pairwise([-1, *order]):
        arcs = [*zip(network.tails, network.heads, network.lengths[:, *pair], strict=True)]
        events = [max(events[t] + n for t, h, n in arcs if h == i) for i in range(network.events)]
        ends.append(events[network.completion])
    return [end + sum(events[event] for event in network.closing) for end in ends]


@pytest.mark.parametrize("flow", FLOWS)
def test_the_longest_paths_of_an_order_are_its_completions(flow):
    relaxed = {"missing", "attached", "after", *["machine-releases"] * (flow == "no-idle")}
    for seed in seeds(20):
        fields = [f for k, f in enumerate(FIELDS[flow]) if f not in relaxed and (seed + k) % 3]
        instance = shop(seed, 7, 1 + seed % 9, flow, fields, least=seed % 2)
        order = np.random.default_rng(seed).permutation(7).tolist()
        ends = completions_of(time_order(instance, order))
        network = network_of(instance, criteria(instance, "makespan")[0])
        assert longest_paths(network, order) == [ends[job] for job in order]


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.filterwarnings("error")
def test_any_weights_give_a_true_bound(flow, paired):
    for seed in seeds(8):
        instance, rng = (
            mixed_shop(seed, flow, 5, 1 + seed % 4, ["missing"]),
            np.random.default_rng(seed),
        )
        outcomes = {measures_of(schedule) for schedule in all_schedules(instance)}
        for criterion in criteria(instance, ",".join(objectives_for(instance))):
            if (network := network_of(instance, criterion, paired)) is None:
                assert criterion.name in ("max-tardiness", "tardy-jobs", "tardiness")
                continue
            arcs, _, jobs = network.lengths.shape
            shares = rng.choice([0, 0.2, 0.7, 5, -1, np.nan], (len(network.most), arcs))
            demands, prices = rng.uniform(0, 2) * network.most, rng.normal(0, 9, jobs)
            if seed % 2:
                demands[0], prices[0] = np.nan, rng.choice([np.nan, np.inf, -1e30])
            weights = Duals(shares, demands, prices)
            assert Multipliers(network, weights).bound() <= min(map(criterion.value, outcomes))


@pytest.mark.parametrize("first", range(0, 20 * len(seeds(10)), 20))
def test_root_bounds_and_trees_agree_with_enumeration_on_awkward_data(first):
    counts = Counter()
    faults = [
        f for seed in range(first, first + 20) for f in faults_of(seed, seed % 3 == 0, counts)
    ]
    assert faults == []
    assert counts["root bounds"] > 0


@pytest.mark.parametrize(
    ("flow", "objective", "optimum", "simpler_gap"),
    [  # The gaps of Wagner's LP, and of an assignment on a weighted mean of the machines.
        ("permutation", "flowtime", 14033, 0.044),
        ("blocking", "flowtime", 14953, 0.103),
        ("blocking", "makespan", 1374, 0.068),
        ("no-idle", "makespan", 1380, 0.022),
    ],
)
def test_on_ta001_the_bound_beats_the_simpler_relaxations(flow, objective, optimum, simpler_gap):
    instance = flowshop.read("ta001").replace(flow=flow)
    run = run_of(instance, criteria(instance, objective)[0], iterations=500)
    RootBound(run, 1).advance(run)
    assert (1 - simpler_gap) * optimum < run.incumbent.bound <= optimum


def test_a_cancelled_run_gets_no_step():
    instance = shop(0, 30, 5)
    run = run_of(instance, criteria(instance, "flowtime")[0])
    run.budget.cancel()
    (root := RootBound(run, 1)).advance(run)
    assert (root.steps, run.incumbent.bound) == (0, 0)


@pytest.mark.parametrize("method", ["auto", "bnb", "cp-sat"])
def test_methods_report_the_bound_on_a_line_beyond_their_proofs(method):
    options = {"objective": "flowtime", "iterations": 1000 if method == "auto" else 1, "threads": 1}
    result = flowshop.solve("ta031", method, **options)
    assert result.bound_by == "mixed paths"
    assert 0.96 * 64802 < result.bound <= 64802  # the best known
