import runpy
import shutil
import subprocess
from itertools import accumulate
from pathlib import Path

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

import flowshop
from flowshop import CpSatModel, InputError, Instance, Machine, MipModel, Stage
from flowshop.instances.schedules.checker import violations
from flowshop.instances.schedules.schedule import measures_of
from support.awkward import awkward
from support.brute_force import all_schedules, optimum
from support.cases import CASES, case
from support.effort import seeds
from support.shops import FIELDS, OBJECTIVES, mixed_shop, shop
from support.solvers import models_for

AMPLE = 600
KINDS = [MipModel, CpSatModel]
needs_cbc = pytest.mark.skipif(shutil.which("cbc") is None, reason="CBC is not installed")


def require(model, relation):
    if isinstance(model, CpSatModel):
        model.model.add(relation)
    else:
        model.model.add_component(f"own_{id(relation)}", pyo.Constraint(expr=relation))


@pytest.mark.parametrize("kind", KINDS)
def test_an_added_constraint_holds_and_a_start_that_breaks_it_is_not_returned(kind):
    instance = shop(1, 5, 3)
    best = min(all_schedules(instance), key=lambda schedule: measures_of(schedule).makespan)
    first, last = best.sequence[0], best.sequence[-1]
    model = kind(instance)
    model.warm_start(best)
    require(model, model.completion(last) <= model.completion(first))
    result = model.solve(time_limit=AMPLE)
    allowed = (s for s in all_schedules(instance) if s.completions[last] < s.completions[first])
    expected = min(measures_of(schedule).makespan for schedule in allowed)
    assert expected > measures_of(best).makespan
    assert (result.status, result.value, result.bound) == ("optimal", expected, expected)
    assert result.start_accepted is False
    assert model.warm_start(result) == result.schedule


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_that_is_made_to_wait_needs_a_wider_horizon_and_keeps_its_time(kind):
    instance = Instance.from_times([[3, 4], [2, 1]])
    outcomes = []
    for horizon in (None, 200):
        model = kind(instance, horizon=horizon)
        require(model, model.start("1", "S1") >= 100)
        outcomes.append(model.solve(time_limit=AMPLE))
    narrow, wide = outcomes
    assert (narrow.status, narrow.schedule, narrow.value) == ("infeasible", None, None)
    assert "horizon" in narrow.notes[0]
    assert (wide.status, wide.value, wide.schedule.completions[0]) == ("optimal", 107, 107)


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_time_the_status_is_unknown(kind):
    result = kind("ta011").solve(time_limit=0)
    assert (result.status, result.schedule) == ("unknown", None)
    assert 1400 < result.bound <= 1582


@pytest.mark.parametrize("kind", KINDS)
def test_either_of_two_identical_machines_can_be_demanded(kind):
    machines = [flowshop.Machine([2, 3, 4]), flowshop.Machine([2, 3, 4])]
    model = kind(Instance([flowshop.Stage(machines)]))
    model.warm_start("neh")
    for job in (1, 2):
        require(model, model.assigned(job, "M2") == 1)
    assert model.solve(time_limit=AMPLE).value == 3 + 4


@pytest.mark.parametrize("kind", KINDS)
def test_a_second_measure_can_be_limited_and_the_start_still_sets_it(kind):
    model = kind(case("urlings-4"), objective="tardiness")
    model.warm_start(flowshop.solve(case("urlings-4"), "enumerate", time_limit=AMPLE))
    require(model, model.measure("makespan") <= 112)
    result = model.solve(time_limit=AMPLE)
    assert (result.status, result.value, result.start_accepted) == ("optimal", 25, True)


@pytest.mark.parametrize("kind", KINDS)
def test_an_objective_of_the_users_own_is_reported_as_the_solver_gives_it(kind):
    model = kind(Instance.from_times([[3, 4], [2, 1]]))
    goal = 10 * model.completion(0) + model.completion(1)
    if kind is MipModel:
        model.model.objective.expr = goal
    else:
        model.model.minimize(goal)
    result = model.solve(time_limit=AMPLE)
    assert (result.status, result.value) == ("optimal", pytest.approx(10 * 7 + 8))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("flow", FIELDS)
def test_tardy_jobs_and_setup_time_are_minimised_from_a_whole_start(kind, flow):
    for seed in seeds(4):
        instance, objectives = awkward(seed, flow)
        objective = objectives[(seed + len(flow)) % len(objectives)]
        model = kind(instance, objective=objective)
        model.warm_start(next(all_schedules(instance)))
        result = model.solve(time_limit=AMPLE)
        expected = ("optimal", optimum(instance, objective), True)
        assert (result.status, result.value, result.start_accepted) == expected, (seed, objective)


