import pytest

import flowshop
from flowshop import Instance, Job, Machine, Operation, Schedule, Stage
from flowshop.instances.problem.instance import scaled_of

TIMES = [[2, 3], [1, 1]]


def faults(instance, *machines):
    """Each machine is a list of (job, start), and operations last as long as they should."""
    operations = [
        Operation(job, scaled_of(instance).stage_of[k], k, start, start + instance.times[job, k])
        for k, queue in enumerate(machines)
        for job, start in queue
    ]
    return flowshop.check(instance, Schedule(instance, operations))


def test_a_schedule_with_needless_waiting_is_feasible():
    assert faults(Instance.from_times(TIMES), [(0, 1), (1, 5)], [(0, 4.5), (1, 9)]) == []


@pytest.mark.parametrize(
    ("fields", "first", "second", "message"),
    [
        ({}, [(0, 0), (1, 1)], [(0, 2), (1, 5)], '"M1" at 1, before job "1" leaves it at 2'),
        ({}, [(0, 0), (1, 2)], [(0, 1), (1, 5)], "before it arrives from its previous stage at 2"),
        ({}, [(0, -1), (1, 2)], [(0, 2), (1, 5)], "before its release at 0"),
        ({}, [(0, 0), (1, 2)], [(0, 1.999999), (1, 5)], "at 1.999999, before it arrives"),
        ({}, [(0, 0)], [(0, 2), (1, 5)], 'job "2" has no operations at stage "S1"'),
        ({}, [(0, 0), (1, 2), (1, 3)], [(0, 2), (1, 5)], 'job "2" has 2 operations'),
        ({}, [(0, 0), (1, 2)], [(1, 3), (0, 4)], "needs one job order for all machines"),
        ({"release": [0, 3]}, [(0, 0), (1, 2)], [(0, 2), (1, 5)], "before its release at 3"),
        ({"flow": "blocking"}, [(0, 0), (1, 2)], [(0, 3), (1, 6)], 'job "1" leaves it at 3'),
        ({"flow": "no-wait"}, [(0, 0), (1, 2)], [(0, 2), (1, 5)], 'job "2" waits from 3 to 5'),
        ({"flow": "no-idle"}, [(0, 0), (1, 2)], [(0, 2), (1, 6)], "is idle from 5 to 6"),
        ({"setups": [[[1, 0], [0, 0]], None]}, [(0, 0), (1, 2)], [(0, 2), (1, 5)], "setup of 1"),
        ({"setups": [None, [[0, 2], [9, 9]]]}, [(0, 0), (1, 2)], [(0, 2), (1, 6)], "setup of 2"),
    ],
)  # fmt: skip
def test_each_broken_rule_is_named(fields, first, second, message):
    assert message in faults(Instance.from_times(TIMES, **fields), first, second)[0]


def test_jobs_may_pass_in_free_flow():
    assert faults(Instance.from_times(TIMES, flow="free"), [(0, 0), (1, 2)], [(1, 3), (0, 4)]) == []


def test_a_wrong_duration_and_an_ineligible_machine_are_named():
    instance = Instance([Stage([Machine([2]), Machine([None])])])
    short, misplaced = ([Operation(0, 0, machine, 0, 1)] for machine in (0, 1))
    assert "processing time is 2" in flowshop.check(instance, Schedule(instance, short))[0]
    assert "not eligible" in flowshop.check(instance, Schedule(instance, misplaced))[0]


@pytest.mark.parametrize(
    ("jobs", "first", "second", "message"),
    [
        (None, {"release": 1}, {}, "the machine's release at 1"),
        (None, {"lags": [1, 0]}, {}, "previous stage at 3"),
        (None, {}, {"setups": [[1, 0], [0, 0]], "anticipatory": False}, "can be done at 3"),
        ([Job(), Job(after=[0])], {}, {}, "which it must come after, is complete at 5"),
    ],
)  # fmt: skip
def test_the_rules_of_hybrid_lines_are_checked(jobs, first, second, message):
    stages = [Stage([Machine([2, 1], **first)]), Stage([Machine([3, 1], **second)])]
    (found,) = faults(Instance(stages, jobs), [(0, 0), (1, 2)], [(0, 2), (1, 5)])
    assert message in found


def test_pairwise_orders_that_form_a_cycle_are_no_permutation():
    instance = Instance.from_times([[1, None, 1], [1, 1, None], [None, 1, 1]])
    machines = [(0, 0), (1, 1)], [(1, 2), (2, 3)], [(2, 4), (0, 5)]
    assert "one job order" in faults(instance, *machines)[0]
    assert faults(instance.replace(flow="free"), *machines) == []


@pytest.mark.parametrize("times", [[[2, 4], [1, 1]], [[2, 3.5], [1, 1]], [[0.2, 0.3], [0.1, 0.1]]])
def test_a_result_is_checked_against_the_instance_that_is_given(times):
    result = flowshop.evaluate(Instance.from_times(TIMES), [0, 1])
    for subject in (result, result.schedule):
        assert flowshop.check(Instance.from_times(TIMES), subject) == []
        assert "its processing time is" in flowshop.check(Instance.from_times(times), subject)[0]


def test_a_result_follows_its_jobs_by_name():
    def line(*jobs):
        return Instance([Stage([Machine([time for _, time in jobs])])], [Job(n) for n, _ in jobs])

    result = flowshop.evaluate(line(("A", 1), ("B", 5)), ["A", "B"])
    assert flowshop.check(line(("B", 5), ("A", 1)), result) == []
