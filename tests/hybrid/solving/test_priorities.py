from dataclasses import replace

import pytest

import flowshop
from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.runtime.folding import ROOM, folded
from flowshop.heuristics.runtime.incumbent import Incumbent
from flowshop.heuristics.runtime.run import Cap, Run
from flowshop.hybrid.solving.conclusion import conclude
from flowshop.hybrid.solving.priorities import Priorities
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import measures_of
from support.brute_force import all_schedules
from support.cases import CASES, case
from support.effort import seeds
from support.shops import FIELDS, mixed_shop, shop

PRIORITIES = ("makespan,flowtime", "tardiness,makespan", "max-tardiness,makespan,flowtime")


def values(schedule, objective):
    return [schedule.objectives[name] for name in objective.split(",")]


def best_values(instance, objective):
    return min(values(schedule, objective) for schedule in all_schedules(instance))


def first_run(instance, levels):
    budget = Budget(iterations=10)
    return Run(instance, levels[0], budget, Incumbent(budget.clock), "test")


@pytest.mark.parametrize("flow", FIELDS)
@pytest.mark.parametrize("objective", PRIORITIES)
def test_cp_sat_proves_the_enumerated_best_of_each_priority(flow, objective):
    for seed in seeds(1):
        instance = mixed_shop(seed, flow, *((3, 2) if flow == "free" else (5, 3)))
        start = next(all_schedules(instance))
        result = flowshop.solve(
            instance, "cp-sat", objective=objective, warm_start=start, time_limit=600, threads=1
        )
        assert [level.value for level in result.levels] == best_values(instance, objective)
        assert result.status == "optimal"
        assert flowshop.check(instance, result) == []


@pytest.mark.parametrize("method", ["search", "ig"])
@pytest.mark.parametrize("objective", PRIORITIES)
def test_heuristics_break_ties_by_the_later_priorities(method, objective):
    for seed in range(3):
        instance = shop(seed, 6, 3, fields=["due"], most=5)
        result = flowshop.solve(instance, method, objective=objective, iterations=1500, threads=1)
        assert [level.value for level in result.levels] == best_values(instance, objective)


def test_a_proven_later_priority_is_not_optimal_while_the_first_is_open():
    instance = shop(1, 5, 3)
    levels = criteria(instance, "makespan,flowtime")
    schedules = sorted(all_schedules(instance), key=lambda s: measures_of(s).flowtime)
    run = first_run(instance, levels)
    priorities = Priorities(run, levels)

    def method(level):
        level.offer(schedules[0])
        level.prove(measures_of(schedules[0]).flowtime if level.caps else 1)

    priorities.minimise(method)
    result = priorities.complete(conclude(run))
    assert result.levels[1].bound == result.levels[1].value
    assert result.status == "feasible"


def test_a_better_first_value_that_turns_up_later_is_kept_though_the_second_gets_worse():
    instance = shop(1, 5, 3)
    levels = criteria(instance, "makespan,flowtime")
    schedules = list(all_schedules(instance))
    early, late = next(
        (a, b)
        for a in schedules
        for b in schedules
        if measures_of(b).makespan < measures_of(a).makespan
        and measures_of(b).flowtime > measures_of(a).flowtime
    )
    run = first_run(instance, levels)
    priorities = Priorities(run, levels)
    priorities.minimise(lambda level: level.offer(late if level.caps else early))
    assert priorities.complete(conclude(run)).schedule is late


def test_a_bound_is_dropped_when_the_best_schedule_leaves_its_caps():
    instance = shop(4, 5, 3, fields=["due"])
    objective = "makespan,flowtime,tardiness"
    levels, schedules = criteria(instance, objective), list(all_schedules(instance))

    def least_tardiness(beside):
        most = measures_of(beside)
        within = (measures_of(s) for s in schedules if measures_of(s).makespan <= most.makespan)
        return min(m.tardiness for m in within if m.flowtime <= most.flowtime)

    early, late = next(
        (a, b)
        for a in schedules
        for b in schedules
        if measures_of(b).makespan < measures_of(a).makespan
        and least_tardiness(b) < least_tardiness(a)
    )
    run = first_run(instance, levels)
    priorities = Priorities(run, levels)
    run.offer(early)
    priorities.minimise(lambda level: level.caps[1:] and level.prove(least_tardiness(early)))
    run.offer(late)
    assert priorities.complete(conclude(run)).levels[2].bound <= least_tardiness(late)


def test_folded_factors_stay_within_what_compiled_code_holds():
    times = [[10**12 + 7 * job + stage for stage in range(3)] for job in range(5)]
    instance = flowshop.Instance.from_times(times)
    makespan, flowtime = levels = criteria(instance, "makespan,flowtime")
    run = replace(first_run(instance, levels), criterion=flowtime, caps=(Cap(makespan, 10**14),))
    assert ROOM // 2 < folded(run).criterion.ceiling(scaled_of(instance)) < 2 * ROOM


def test_evaluate_gives_each_priority_a_value_and_a_true_bound():
    result = flowshop.evaluate(case("buyukdagli-1"), [0, 1, 2], objective="makespan,flowtime")
    assert [level.value for level in result.levels] == [15, 36]
    assert 0 < result.levels[1].bound <= 33


def test_the_command_lists_the_levels(command):
    arguments = "--objective", "makespan,tardiness", "--method", "cp-sat", "--time-limit", 600
    answer = command("solve", CASES / "urlings-4.json", *arguments, "--json").json
    assert [(level["value"], level["bound"]) for level in answer["levels"]] == [
        (112,) * 2,
        (25,) * 2,
    ]
    assert answer["status"] == "optimal"
