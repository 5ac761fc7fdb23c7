import pytest

import flowshop
from flowshop.heuristics.published.hybrid_lines import neh
from flowshop.instances.schedules.checker import violations
from support.cases import case
from support.effort import seeds
from support.shops import FIELDS, OBJECTIVES, shop


@pytest.mark.parametrize("seed", seeds(12))
def test_every_variant_gives_a_feasible_schedule(seed):
    instance = shop(seed, 7, 3, "free", FIELDS["free"], least=seed % 2)
    variant = {
        "assignment": ("all", "job1", "job3")[seed % 3],
        "order": ("prsuc", "orig", "ready")[seed // 3 % 3],
    }
    result = flowshop.solve(instance, "neh", objective=OBJECTIVES[seed % 4], **variant)
    assert violations(result.schedule) == []


def test_all_rules_together_give_the_best_of_each_alone():
    instance = case("urlings-2")
    alone = [flowshop.solve(instance, "neh", rules=rule).value for rule in range(1, 10)]
    assert flowshop.solve(instance, "neh").value == min(alone) < max(alone)


def as_start(instance, time_limit):
    return flowshop.solve(
        instance, "ig", warm_start="neh", time_limit=time_limit, iterations=1, back=0, ahead=0
    ).warm_start.value


def test_as_a_start_on_a_small_line_it_tries_all_rules():
    instance = case("urlings-2")
    assert as_start(instance, 60) == flowshop.solve(instance, "neh").value


def test_as_a_start_it_does_less_on_a_line_that_is_large_for_the_time_limit(monkeypatch):
    instance = shop(0, 60, 4, "free", FIELDS["free"], least=1)
    one_rule = flowshop.solve(instance, "neh", rules="epns", order="ready").value
    whole = as_start(instance, 600)
    assert whole == flowshop.solve(instance, "neh").value
    monkeypatch.setattr(neh, "_PACE", 1e4)
    assert as_start(instance, 600) > max(whole, one_rule)
