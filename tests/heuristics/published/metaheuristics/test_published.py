from functools import cache

import pytest

import flowshop
from flowshop.hybrid.methods.single_lines import ROWS
from flowshop.hybrid.methods.table import choose
from flowshop.instances.problem.objective import criteria
from support.brute_force import optimum
from support.cases import case
from support.shops import shop

NAMES = list(dict.fromkeys(row.name for row in ROWS if row.kind == "metaheuristic"))
VERSIONS = [
    *((name, {}) for name in NAMES),
    *(("ig-vls-rct", {"variant": variant}) for variant in (1, 2)),
    *(("vbih", {"variant": variant}) for variant in (1, 2, 4, 5, 6)),
]


@cache
def trap():
    """Seven jobs, the optimum, and a start that is far from it."""
    instance = shop(3, 7, 4, fields=["setups"])
    return instance, optimum(instance, "flowtime"), list(range(7))


@pytest.mark.parametrize(("name", "parameters"), VERSIONS, ids=str)
def test_each_version_finds_a_small_optimum(name, parameters):
    instance, least, start = trap()
    options = {"objective": "flowtime", "iterations": 300, "warm_start": start}
    result = flowshop.solve(instance, name, **options, **parameters)
    assert result.warm_start.value > result.value == least


@pytest.mark.parametrize("name", NAMES)
def test_the_main_loop_improves_on_the_start_and_depends_on_the_seed(name):
    instance = shop(0, 40, 8, most=99)

    def value(iterations, seed):
        options = {"objective": "flowtime", "warm_start": list(range(40))}
        return flowshop.solve(instance, name, iterations=iterations, seed=seed, **options).value

    assert value(1, 0) > value(8, 0) != value(8, 1)


@pytest.mark.parametrize("name", ["ig-ris", "ils", "vig-fl", "vig-de", "hdde", "gvns"])
def test_the_no_idle_example_comes_out(name):
    instance = case("buyukdagli-1")
    assert flowshop.evaluate(instance, [0, 1, 2]).objectives == {"makespan": 15, "flowtime": 36}
    assert flowshop.solve(instance, name, iterations=5).value == 14
    assert flowshop.solve(instance, name, iterations=5, objective="flowtime").value == 33


@pytest.mark.parametrize(
    ("name", "flow", "fields", "objective", "source"),
    [
        ("ig", "permutation", [], "flowtime", "2007"),
        ("ig", "permutation", ["setups"], "makespan", "2007"),
        ("ig", "permutation", ["setups"], "flowtime", "İnce"),
        ("ig-ris", "no-idle", [], "flowtime", "Büyükdağlı"),
        ("ig-ris", "blocking", [], "flowtime", "Tasgetiren"),
    ],
)
def test_the_variant_picks_the_paper(name, flow, fields, objective, source):
    instance = shop(0, flow=flow, fields=fields)
    assert source in choose(name, instance, criteria(instance, objective)).published


def test_a_method_that_cannot_keep_precedence_refuses_it_by_name():
    instance = flowshop.Instance(shop(0, 2).stages, [flowshop.Job(), flowshop.Job(after=[0])])
    with pytest.raises(flowshop.InputError, match=r"vbih does not take precedence \(after\)"):
        flowshop.solve(instance, "vbih")
