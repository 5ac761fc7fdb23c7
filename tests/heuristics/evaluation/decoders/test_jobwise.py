import numpy as np
import pytest

from flowshop.heuristics.evaluation import queues as timing
from flowshop.heuristics.evaluation.decoders import jobwise
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.line import line_of
from flowshop.heuristics.evaluation.queue_rows import rows_of
from flowshop.instances.errors import InputError
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.checker import violations
from flowshop.instances.schedules.orders import respecting
from flowshop.instances.schedules.schedule import measures_of
from flowshop.instances.schedules.timing import time_queues
from support.effort import seeds
from support.kernels import compare_kernels
from support.shops import FIELDS, mixed_shop, shop

EVERYTHING = "makespan+2*flowtime+3*tardiness+5*max-tardiness"


def problem(seed, **options):
    instance = mixed_shop(seed, "free", jobs=7, **options)
    if seed % 2 and not options:
        instance = shop(seed, 7, 4, "free", FIELDS["free"], least=seed // 2 % 2)
    (criterion,) = criteria(instance, EVERYTHING)
    return instance, criterion, line_of(instance, criterion), np.random.default_rng(seed)


def random_order(instance, rng):
    return respecting(rng.permutation(instance.num_jobs).tolist(), scaled_of(instance).after)


@pytest.mark.parametrize("seed", seeds(20))
def test_each_representation_gives_a_feasible_schedule_with_the_stated_measures(seed):
    instance, criterion, line, rng = problem(seed)
    data, state = scaled_of(instance), jobwise.new_decoder(line)
    machines = [
        jobwise.MACHINE + rng.choice([k for k in stage if data.eligible[job, k]] or [-1])
        for job in range(7)
        for stage in data.stage_machines
    ]
    for genes in [*([rule] for rule in range(1, 10)), rng.integers(1, 10, 7), machines]:
        genome = np.array([*random_order(instance, rng), *genes], np.int32)
        schedule = jobwise.decode(instance, line, genome)
        assert violations(schedule) == []
        assert jobwise.cost(state, genome, 7) == criterion.value(measures_of(schedule))
        assert tuple(state.measures[7]) == measures_of(schedule)


@pytest.mark.parametrize("seed", seeds(10))
def test_reusing_the_start_of_the_last_order_changes_no_cost(seed):
    instance, _, line, rng = problem(seed)
    order = random_order(instance, rng)
    for rule in range(1, 10):
        used = jobwise.new_decoder(line, rule)
        for _ in range(6):
            order.append(order.pop(rng.integers(2, 7)))
            order, count = respecting(order, scaled_of(instance).after), int(rng.integers(4, 8))
            genome, fresh = np.array(order, np.int32), jobwise.new_decoder(line, rule)
            assert jobwise.cost(used, genome, count) == jobwise.cost(fresh, genome, count)


@pytest.mark.parametrize("seed", seeds(10))
def test_with_one_machine_a_stage_the_kernels_agree_with_plain_timing(seed):
    instance, criterion, line, _ = problem(seed, without=("parallel",))
    compare_kernels(jobwise.jobwise_kernels(instance, line), instance, criterion, seed)


@pytest.mark.parametrize("seed", seeds(20))
def test_queues_cost_what_their_schedule_does_or_are_known_to_deadlock(seed):
    instance, criterion, line, rng = problem(seed)
    order = np.array(random_order(instance, rng), np.int32)
    rows, state = rows_of(jobwise.decode(instance, line, order)), timing.new_timing(line)
    table, first = rows.reshape(line.machines, -1), 0
    for _ in range(6):
        try:
            schedule = time_queues(instance, [row[1 : 1 + row[0]] for row in table])
            expected = criterion.value(measures_of(schedule))
        except InputError:
            expected = INFINITE
        assert timing.cost(state, rows, first) == expected
        first = int(rng.integers(line.machines))
        rng.shuffle(table[first, 1 : 1 + table[first, 0]])
