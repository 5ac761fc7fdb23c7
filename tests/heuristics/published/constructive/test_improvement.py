import flowshop
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.schedules.schedule import measures_of
from flowshop.instances.schedules.timing import time_order
from support.effort import seeds
from support.searches import inserted, neighbours, swapped
from support.shops import shop


def makespan_of(instance):
    return lambda order: measures_of(time_order(instance, order)).makespan


def flowtime_of(instance):
    return lambda order: measures_of(time_order(instance, order)).flowtime


def test_racs_makes_the_best_adjacent_swap_once_and_raes_while_it_helps():
    for seed in seeds(5):
        instance = shop(seed, 10, 8)
        path = [None, flowshop.solve(instance, "ra").sequence]
        while path[-1] != path[-2]:
            options = [path[-1], *(swapped(path[-1], k, k + 1) for k in range(9))]
            path.append(min(options, key=makespan_of(instance)))
        assert flowshop.solve(instance, "racs").sequence == path[2]
        assert flowshop.solve(instance, "raes").sequence == path[-1]


def test_no_swap_or_insertion_improves_the_flow_time_of_ho():
    for seed in seeds(3):
        instance = shop(seed, 9, 4)
        result = flowshop.solve(instance, "ho", objective="flowtime")
        others = neighbours(result.sequence, swapped) + neighbours(result.sequence, inserted)
        assert result.value <= min(map(flowtime_of(instance), others))


def test_rz_moves_each_job_of_the_best_weighted_seed_once():
    for seed in seeds(3):
        instance = shop(seed, 9, 3, fields=["weights"])
        cost, weights = flowtime_of(instance), scaled_of(instance).weight
        keys = [instance.times @ row / weights for row in ([3, 2, 1], [0, 2, 1], [0, 0, 1])]
        order = start = min((sorted(range(9), key=key.item) for key in keys), key=cost)
        for job in start:
            order = min(
                [order, *(inserted(order, order.index(job), k) for k in range(9))], key=cost
            )
        assert flowshop.solve(instance, "rz", objective="flowtime").sequence == order


def test_a_method_that_is_cut_short_says_so():
    result = flowshop.solve(shop(0, 30, 5), "ho", objective="flowtime", time_limit=0)
    assert "Time ran out before ho had made all its steps." in result.notes
