import pytest

import flowshop
from flowshop import Instance, Job, Machine, Stage
from flowshop.instances.schedules.checker import violations
from flowshop.instances.schedules.schedule import queues_of
from support.cases import case
from support.effort import seeds
from support.shops import FIELDS, OBJECTIVES, shop

DISPATCHING = ("spt", "lpt", "lwr", "mwr", "mwr-ast")
SEARCHES = ("random", "bga", "sga", "sgar", "sgam", "ega", "ma", "ils", "ig", "mga", "srs")
OPERATORS = [
    ("sgar", {"crossover": "one-point", "mutation": "position", "selection": "tournament"}),
    ("sgam", {"crossover": "uniform", "rules": "all"}),
    ("sga", {"crossover": "uniform", "selection": "roulette", "rules": "ab"}),
    ("ega", {"crossover": "fast", "mutation": "fast", "mutation_rate": 0.5}),
]


@pytest.mark.parametrize(
    ("method", "parameters"), [*((name, {}) for name in DISPATCHING + SEARCHES), *OPERATORS]
)
def test_schedules_pass_the_checker_with_every_field_and_objective(method, parameters):
    for seed in seeds(8):
        instance = shop(seed, 1 + seed % 8, 3, "free", FIELDS["free"], least=seed % 2)
        options = {"objective": OBJECTIVES[seed % 4], "iterations": 10, "seed": seed}
        assert violations(flowshop.solve(instance, method, **options, **parameters).schedule) == []


@pytest.mark.parametrize(
    ("method", "first", "second"),
    [
        ("spt", [1, 2, 0], [0, 2, 1]),
        ("lpt", [0, 2, 1], [1, 2, 0]),
        ("lwr", [0, 2, 1], [0, 2, 1]),
        ("mwr", [1, 2, 0], [1, 2, 0]),
    ],
)
def test_a_dispatching_rule_ranks_the_jobs_anew_at_each_stage(method, first, second):
    instance = Instance.from_times([[5, 1], [2, 9], [3, 4]], flow="free")
    queues = queues_of(flowshop.solve(instance, method).schedule)
    assert [list(queue.jobs) for queue in queues] == [first, second]


def test_mwr_ast_counts_the_setups_to_the_jobs_that_still_wait():
    # The keys are 5 + 0, 4 + 10 / 2 and 3 + 20 / 2. Without job 2, they are 5 + 0 and 4 + 0.
    machine = Machine(processing=[5, 4, 3], setups=[[0, 0, 0], [0, 0, 10], [10, 10, 0]])
    instance = Instance([Stage([machine])], flow="free")
    assert flowshop.solve(instance, "mwr-ast").sequence == [2, 0, 1]


def test_a_job_is_dispatched_only_after_its_predecessors_have_left_the_line():
    stages = [Stage([Machine(processing=[1, 5, 9])]), Stage([Machine(processing=[1, 1, 1])])]
    instance = Instance(stages, [Job(after=[1]), Job(), Job()], flow="free")
    assert flowshop.solve(instance, "spt").sequence == [1, 2, 0]


@pytest.mark.parametrize(
    ("method", "iterations", "makespan"),
    [("sga", 3000, 187), ("ma", 3000, 187), ("sgar", 30_000, 185), ("srs", 3000, 182)],
)
def test_each_representation_reaches_its_best_schedule_of_example_3(method, iterations, makespan):
    settings = {} if method == "srs" else {"rules": "all", "rule_rate": 0.2, "mutation_rate": 0.2}
    result = flowshop.solve(case("urlings-3"), method, iterations=iterations, **settings)
    assert result.value == makespan


@pytest.mark.parametrize("method", SEARCHES[1:])
def test_a_search_improves_on_its_start_and_repeats_with_its_seed(method):
    (instance,) = flowshop.generate("urlings-small", count=1, jobs=15, machines=3, skip=0)
    iterations = 20 if method in ("bga", "ils", "ig", "srs") else 15_000
    rule = {"rule" if method in ("ils", "ig", "srs") else "rules": "fam"}
    first, again = (
        flowshop.solve(instance, method, iterations=iterations, **rule) for _ in range(2)
    )
    assert first.schedule == again.schedule
    assert first.value < flowshop.solve(instance, "neh", rules="fam").value
