"""LR and profile fitting against their formulas, written out job by job."""

import numpy as np
import pytest

import flowshop
from flowshop.instances.schedules.schedule import measures_of
from flowshop.instances.schedules.timing import time_order
from support.effort import seeds
from support.shops import shop

JOBS, MACHINES = 9, 4
LONGEST = 9999
"""Times are spread widely, so that no two indices tie."""


def appended(order, index):
    """Append the job of least ``index(order, job)``, until there is none left."""
    while waiting := [job for job in range(JOBS) if job not in order]:
        order = [*order, min(waiting, key=lambda job: index(order, job))]
    return order


def ends(rows):
    """When the last of these jobs ends on each machine, after a 0."""
    done = [0] * (MACHINES + 1)
    for row in rows:
        for i in range(1, MACHINES + 1):
            done[i] = max(done[i], done[i - 1]) + row[i - 1]
    return done


def departures(rows):
    """Equations 1 to 5 of Tasgetiren and others (2016)."""
    gone = [0] * (MACHINES + 2)
    for row in rows:
        gone[0] = gone[1]
        for k in range(1, MACHINES + 1):
            gone[k] = max(gone[k - 1] + row[k - 1], gone[k + 1])
    return gone


def weight(machine, position):
    return MACHINES / (machine + position * (MACHINES - machine) / (JOBS - 2))


def least_flowtime(instance, orders):
    return min(measures_of(time_order(instance, order)).flowtime for order in orders)


@pytest.mark.parametrize("starts", [1, 3])
def test_lr_appends_by_idle_time_and_artificial_flow_time(starts):
    def index(order, job):
        k, before, after = len(order), ends(times[order]), ends(times[[*order, job]])
        idle = sum(weight(i, k) * max(after[i - 1] - before[i], 0) for i in range(2, MACHINES + 1))
        mean = np.delete(times, [*order, job], axis=0).sum(axis=0) / max(1, JOBS - k - 1)
        return (JOBS - k - 2) * idle + after[-1] + ends([*times[[*order, job]], mean])[-1], idle

    for seed in seeds(4):
        instance = shop(seed, JOBS, MACHINES, most=LONGEST)
        times = instance.times
        firsts = sorted(range(JOBS), key=lambda job: index([], job))[:starts]
        expected = least_flowtime(instance, (appended([first], index) for first in firsts))
        assert flowshop.solve(instance, "lr", objective="flowtime", starts=starts).value == expected


@pytest.mark.parametrize("starts", [1, JOBS])
def test_profile_fitting_appends_by_idle_time_and_weighted_departures(starts):
    def index(order, job):
        before, after = departures(times[order]), departures(times[[*order, job]])
        machines = range(1, MACHINES + 1)
        idle = sum(after[k] - before[k] - times[job, k - 1] for k in machines)
        return 0.65 * idle + 0.35 * sum(weight(k, len(order) + 1) * after[k] for k in machines)

    for seed in seeds(4):
        instance = shop(seed, JOBS, MACHINES, "blocking", most=LONGEST)
        times = instance.times
        firsts = np.argsort(2 * times @ [3, 2, 1, 0] + 3 * times.sum(axis=1), kind="stable")[
            :starts
        ]
        expected = least_flowtime(instance, (appended([first], index) for first in firsts))
        options = {"objective": "flowtime", "starts": starts}
        assert flowshop.solve(instance, "tpf-neh", delta=0, **options).value == expected
        assert flowshop.solve(instance, "tpf-neh", delta=4, **options).value <= expected
