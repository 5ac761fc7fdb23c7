from dataclasses import replace

import pytest

import flowshop
from flowshop import InputError, SolverError
from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.runtime.fallback import any_schedule
from flowshop.heuristics.runtime.frontier import Candidate, Frontier
from flowshop.heuristics.runtime.incumbent import Incumbent
from flowshop.heuristics.runtime.run import Run
from flowshop.hybrid.fronts.conclusion import conclude_front, thinned
from flowshop.hybrid.fronts.epsilon import prove_front, solver_for
from flowshop.instances.problem.objective import two_criteria
from support.brute_force import all_schedules
from support.cases import case
from support.effort import seeds
from support.fronts import hollows, true_front
from support.shops import FIELDS, mixed_shop, shop

PAIRS = ("makespan,tardiness", "flowtime,max-tardiness", "tardiness,makespan")
HOLLOW = shop(4, 5, 3, fields=["due"])
PATIENT = {"time_limit": 600, "threads": 1}


def poor_start(instance, objectives=PAIRS[0]):
    """A run and a frontier in which no heuristic has done the solver's work."""
    frontier, budget = Frontier(*two_criteria(instance, objectives)), Budget()
    frontier.offer(any_schedule(instance), "test")
    return Run(instance, frontier.criteria[0], budget, Incumbent(budget.clock), "test"), frontier


def proven_front(instance, solver, objectives=PAIRS[0]):
    run, frontier = poor_start(instance, objectives)
    prove_front(run, frontier, solver_for(run, frontier, solver))
    front = conclude_front(run, frontier, False)
    assert front.status == "optimal"
    assert all(point.proven for point in front.points)
    return front.values


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_front_of_urlings_example_4_is_one_point(method):
    front = flowshop.pareto(case("urlings-4"), method, **PATIENT)
    assert (front.values, front.status) == ([(112, 25)], "optimal")
    assert front.points[0].objectives["tardiness"] == 25


@pytest.mark.parametrize("flow", FIELDS)
def test_cp_sat_proves_the_enumerated_front(flow):
    for seed in seeds(3):
        instance = mixed_shop(seed, flow, *((3, 2) if flow == "free" else (5, 3)))
        objectives = PAIRS[seed % 3]
        assert proven_front(instance, "cp-sat", objectives) == true_front(instance, objectives)


@pytest.mark.parametrize("solver", ["cp-sat", "highs", "bnb"])
def test_the_exact_front_holds_points_that_no_weighted_sum_reaches(solver):
    instance = shop(26, 5, 3, fields=["due"])
    expected = true_front(instance)
    assert hollows(expected)
    front = flowshop.pareto(instance, "exact", solver=solver, **PATIENT)
    assert (front.values, front.status) == (expected, "optimal")


@pytest.mark.parametrize("solver", ["cp-sat", "highs"])
def test_both_solvers_prove_the_enumerated_front_of_a_hybrid_shop(solver):
    for seed in seeds(1):
        instance = shop(seed + 2, 4, 2, "free", ["due", "parallel"])
        front = flowshop.pareto(instance, "exact", solver=solver, **PATIENT)
        assert (front.values, front.status) == (true_front(instance), "optimal")


def test_each_step_starts_from_a_point_of_the_heuristic_front():
    run, frontier = poor_start(HOLLOW)
    for schedule in all_schedules(HOLLOW):
        frontier.offer(schedule, "test")
    solver, starts = solver_for(run, frontier, "cp-sat"), []

    def watched(step):
        starts.append(frontier.values_of(step.incumbent.schedule))
        solver(step)
        assert step.remarks.start_accepted

    prove_front(run, frontier, watched)
    expected = true_front(HOLLOW)
    assert starts == [expected[0], *expected]


@pytest.mark.parametrize("steps", range(8))
def test_cut_short_it_calls_proven_only_what_is_on_the_true_front(steps):
    run, frontier = poor_start(HOLLOW)
    solver, left = solver_for(run, frontier, "cp-sat"), list(range(steps))
    prove_front(run, frontier, lambda step: left and (left.pop(), solver(step)))
    front = conclude_front(run, frontier, False)
    proven = [point.values for point in front.points if point.proven]
    assert front.status == "feasible"
    assert set(proven) <= set(true_front(HOLLOW))
    assert proven or steps < 3


