"""Nothing accepts what it has not heard of: an invented feature, flow or measure."""

import pkgutil
from dataclasses import replace
from importlib import import_module

import pytest

import flowshop
from flowshop.experiments.counterexamples.variations import Draft
from flowshop.heuristics.bounds.lower_bound import lower_bound
from flowshop.heuristics.bounds.mixed.network import network_of
from flowshop.heuristics.evaluation import line
from flowshop.heuristics.evaluation.selection import kernels_for
from flowshop.heuristics.evaluation.simd.makespan import passing_may_pay
from flowshop.heuristics.trees.selection import nodes_to_beam, nodes_to_branch
from flowshop.hybrid.methods.table import METHODS, PARETO_METHODS
from flowshop.instances.problem.capability import Capability
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import Criterion, criteria
from flowshop.instances.problem.parts import FLOWS
from flowshop.instances.schedules.timing import time_order
from support.searches import run_of
from support.shops import shop

INVENTED = "operators who go for lunch"
REFUSAL = f"does not take {INVENTED}"


class InventedCriterion(Criterion):
    measures = ("lunches",)


def with_invented_feature(instance):
    data = scaled_of(instance)
    vars(data)["features"] = data.features | {INVENTED}
    return instance


def declared():
    """Every capability that any module or method holds."""
    found = {method.capability for method in (*METHODS, *PARETO_METHODS)}
    for folder in ("instances", "heuristics", "models", "hybrid"):
        package = import_module(f"flowshop.{folder}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for value in vars(import_module(module.name)).values():
                values = value.values() if isinstance(value, dict) else value
                for own in values if isinstance(value, dict | tuple) else [value]:
                    found |= {own} if isinstance(own, Capability) else set()
    return found


def test_no_capability_takes_an_invented_feature_flow_or_measure():
    capabilities = declared()
    assert len(capabilities) > 20
    for capability in capabilities:
        capability = replace(capability, needs=(), stages=None)
        instance = shop(0, flow=capability.flows[0])
        assert capability.takes(instance)
        lunches = InventedCriterion(**vars(criteria(instance, "makespan")[0]))
        assert capability.obstacle(instance, lunches) == "does not minimise lunches"
        vars(instance)["flow"] = "circular"
        assert capability.obstacle(instance) == "does not take circular flow"
        assert capability.obstacle(with_invented_feature(instance)) == REFUSAL


@pytest.mark.parametrize("flow", FLOWS)
def test_every_method_refuses_it_by_name(flow):
    instance = with_invented_feature(shop(0, 4, 2, flow, ["due"]))
    for name in {method.name for method in METHODS}:
        with pytest.raises(flowshop.InputError, match=REFUSAL):
            flowshop.solve(instance, name)
    for method in PARETO_METHODS:
        with pytest.raises(flowshop.InputError, match=REFUSAL):
            flowshop.pareto(instance, method.name)


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
def test_no_kernel_tree_bound_or_model_is_made_for_it(flow, objective):
    instance = shop(0, 4, 2, flow)
    schedule, (criterion,) = time_order(instance, range(4)), criteria(instance, objective)
    assert lower_bound(instance, criterion) > 0
    with_invented_feature(instance)
    assert lower_bound(instance, criterion) == 0
    assert network_of(instance, criterion) is None
    for attempt in (
        lambda: kernels_for(instance, criterion),
        lambda: nodes_to_branch(run_of(instance, criterion)),
        lambda: nodes_to_beam(run_of(instance, criterion)),
        lambda: instance.replace(flow=flow),
        lambda: flowshop.evaluate(instance, range(4), objective=objective),
        lambda: flowshop.check(instance, schedule),
        lambda: flowshop.CpSatModel(instance, objective=objective),
        lambda: flowshop.MipModel(instance, objective=objective),
    ):
        with pytest.raises(flowshop.InputError, match=REFUSAL):
            attempt()


@pytest.mark.parametrize("stages", [1, 2])
def test_job_orders_are_not_taken_to_suffice(stages):
    instance = shop(0, 4, stages, "free")
    (criterion,) = criteria(instance, "makespan")
    assert not passing_may_pay(instance, criterion)
    assert passing_may_pay(with_invented_feature(instance), criterion)


@pytest.mark.parametrize("flow", ["blocking", "no-wait", "no-idle"])
def test_a_wider_core_still_refuses_it_in_flows_with_rules_of_their_own(flow, monkeypatch):
    wider = replace(line.CAPABILITY, features=line.CAPABILITY.features | {INVENTED})
    monkeypatch.setattr(line, "CAPABILITY", wider)
    (criterion,) = criteria(shop(0, 4, 2), "makespan")
    line.line_of(with_invented_feature(shop(0, 4, 2, "permutation")), criterion)
    with pytest.raises(flowshop.InputError, match=REFUSAL):
        line.line_of(with_invented_feature(shop(0, 4, 2, flow)), criterion)


def test_a_hunt_does_not_drop_it_from_the_instances_that_it_cuts():
    with pytest.raises(flowshop.InputError, match=REFUSAL):
        Draft.of(with_invented_feature(shop(0, 4, 2)))
