import pytest

import flowshop
from flowshop import InputError, Instance, Job, Machine, Stage
from flowshop.heuristics.runtime.run import Cap
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import measures_of
from flowshop.models.enumeration.method import enumerate_all
from support.brute_force import all_schedules
from support.shops import shop
from support.solvers import new_run


def test_enumeration_honours_a_cap():
    instance = shop(2, 5, 3)
    least, then = min(
        (measures_of(s).makespan, measures_of(s).flowtime) for s in all_schedules(instance)
    )
    cap = Cap(criteria(instance, "makespan")[0], least)
    enumerate_all(run := new_run(instance, "flowtime", (cap,)))
    assert (run.incumbent.value, run.incumbent.bound) == (then, then)


def test_a_walk_that_is_cut_short_claims_no_proof():
    instance = shop(1, 8, 5)
    whole = flowshop.solve(instance, "enumerate", objective="flowtime", time_limit=600)
    short = flowshop.solve(instance, "enumerate", objective="flowtime", iterations=20)
    assert short.status == "feasible"
    assert short.bound <= whole.value < short.value


def test_a_hopeless_enumeration_is_refused():
    with pytest.raises(InputError, match=r"10\^18 schedules.*cp-sat"):
        flowshop.solve("ta001", "enumerate")


def test_a_long_chain_of_jobs_is_not_hopeless():
    jobs = [Job(after=[job - 1] if job else []) for job in range(30)]
    enumerate_all(run := new_run(Instance([Stage([Machine([2] * 30)])], jobs)))
    assert (run.incumbent.value, run.incumbent.bound) == (60, 60)
