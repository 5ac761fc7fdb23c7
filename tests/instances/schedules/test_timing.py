import pytest

import flowshop
from flowshop import Instance, Job, Machine, Schedule, Stage
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.schedules.orders import respecting
from flowshop.instances.schedules.schedule import queues_of
from flowshop.instances.schedules.timing import time_order
from support.brute_force import optimum
from support.cases import case
from support.effort import seeds
from support.shops import mixed_shop

TIMES = [[1, 5, 1], [1, 1, 1], [4, 1, 3]]


def starts(instance):
    """By machine, for the jobs in their own order."""
    schedule = time_order(instance, range(instance.num_jobs))
    return [list(queue.starts) for queue in queues_of(schedule)]


@pytest.mark.parametrize(
    ("flow", "by_hand"),
    [
        ("permutation", [[0, 1, 2], [1, 6, 7], [6, 7, 8]]),
        ("blocking", [[0, 1, 6], [1, 6, 10], [6, 7, 11]]),
        ("no-wait", [[0, 5, 6], [1, 6, 10], [6, 7, 11]]),
    ],
)
def test_each_flow_is_timed_as_by_hand(flow, by_hand):
    assert starts(Instance.from_times(TIMES, flow=flow)) == by_hand


def test_without_idling_a_machine_starts_late_enough_for_its_last_job():
    assert starts(Instance.from_times([[1, 1], [5, 1]], flow="no-idle")) == [[0, 1], [5, 6]]


@pytest.mark.parametrize(("anticipatory", "by_hand"), [(True, [4, 14]), (False, [7, 17])])
def test_a_setup_waits_for_its_job_only_if_it_is_not_anticipatory(anticipatory, by_hand):
    second = Machine([2, 2], setups=[[3, 8], [50, 50]], anticipatory=anticipatory)
    assert starts(Instance([Stage([Machine([4, 1])]), Stage([second])]))[1] == by_hand


def test_lags_releases_and_precedence_delay_a_job():
    stages = [Stage([Machine([4, 3], lags=[-2, 5], release=1)]), Stage([Machine([6, 1])])]
    assert starts(Instance(stages, [Job(release=2), Job(after=[0])])) == [[2, 10], [4, 18]]


def test_a_zero_time_queues_and_a_missing_operation_does_not():
    zero, missing = (Instance.from_times([[1, 9, 0], [1, time, 1]]) for time in (0, None))
    assert starts(zero)[2] == [10, 10]
    assert starts(missing)[1] == [1]
    skipping = [Instance.from_times([[1, 9], [1, time]]) for time in (0, None)]
    assert [time_order(each, [0, 1]).completions for each in skipping] == [[10, 10], [10, 2]]


def test_one_order_of_all_jobs_rules_out_a_cycle_of_pairwise_orders():
    rows = [[None, 1, None, 7, 7], [3, None, None, None, 4], [1, 5, 6, 1, None]]
    assert optimum(Instance.from_times(rows)) == 16
    assert optimum(Instance.from_times(rows, flow="free")) == 15


@pytest.mark.parametrize(
    ("name", "order", "makespan", "flowtime"),
    [
        ("tabalu-2", "4123", 210, 690),
        ("tabalu-3", "4312", 304, 1110),
        ("buyukdagli-1", "123", 15, 36),
    ],
)
def test_the_papers_worked_orders_come_out(name, order, makespan, flowtime):
    found = flowshop.evaluate(case(name), list(order)).schedule.objectives
    assert (found["makespan"], found["flowtime"]) == (makespan, flowtime)


@pytest.mark.parametrize("flow", ["permutation", "blocking", "no-wait", "no-idle"])
def test_a_timed_order_is_feasible_and_no_operation_could_start_sooner(flow):
    for seed in seeds(25):
        instance = mixed_shop(seed, flow, jobs=4)
        schedule = time_order(instance, respecting(range(4), scaled_of(instance).after))
        assert flowshop.check(instance, schedule) == []
        operations = list(schedule.operations)
        for at, operation in enumerate(operations):
            sooner = operation._replace(start=operation.start - 1, end=operation.end - 1)
            changed = Schedule(instance, [*operations[:at], sooner, *operations[at + 1 :]])
            # An operation of no length may instead have passed another at the same instant.
            passed = [list(q.jobs) for q in queues_of(changed)] != [
                list(q.jobs) for q in queues_of(schedule)
            ]
            assert passed or flowshop.check(instance, changed)
