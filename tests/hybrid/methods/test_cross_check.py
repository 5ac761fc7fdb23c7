"""A sample of `support.cross_check`, and that it can fail."""

import flowshop
from flowshop.heuristics.runtime.run import Run
from support import cross_check
from support.corners import Problem, corner
from support.cross_check import EVERYTHING, CrossCheck
from support.effort import seeds
from support.shops import shop


def swept(names, problems, wide):
    sweep = CrossCheck(most_heuristics=4)
    for seed in problems:
        sweep.check(corner(seed, most_jobs=5, wide=wide), names, seed)
    return sweep


def test_all_methods_agree_and_the_exact_ones_prove():
    # Times that need wider lanes would take minutes to compile for.
    sweep = swept(set(EVERYTHING) - {"beam", "pareto"}, seeds(20), wide=False)
    assert sweep.faults + sweep.unproven == []


def test_bounds_and_enumeration_hold_up_to_the_largest_times():
    sweep = swept({"bounds", "enumerate"}, seeds(150), wide=True)
    assert sweep.faults + sweep.unproven == []


def test_a_bound_that_is_one_too_high_is_noticed(monkeypatch):
    bound = cross_check.lower_bound
    monkeypatch.setattr(cross_check, "lower_bound", lambda *problem: bound(*problem) + 1)
    (sweep := CrossCheck()).check(Problem(shop(0, stages=2), "makespan"), {"bounds"})
    assert "the lower bound on makespan is above" in " ".join(sweep.faults)


def test_a_false_proof_is_noticed(monkeypatch):
    offer = Run.offer
    monkeypatch.setattr(
        Run, "offer", lambda run, found: (offer(run, found), run.prove(run.incumbent.value))
    )
    (sweep := CrossCheck()).check(Problem(shop(0, stages=4), "flowtime"), {"palmer"})
    assert "palmer calls" in " ".join(sweep.faults)


def test_a_start_between_two_ticks_misleads_no_proof():
    instance = shop(4, 5, 3)
    best = flowshop.solve(instance, "enumerate", objective="flowtime")
    late = [o._replace(start=o.start + 0.1, end=o.end + 0.1) for o in best.schedule.operations]
    for method in ("enumerate", "bnb", "cp-sat", "auto"):
        start = flowshop.Schedule(instance, late)
        result = flowshop.solve(instance, method, objective="flowtime", warm_start=start)
        assert (result.value, result.status) == (best.value, "optimal"), method
