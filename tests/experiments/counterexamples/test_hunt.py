import json
from random import Random

import pytest

import flowshop
from flowshop.experiments.counterexamples.candidates import cut_from, simpler
from flowshop.experiments.counterexamples.variations import Draft
from support.brute_force import optimum
from support.cases import case

SMALL = {"jobs": 4, "stages": 3, "time_limit": 60}


def test_a_worst_case_is_real_and_its_files_pass_the_checker(tmp_path, command):
    (tmp_path / "mine.py").write_text("def as_given(instance): return range(instance.num_jobs)")
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in SMALL.items()]
    method = f"{tmp_path / 'mine.py'}:as_given"
    folder = tmp_path / "found"
    outcome = command("gap", "--method", method, "--hunt", 30, *flags, "--save", folder, "--json")
    found, instance = outcome.json["counterexample"], flowshop.read(folder / "instance.json")
    value = flowshop.evaluate(instance, range(instance.num_jobs)).value
    assert (found["value"], found["reference"]) == (value, optimum(instance))
    assert found["deviation"] == pytest.approx(100 * (value / optimum(instance) - 1))
    assert (outcome.status, found["deviation"] > 20) == (0, True)
    for name, stated in (("optimal.json", optimum(instance)), ("heuristic.json", value)):
        assert flowshop.check(instance, folder / name) == []
        assert json.loads((folder / name).read_text())["value"] == stated


def test_a_bug_is_found_and_shrunk_to_its_essence():
    def loses_jobs_that_tie(instance):
        return {int(row[0]) // 5: job for job, row in enumerate(instance.times)}.values()

    found = flowshop.hunt(loses_jobs_that_tie, tries=50, **SMALL)
    assert (found.status, found.instance.times.tolist()) == ("infeasible", [[1], [1]])


def test_johnsons_rule_has_no_counterexample_on_two_machines():
    assert flowshop.hunt("johnson", tries=12, jobs=4, stages=2) is None


def test_small_instances_are_cut_from_a_model_with_all_its_fields():
    model = case("urlings-2")
    assert Draft.of(model).instance().fingerprint == model.fingerprint
    small = cut_from(Random(0), 3, 20, [Draft.of(model)])
    assert small.num_jobs == 3
    assert small.features <= model.features


def test_every_simplification_is_smaller_so_that_shrinking_ends():
    instance = flowshop.Instance.from_times([[4, 1], [2, 9]], due=[3, 1])
    for build in simpler(instance):
        smaller = build()
        assert smaller.times.sum() + sum(job.due for job in smaller.jobs) < 16 + 4


def test_a_hunt_takes_one_method():
    with pytest.raises(flowshop.InputError, match="one method"):
        flowshop.hunt(["neh", "ig"])


@pytest.mark.parametrize("objective", ["tardy-jobs", "setup-time"])
def test_a_hunt_draws_the_fields_that_its_objective_needs(objective):
    def as_listed(instance):
        return list(range(instance.num_jobs))

    found = flowshop.hunt(as_listed, objective=objective, tries=20, jobs=4, stages=2)
    assert found.instance.features == {"due dates" if objective == "tardy-jobs" else "setups"}