@pytest.mark.parametrize("flow", FIELDS)
def test_a_start_sets_the_measures_of_every_mip_in_the_users_units(flow):
    for seed in seeds(3):
        instance, _ = awkward(seed, flow)
        for name in models_for(instance)[1:]:
            model = MipModel(instance, model=name)
            for schedule in list(all_schedules(instance))[::5]:
                model.warm_start(schedule)
                for measure in ("tardy-jobs", "setup-time"):
                    expected = schedule.objectives.get(measure, 0)
                    assert pyo.value(model.measure(measure)) == pytest.approx(expected)
                rows = model.model.component_data_objects(pyo.Constraint)
                assert all(row.slack() > -1e-9 for row in rows)


@pytest.mark.parametrize("kind", KINDS)
def test_the_tardy_jobs_can_be_limited(kind):
    instance = Instance.from_times([[5], [1]], due=[5, 9], setups=[[[0, 3], [0, 0]]])
    model = kind(instance, objective="setup-time")
    assert model.solve(time_limit=AMPLE).value == 0
    require(model, model.measure("tardy-jobs") <= 0)
    assert model.solve(time_limit=AMPLE).value == 3


@pytest.mark.parametrize("name", ["wagner", "manne"])
@pytest.mark.parametrize(("start", "tardy"), [(2, 0), (2.25, 1)])
def test_a_job_that_is_late_by_less_than_a_tick_is_tardy(name, start, tardy):
    model = MipModel(
        Instance.from_times([[3]], due=[5]), objective="tardy-jobs", model=name, horizon=9
    )
    require(model, model.start(0, 0) == start)
    result = model.solve(time_limit=AMPLE)
    assert (result.status, result.value) == ("optimal", tardy)


def test_a_mip_is_in_the_users_units_and_may_leave_the_grid_of_the_data():
    model = MipModel(Instance.from_times([[0.5, 1.5]]), horizon=10)
    require(model, model.start(0, 0) >= 1.25)
    result = model.solve(time_limit=AMPLE)
    assert (result.status, result.value) == ("optimal", 3.25)
    assert pyo.value(model.model.objective) == pytest.approx(3.25)


@pytest.mark.parametrize(
    ("rows", "flow", "objective"),
    [
        (
            np.array([[1, 2], [1, 1], [2, 0], [1, 3]]) * 10**6 + [[1, 2], [2, 1], [2, 0], [2, 2]],
            "no-wait",
            "flowtime",
        ),
        ([[2e-6, 1e-6], [2e-6, 2e-6], [2e-6, 2e-6], [2e-6, 1e-6]], "blocking", "makespan"),
    ],
)
def test_a_mip_is_solved_to_the_tick_where_times_are_very_long_or_very_short(rows, flow, objective):
    instance = Instance.from_times(rows, flow=flow)
    result = MipModel(instance, objective=objective, model="manne").solve(time_limit=AMPLE)
    assert (result.status, result.value) == ("optimal", optimum(instance, objective))


def test_a_mip_proves_no_false_optimum_among_long_times_that_nearly_tie():
    instance = flowshop.read(CASES / "near-ties.json")
    result = MipModel(instance, objective="max-tardiness", model="wagner").solve(time_limit=AMPLE)
    assert result.bound <= optimum(instance, "max-tardiness") <= result.value


def test_times_that_a_solvers_tolerance_has_spoilt_are_solved_for_again(monkeypatch):
    model = MipModel(Instance.from_times([[3, 2], [1, 4]]), model="manne")
    require(model, model.start(0, 0) >= 2.5)
    search = model._search

    def leaky(*arguments):
        search(*arguments)
        model.start(0, 1).value -= 1

    monkeypatch.setattr(model, "_search", leaky)
    assert model.solve(time_limit=AMPLE).value == 2.5 + 3 + 2


def test_cp_sat_counts_in_ticks_and_answers_in_the_users_units():
    model = CpSatModel(Instance.from_times([[0.5, 1.5]]), horizon=10)
    model.model.add(model.start(0, 0) >= 2 * model.scale)
    assert model.solve(time_limit=AMPLE).value == 4.0


@pytest.mark.parametrize("flow", FIELDS)
def test_any_schedule_meets_every_row_of_every_mip_and_is_read_back(flow):
    for seed in seeds(4):
        instance, objective = mixed_shop(seed, flow, 3, 2), OBJECTIVES[seed % 4]
        for name in models_for(instance)[1:]:
            model = MipModel(instance, objective=objective, model=name)
            for schedule in list(all_schedules(instance))[:: 1 + seed]:
                model.warm_start(schedule)
                for row in model.model.component_data_objects(pyo.Constraint):
                    assert row.slack() > -1e-9, (seed, name, row.name)
                assert all(
                    v.lb <= v.value <= v.ub for v in model.model.component_data_objects(pyo.Var)
                )
                assert pyo.value(model.model.objective) == schedule.objectives[objective]
                assert model.read_schedule().completions == schedule.completions


