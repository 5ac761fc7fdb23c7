import pytest

import flowshop
from flowshop.instances.schedules.schedule import measures_of
from flowshop.instances.schedules.timing import time_order
from support.effort import seeds
from support.shops import shop


def inserted_in_turn(instance, jobs):
    """The second phase of NEH for the makespan, with each candidate timed in full."""
    order = []
    for job in jobs:
        options = [[*order[:at], job, *order[at:]] for at in range(len(order) + 1)]
        order = min(options, key=lambda option: measures_of(time_order(instance, option)).makespan)
    return order


@pytest.mark.parametrize(("name", "makespan"), [("ta001", 1286), ("ta021", 2410)])
def test_neh_gives_the_published_makespan(name, makespan):
    assert flowshop.solve(name, "neh").value == makespan


@pytest.mark.parametrize(("method", "sign"), [("neh-rmb", -1), ("neh-edd", 1)])
def test_with_setups_the_jobs_are_inserted_by_total_time(method, sign):
    for seed in seeds(3):
        instance = shop(seed, 9, 3, fields=["setups"])
        jobs = sorted(range(9), key=lambda job: sign * instance.times[job].sum())
        assert flowshop.solve(instance, method).sequence == inserted_in_turn(instance, jobs)


def test_neh_edd_inserts_the_jobs_by_due_date():
    instance = shop(0, 9, 3)
    dues = [50, 10, 90, 30, 70, 20, 80, 40, 60]
    instance = flowshop.Instance(instance.stages, [flowshop.Job(due=due) for due in dues])
    expected = inserted_in_turn(instance, [1, 5, 3, 7, 0, 8, 4, 6, 2])
    assert flowshop.solve(instance, "neh-edd").sequence == expected
