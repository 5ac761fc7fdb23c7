import math
from types import SimpleNamespace

import pytest

from flowshop.heuristics.runtime import budget as module
from flowshop.heuristics.runtime.budget import Budget
from flowshop.heuristics.runtime.workers import attend


@pytest.fixture
def now(monkeypatch):
    """A clock that the test sets."""
    clock = SimpleNamespace(seconds=100.0)
    monkeypatch.setattr(module, "time", SimpleNamespace(perf_counter=lambda: clock.seconds))
    return clock


def test_a_budget_expires_and_is_overdue_a_little_later(now):
    budget = Budget(2)
    now.seconds += 1.5
    assert (budget.remaining, budget.expired) == (0.5, False)
    now.seconds += 0.6
    assert (budget.expired, budget.overdue) == (True, False)
    now.seconds += 1
    assert budget.overdue


def test_pauses_are_not_counted_even_when_they_overlap(now):
    budget = Budget(2)
    with budget.clock.paused():
        now.seconds += 10
        with budget.clock.paused():
            now.seconds += 10
    now.seconds += 1
    assert budget.elapsed == 1


def test_a_part_ends_no_later_than_the_whole(now):
    whole = Budget(4, iterations=10)
    now.seconds += 2
    assert whole.part(100).remaining == 2
    half = whole.share(0.5)
    assert (half.remaining, half.iterations) == (1, 5)
    whole.cancel()
    assert half.expired


def test_one_task_that_fails_stops_the_others_and_is_raised():
    budget = Budget(math.inf)

    def wait():
        while not budget.expired:
            pass

    with pytest.raises(ZeroDivisionError):
        attend([wait, lambda: 1 / 0], budget, lambda: None)
