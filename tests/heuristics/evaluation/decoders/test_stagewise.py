import numpy as np

from flowshop import check
from flowshop.heuristics.evaluation.decoders import stagewise
from flowshop.heuristics.evaluation.line import line_of
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import measures_of, queues_of
from support.cases import case
from support.effort import seeds
from support.shops import mixed_shop


def line_for(instance):
    return line_of(instance, criteria(instance, "makespan")[0])


def test_later_stages_take_the_jobs_as_they_arrive():
    """Worked by hand from table 8.1. The first stage ends jobs 1 to 5 at 18, 29, 24, 34 and 49."""
    instance = case("urlings-4")
    schedule = stagewise.decode(instance, line_for(instance), np.arange(5, dtype=np.int32))
    assert [queue.jobs for queue in queues_of(schedule)[:6]] == [
        *[(0, 2, 4), (1,), (3,)],
        *[(2, 4), (), (0, 1, 3)],
    ]


def test_the_kernel_prices_the_schedule_that_it_stands_for():
    for seed in seeds(40):
        instance = mixed_shop(seed, "free", 6, 3, without=["after"])
        line, bias = line_for(instance), seed % 3 * 4
        order = np.random.default_rng(seed).permutation(6).astype(np.int32)
        shop = stagewise.new_stagewise(line, bias)
        stagewise.cost(shop, order, 6)
        schedule = stagewise.decode(instance, line, order, bias)
        assert tuple(shop.measures) == measures_of(schedule)
        assert check(instance, schedule) == []
