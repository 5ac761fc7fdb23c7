"""`tardy-jobs` and `setup-time` in every flow, against a count over all schedules."""

from functools import cache
from itertools import pairwise, product

import pytest

import flowshop
from flowshop import Instance, Job, Machine, Stage
from support.brute_force import all_schedules
from support.effort import seeds
from support.fronts import undominated
from support.shops import FIELDS, shop


def counted(schedule):
    """Both measures from the public parts alone."""
    jobs, machines = schedule.instance.jobs, schedule.instance.machines
    ends = zip(jobs, schedule.completions, strict=True)
    tardy, setups = sum(job.weight for job, end in ends if job.due is not None and end > job.due), 0
    for index, machine in enumerate(machines):
        queue = [operation.job for operation in schedule.operations if operation.machine == index]
        if machine.setups is not None:
            setups += sum(machine.setups[a][b] for a, b in pairwise(queue[:1] + queue))
    return {"tardy-jobs": tardy, "setup-time": setups, "makespan": max(schedule.completions)}


@cache
def problem(seed, flow):
    optional = [f for f in FIELDS[flow] if f not in ("due", "setups")]
    fields = [f for f in FIELDS[flow] if f not in optional or seed >> optional.index(f) % 3 & 1]
    jobs, stages = (6, 3) if flow != "free" else (3, 2) if "parallel" in fields else (4, 2)
    instance = shop(seed, jobs, stages, flow, fields, *((0, 4) if seed % 3 == 2 else (1, 20)))
    names = ["tardy-jobs"] if flow == "no-idle" else ["tardy-jobs", "setup-time"]
    return instance, names, [counted(schedule) for schedule in all_schedules(instance)]


def test_a_job_that_ends_on_its_due_date_is_on_time_and_first_setups_count():
    machine = Machine([2, 3, 1.5], setups=[[1, 4, 9], [9, 9, 0.5], [9, 9, 9]])
    jobs = [Job(due=3), Job(due=9.5, weight=2.5), Job(weight=7)]
    result = flowshop.evaluate(Instance([Stage([machine])], jobs), [0, 1, 2])
    assert (result.objectives["tardy-jobs"], result.objectives["setup-time"]) == (2.5, 5.5)


@pytest.mark.parametrize(("name", "lack"), [("tardy-jobs", "due dates"), ("setup-time", "setups")])
def test_a_measure_that_is_always_zero_is_refused(name, lack):
    with pytest.raises(flowshop.InputError, match=f"no {lack}, so {name} would be 0"):
        flowshop.solve("ta001", objective=name)


@pytest.mark.parametrize(
    ("method", "flow"),
    [p for p in product(["enumerate", "bnb", "auto", "search"], FIELDS) if p != ("bnb", "free")],
)
def test_the_optimum_is_found_and_an_exact_method_proves_it(method, flow):
    for seed in seeds(8):
        instance, names, outcomes = problem(seed, flow)
        limit = {"iterations": 300} if method == "search" else {"time_limit": 600}
        for name in names:
            result = flowshop.solve(instance, method, objective=name, threads=1, **limit)
            assert result.value == counted(result.schedule)[name]
            assert result.bound <= min(outcome[name] for outcome in outcomes) == result.value
            assert result.status == "optimal" or method == "search"


@pytest.mark.parametrize("flow", FIELDS)
def test_priorities_and_fronts_agree_with_enumeration(flow):
    for seed in seeds(4):
        instance, names, outcomes = problem(seed, flow)
        pair = [*names, "makespan"][seed % len(names) :][:2]
        values = {tuple(outcome[name] for name in pair) for outcome in outcomes}
        result = flowshop.solve(instance, objective=",".join(pair), time_limit=600)
        assert (result.status, *(level.value for level in result.levels)) == (
            "optimal",
            *min(values),
        )
        front = flowshop.pareto(instance, objectives=pair, time_limit=600)
        assert (front.status, front.values) == ("optimal", undominated(values))
