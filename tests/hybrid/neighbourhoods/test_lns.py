import numpy as np
import pytest
from ortools.sat.python import cp_model

import flowshop
from flowshop.heuristics.runtime.fallback import any_schedule
from flowshop.hybrid.neighbourhoods.parts import Part, few_jobs, one_stage, window
from flowshop.hybrid.neighbourhoods.subproblem import Subproblem
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.checker import violations
from flowshop.instances.schedules.schedule import measures_of, queues_of
from flowshop.models.framing.frame import Frame
from flowshop.models.framing.timetable import Timetable
from support.awkward import awkward
from support.brute_force import optimum
from support.effort import seeds
from support.shops import FIELDS, OBJECTIVES, mixed_shop, shop


def timetable(schedule, objective="makespan"):
    return Timetable(Frame(schedule.instance, *criteria(schedule.instance, objective)), schedule)


def solved(schedule, part, objective, **settings):
    problem = Subproblem(timetable(schedule, objective), part, lambda: False)
    solver = cp_model.CpSolver()
    for name, value in {"num_workers": 1, "catch_sigint_signal": False, **settings}.items():
        setattr(solver.parameters, name, value)
    assert solver.solve(problem.model) == cp_model.OPTIMAL
    return problem.decisions(solver.value).timed(schedule.instance)


@pytest.mark.parametrize("flow", FIELDS)
def test_with_everything_free_the_subproblem_has_the_optimum(flow):
    for seed in seeds(8):
        instance = mixed_shop(seed, flow, *((3, 2) if flow == "free" else (4, 3)))
        start, objective = any_schedule(instance), OBJECTIVES[seed % 4]
        found = solved(start, Part(frozenset(timetable(start).start), 0), objective)
        assert violations(found) == []
        assert found.objectives[objective] == optimum(instance, objective)


@pytest.mark.parametrize("flow", FIELDS)
def test_a_subproblem_counts_tardy_jobs_and_setups_also_where_they_are_frozen(flow):
    for seed in seeds(8):
        instance, objectives = awkward(seed, flow)
        start = any_schedule(instance)
        for objective in objectives:
            current, (criterion,) = timetable(start, objective), criteria(instance, objective)
            found = solved(start, Part(frozenset(current.start), 0), objective)
            assert criterion.in_units(criterion.value(measures_of(found))) == optimum(
                instance, objective
            )
            part = window(current, 2, np.random.default_rng(seed))
            assert solved(start, part, objective, fix_variables_to_their_hinted_value=True) == start
            found = solved(start, part, objective)
            assert criterion.value(measures_of(found)) <= criterion.value(measures_of(start))


@pytest.mark.parametrize("flow", FIELDS)
def test_a_part_holds_the_schedule_itself_and_moves_only_what_is_free(flow):
    kinds = (window, few_jobs, one_stage) if flow == "free" else (window, few_jobs)
    for seed in seeds(12):
        instance = shop(seed, 9, 3, flow, FIELDS[flow]) if seed % 2 else mixed_shop(seed, flow, 9)
        start, objective = any_schedule(instance), OBJECTIVES[seed % 4]
        part = kinds[seed // 2 % len(kinds)](timetable(start), 5, np.random.default_rng(seed))
        assert solved(start, part, objective, fix_variables_to_their_hinted_value=True) == start
        found = solved(start, part, objective)
        assert violations(found) == []
        assert found.objectives[objective] <= start.objectives[objective]
        for stage, old, new in zip(
            scaled_of(instance).stage_of, queues_of(start), queues_of(found), strict=True
        ):
            kept = [
                sorted(job for job in q.jobs if (job, stage) not in part.free) for q in (old, new)
            ]
            assert kept[0] == kept[1]


@pytest.mark.parametrize("flow", FIELDS)
def test_lns_improves_a_poor_start(flow):
    instance = shop(0, 15, 3, flow, FIELDS[flow])
    start = any_schedule(instance)
    result = flowshop.solve(instance, "lns", warm_start=start, iterations=3, threads=2)
    assert result.value < result.warm_start.value
    assert result.found_by == "lns"


def test_lns_proves_the_optimum_once_a_part_is_the_whole():
    instance = shop(3, 3, 2, "free", FIELDS["free"])
    result = flowshop.solve(instance, "lns", warm_start="none", iterations=20, threads=1)
    assert (result.value, result.status) == (optimum(instance), "optimal")
