import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import flowshop
from flowshop import InputError, Instance, Operation, Schedule, SolverError
from flowshop.heuristics.published.constructive import neh
from flowshop.instances.schedules.timing import time_order
from support import host

TIMES = [[3, 2], [1, 4], [2, 2]]


@pytest.mark.parametrize("method", ["auto", "search", "bnb", "beam", "ig"])
def test_with_no_time_at_all_a_checked_schedule_comes_back(method):
    result = flowshop.solve("ta101", method, time_limit=0)
    assert result.status == "feasible"
    assert result.bound <= 11158 <= result.value
    assert flowshop.check("ta101", result) == []


def test_the_library_prints_nothing(capfd):
    flowshop.solve("ta051", iterations=50)
    assert capfd.readouterr() == ("", "")


def test_two_solves_in_two_threads_give_what_each_gives_alone():
    def order(seed):
        return flowshop.solve("ta051", iterations=400, seed=seed, threads=2).sequence

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(order, (1, 2))) == [order(1), order(2)]


def test_calls_in_many_threads_disturb_nothing_print_nothing_and_leave_nothing(tmp_path):
    command, environment = [sys.executable, "-P", host.__file__, tmp_path], {"TMPDIR": tmp_path}
    done = subprocess.run(command, capture_output=True, env=os.environ | environment, timeout=600)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_history_and_progress_only_improve():
    seen = []
    result = flowshop.solve("ta051", time_limit=0.5, progress=seen.append)
    for steps in (seen, result.history):
        values = [step.value for step in steps if step.value is not None]
        assert values == sorted(values, reverse=True)
        assert [step.bound for step in steps] == sorted(step.bound for step in steps)
    assert seen
    assert result.history[-1][1:] == (result.value, result.bound)


def test_a_search_keeps_a_start_that_it_cannot_beat():
    best = flowshop.solve("ta011", time_limit=600)
    result = flowshop.solve("ta011", "search", warm_start=best, iterations=5)
    assert result.value == result.warm_start.value == 1582


def test_a_start_that_is_not_feasible_is_refused_with_the_reason():
    instance = Instance.from_times([[1, 1]])
    start = Schedule(instance, [Operation(0, 0, 0, 0, 1), Operation(0, 1, 1, 0, 1)])
    with pytest.raises(InputError, match=r"not feasible: .* before it arrives"):
        flowshop.solve(instance, warm_start=start)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda run, schedule: run.offer_later(1, lambda: schedule), "Its value is 11"),
        (lambda run, schedule: (run.offer(schedule), run.prove(12)), "below the bound 12"),
        (lambda run, s: run.offer(Schedule(s.instance, s.operations[1:])), "no operations"),
    ],
)
def test_the_mistake_of_a_method_never_becomes_a_result(monkeypatch, mistake, message):
    monkeypatch.setattr(neh, "neh", lambda run: mistake(run, time_order(run.instance, [0, 1, 2])))
    with pytest.raises(SolverError, match=message):
        flowshop.solve(Instance.from_times(TIMES), "neh")


@pytest.mark.parametrize("factor", [0.25, 60, 10**7])
def test_scaling_all_times_scales_the_optimum_exactly(factor):
    times = np.random.default_rng(3).integers(1, 100, (8, 4))
    plain, scaled = (flowshop.solve(Instance.from_times(times * f)) for f in (1, factor))
    assert (scaled.value, scaled.status) == (plain.value * factor, "optimal")
