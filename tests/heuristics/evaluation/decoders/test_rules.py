import pytest

import flowshop
from support.cases import CASES, case


@pytest.mark.parametrize(
    ("rule", "makespan"), [(1, 624), (2, 668), (3, 655), (4, 557), (6, 699), (9, 580)]
)
def test_a_rule_gives_the_makespan_of_its_figure_in_the_thesis(rule, makespan):
    assert flowshop.evaluate(case("urlings-2"), [0, 2, 1, 3, 4], rule=rule).value == makespan


@pytest.mark.parametrize(("rule", "makespan"), [("ecns", 557), ("njsm", 617), ("sct", 670)])
def test_a_rule_with_a_misprinted_figure_follows_the_text(rule, makespan):
    assert flowshop.evaluate(case("urlings-2"), [0, 2, 1, 3, 4], rule=rule).value == makespan


def test_each_job_may_have_its_own_rule(command):
    path = CASES / "urlings-3.json"
    outcome = command("evaluate", path, "--sequence", "2,4,1,3,5", "--rule", "3,5,3,5,4", "--json")
    assert outcome.json["value"] == 185


def test_without_a_rule_the_best_one_is_used():
    assert flowshop.evaluate(case("urlings-2"), [0, 2, 1, 3, 4]).value == 557


@pytest.mark.parametrize(
    ("rule", "message"),
    [(0, "unknown assignment rule"), ("ectt", 'mean "ect"'), ([3, 4], "2 rules for 5 jobs")],
)
def test_a_wrong_rule_is_refused(rule, message):
    with pytest.raises(flowshop.InputError, match=message):
        flowshop.evaluate(case("urlings-2"), range(5), rule=rule)
