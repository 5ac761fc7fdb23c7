"""Solvers other than HiGHS."""

import shutil
import time

import pytest

import flowshop
from flowshop.models.mip import external
from flowshop.models.running.task import Limits
from support.brute_force import optimum
from support.shops import shop

AMPLE = 600


@pytest.mark.skipif(shutil.which("cbc") is None, reason="CBC is not installed")
def test_cbc_that_is_stopped_early_gives_a_true_bound():
    instance = shop(5, 8, 5)
    best = flowshop.solve(instance, "enumerate", time_limit=AMPLE).value
    result = flowshop.solve(instance, "mip", solver="cbc", model="manne", iterations=1)
    assert result.bound <= best <= result.value
    assert result.warm_start.accepted


@pytest.mark.parametrize(("solver", "option"), [("gurobi", "TimeLimit"), ("cplex", "timelimit")])
def test_a_solver_that_pyomo_does_not_stop_is_told_the_time_limit(solver, option):
    limits = Limits(time.time() + AMPLE, None, seed=0, threads=1)
    assert 0 < external._options(solver, external._DIALECTS[solver], limits)[option] <= AMPLE


@pytest.mark.skipif(shutil.which("glpsol") is None, reason="GLPK is not installed")
def test_glpk_takes_a_time_limit_that_is_not_whole():
    result = flowshop.solve(shop(4, 5, 3), "mip", solver="glpk", warm_start="none", time_limit=99.5)
    assert (result.value, result.status) == (optimum(shop(4, 5, 3)), "optimal")