def test_a_point_that_is_only_known_to_have_the_least_makespan_is_not_proven():
    run, frontier = poor_start(HOLLOW)
    (point,) = frontier.points
    frontier.prove(0, point.values[0])
    assert not conclude_front(run, frontier, False).points[0].proven


def test_a_false_value_or_a_false_proof_never_reaches_the_user():
    run, frontier = poor_start(HOLLOW)
    frontier.offer_later((0, 0), lambda: any_schedule(HOLLOW), "liar")
    with pytest.raises(SolverError, match="liar"):
        conclude_front(run, frontier, False)
    run, frontier = poor_start(HOLLOW)
    frontier.prove(1, frontier.points[0].values[1] + 1)
    with pytest.raises(SolverError, match="impossible"):
        conclude_front(run, frontier, False)


def test_thinning_keeps_the_ends_and_the_points_that_cover_most():
    pairs = [(0, 20), (1, 19), (5, 10), (6, 9), (20, 0)]
    kept = thinned([Candidate(pair, None, "") for pair in pairs], 3)
    assert [point.values for point in kept] == [(0, 20), (6, 9), (20, 0)]


@pytest.mark.parametrize("method", ["auto", "exact", "nsga2", "ripg"])
def test_no_time_at_all_still_gives_checked_points(method):
    instance = shop(0, 30, 4, "free", FIELDS["free"])
    front = flowshop.pareto(instance, method, time_limit=0)
    assert front.points
    assert front.status == "feasible"
    assert flowshop.check(instance, front) == []


@pytest.mark.parametrize("method", ["auto", "nsga2", "ripg"])
@pytest.mark.parametrize("times", [[[3, 4]], [[0, 0], [0, 0]]])
def test_one_job_or_no_work_gives_one_point(method, times):
    instance = flowshop.Instance.from_times(times)
    front = flowshop.pareto(instance, method, objectives=["makespan", "flowtime"], iterations=5)
    assert front.values == [(sum(times[0]),) * 2]


def test_decimals_and_sums_come_back_in_the_users_units():
    """Order 1,2 ends the jobs at 1.25 and 1.5. Order 2,1 ends them at 1.75 and 0.75."""
    instance = flowshop.Instance.from_times([[0.25, 1], [0.5, 0.25]])
    front = flowshop.pareto(instance, objectives="makespan, 0.5*flowtime", **PATIENT)
    assert front.values == [(1.5, 1.375), (1.75, 1.25)]


def test_ctrl_c_returns_the_points_so_far():
    def interrupt(progress):
        if progress.seconds > 0.05:
            raise KeyboardInterrupt

    front = flowshop.pareto(HOLLOW, "nsga2", time_limit=600, progress=interrupt)
    assert front.interrupted
    assert flowshop.check(HOLLOW, front) == []


def test_without_due_dates_it_says_so():
    with pytest.raises(InputError, match="ta001 has no due dates"):
        flowshop.pareto("ta001")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"objectives": "makespan"}, "needs two"),
        ({"objectives": ["makespan", "flowtime", "tardiness"]}, "needs two"),
        ({"objectives": "makespan,2*makespan"}, "alike"),
        ({"method": "neh"}, "auto, exact, nsga2, ripg"),
        ({"method": "ripg", "population": 4}, "unknown parameter"),
        ({"method": "exact", "model": "manne"}, "has no models"),
    ],
)
def test_wrong_arguments_are_refused(options, complaint):
    with pytest.raises(InputError, match=complaint):
        flowshop.pareto(HOLLOW, **options)


def test_the_pareto_methods_are_listed_but_solve_does_not_run_them():
    listed = [entry["name"] for entry in flowshop.methods() if entry["kind"] == "pareto"]
    assert listed == ["auto", "exact", "nsga2", "ripg"]
    with pytest.raises(InputError, match="Use it with pareto"):
        flowshop.solve(HOLLOW, "ripg")


def test_check_finds_a_false_value_in_a_front():
    front = flowshop.pareto(HOLLOW, "ripg", iterations=20)
    first, *others = front.points
    false = replace(first, values=(first.values[0] - 1, first.values[1]))
    (fault,) = flowshop.check(HOLLOW, replace(front, points=(false, *others)))
    assert fault.startswith("Point 1: The stated makespan")