def test_cp_sat_survives_parallel_machines_on_which_every_start_is_fixed():
    """Such large times switch its presolve off, and many workers start all subsolvers at once."""
    times = [k * 2**31 + k * k for k in range(1, 15)]
    horizon = sum(times) + 1
    twin = Machine([horizon] * 2 + [None] * 14)
    instance = Instance([Stage([twin, twin]), Stage([Machine([None] * 2 + times)])])
    model = CpSatModel(instance, objective="flowtime", horizon=horizon)
    result = model.solve(time_limit=1, threads=24)
    assert result.bound <= 2 * horizon + sum(accumulate(times))


def test_a_cp_sat_solver_of_the_users_own_is_read_back():
    model, solver = CpSatModel(case("urlings-1")), cp_model.CpSolver()
    with pytest.raises(InputError, match="no solution"):
        model.read_schedule(solver)
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    solver.solve(model.model)
    assert model.read_schedule(solver).objectives["makespan"] == 366


@needs_cbc
def test_an_open_mip_passes_its_start_to_cbc():
    instance = shop(1, 5, 3)
    model = MipModel(instance)
    model.warm_start(range(5))
    result = model.solve(solver="cbc", time_limit=AMPLE)
    assert (result.status, result.value) == ("optimal", optimum(instance))
    assert result.start_accepted


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MipModel("ta001", objective="makespan,flowtime"), "not priorities"),
        (lambda: MipModel("ta001", horizon=10), "horizon: 10 is too short"),
        (lambda: CpSatModel("ta001", horizon=float("nan")), "horizon: nan is not a time"),
        (lambda: CpSatModel("ta001", horizon=1280).warm_start(range(20)), "wider horizon"),
        (lambda: MipModel("ta001").start("21", 0), 'unknown job "21"'),
        (lambda: MipModel("ta001").start(0, 5), "stage 5 is not"),
        (lambda: MipModel(Instance.from_times([[1, None]])).end(0, 1), "skips"),
        (lambda: MipModel("ta001").measure("makespam"), 'mean "makespan"'),
        (lambda: MipModel("ta001").read_schedule(), "no solution"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_highs_loads_an_exported_model_and_its_start(ending, command, tmp_path):
    instance = shop(1, 5, 3, fields=["releases"])
    flowshop.write(instance, source := tmp_path / "shop.json")
    path, start = tmp_path / f"shop.{ending}", tmp_path / "shop.sol"
    outcome = command("export", source, path, "--start", start, "--objective", "flowtime", "--json")
    assert outcome.json["model"] == "wagner"
    highs, found = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.readModel(str(path))
    assert highs.readSolution(str(start), 0) == highspy.HighsStatus.kOk
    highs.cbMipImprovingSolution.subscribe(
        lambda e: found.append(e.data_out.objective_function_value)
    )
    highs.run()
    assert found[0] == pytest.approx(flowshop.solve(instance, "neh", objective="flowtime").value)
    assert highs.getObjectiveValue() == pytest.approx(optimum(instance, "flowtime"))


@needs_cbc
@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_cbc_loads_an_exported_model_and_its_start(ending, command, tmp_path):
    path, start = tmp_path / f"shop.{ending}", tmp_path / "shop.cbc"
    assert command("export", CASES / "tabalu-1.json", "-o", path, "--start", start).status == 0
    line = ["cbc", path, "mipstart", start, "solve"]
    log = subprocess.run(line, capture_output=True, text=True, check=True).stdout
    assert "MIPStart provided solution" in log
    assert "14.0000" in log.partition("Objective value:")[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Name one file"),
        (["m.txt"], ".lp or .mps"),
        (["m.lp", "--start", "m.txt"], ".sol"),
        (["m.lp", "--warm-start", "neh"], "--start"),
        (["m.lp", "--param", "model=hfs", "--flow", "no-wait"], "does not take no-wait"),
        (["m.lp", "--param", "solver=cbc"], "unknown parameter"),
    ],
)
def test_export_refuses_what_it_cannot_write(arguments, message, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = command("export", "ta001", *arguments)
    assert outcome.status == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["own_constraint_mip", "own_constraint_cp_sat"])
def test_the_examples_give_optimal_checked_schedules(name):
    result = runpy.run_path(str(Path(__file__).parents[3] / "examples" / f"{name}.py"))["result"]
    assert result.status == "optimal"
    assert violations(result.schedule) == []
