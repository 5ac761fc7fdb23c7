import pytest

import flowshop
from flowshop.instances.benchmarks.best_known import table
from support.cases import data_file


def test_a_value_attaches_to_the_numbers_under_any_name():
    renamed = flowshop.Instance.from_times(flowshop.read("ta001").times, name="my plant")
    assert flowshop.best_known(renamed)[:3] == ("ta001", 1278, 1278)


def test_a_famous_name_on_other_numbers_gets_nothing():
    times = flowshop.read("ta001").times.copy()
    times[7, 2] += 1
    assert flowshop.best_known(flowshop.Instance.from_times(times, name="ta001")) is None


@pytest.mark.parametrize(
    ("flow", "objective", "upper"),
    [
        ("permutation", "makespan", 1359),
        ("permutation", " Flowtime", 15151),
        ("free", "makespan", 1358),
        ("blocking", "makespan", 1408),
        ("blocking", "flowtime", 16343),
        ("no-wait", "makespan", 1528),
        ("no-idle", "makespan", None),
        ("permutation", "makespan+flowtime", None),
    ],
)
def test_each_flow_and_objective_has_its_own_value(flow, objective, upper):
    known = flowshop.best_known("ta002", objective, flow=flow)
    assert (known and known.upper) == upper


def test_all_of_taillards_instances_are_known_by_content():
    instances = flowshop.read_all("ta001..ta120")
    assert [flowshop.best_known(i).name for i in instances] == [i.name for i in instances]


@pytest.mark.parametrize("file", table("sources.csv"))
def test_every_table_has_a_source_and_no_bound_above_its_value(file):
    assert table("sources.csv")[file]["source"]
    rows = table(f"tables/{file}").values()
    assert all(int(row["lower"] or 0) <= int(row["upper"]) for row in rows)


@pytest.mark.parametrize(
    ("file", "objective", "upper"),
    [
        ("vrf/VFR10_5_1_Gap.txt", "makespan", 695),
        ("sdst/SDST10_ta001.txt", "flowtime", 14875),
        ("sdst/ruiz-layout/SDST10_ta001.txt", "makespan", 1330),
        ("tardiness/I_0,2_0,2_50_10_1.txt", "tardiness", 1871),
        ("hybrid/pan/1.txt", "makespan", 955),
        ("wild/hlias_data.txt", "makespan", 1278),
    ],
)
def test_public_files_find_their_values(file, objective, upper):
    assert flowshop.best_known(data_file(file), objective).upper == upper
