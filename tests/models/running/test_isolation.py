"""Work in a child process."""

import time
from contextlib import suppress

import psutil
import pytest

from flowshop import SolverError
from flowshop.models.running.isolation import isolated
from support.workloads import die, never_answer, start_a_program

AMPLE = 600


def children():
    return {child.pid for child in psutil.Process().children(recursive=True)}


def test_a_child_that_never_answers_is_killed():
    before, looks = children(), iter(range(3, -1, -1))
    isolated(never_answer, print, lambda: not next(looks))
    assert children() <= before


def test_a_child_is_killed_with_a_program_that_has_left_its_session():
    started = []
    isolated(start_a_program, lambda number: started.append(psutil.Process(number)), started.copy)
    with suppress(psutil.NoSuchProcess):
        while started[0].status() != psutil.STATUS_ZOMBIE:
            assert time.time() < started[0].create_time() + AMPLE / 2
            time.sleep(0.01)


def test_a_child_that_dies_is_an_error_and_not_silence():
    with pytest.raises(SolverError, match="ended without an answer"):
        isolated(die, print, lambda: False)
