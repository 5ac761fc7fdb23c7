"""Annealing among schedules in which jobs pass each other.

A step takes one job out of all queues and tries 32 ways back. Each follows a guide through the
line, which is the job's own old place or another job, but runs ahead of it or behind it on a range
of machines. Such anticipations and delays are due to Benavides and Ritt (2016).
The constants here were set by trial, with no script that fits them.
"""

from functools import partial

import numpy as np
from numba import int64

from flowshop.heuristics.evaluation.arrays import Order, Table, copy_into, move
from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.simd.passing import (
    Targets,
    cost,
    joined_queues,
    passing_kernels,
    price_targets,
)
from flowshop.heuristics.jit.decorators import bare, compiled
from flowshop.heuristics.jit.gather import STRIP, gather
from flowshop.heuristics.jit.lanes import (
    LANES,
    bits,
    convert,
    count_bits,
    load,
    lowest_bit,
    ramp,
    splat,
    store,
    where,
)
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.operators.launch import launch
from flowshop.heuristics.operators.rng import below, temperature_unit, uniform
from flowshop.heuristics.operators.search import Search, proceed, record, stopped
from flowshop.heuristics.runtime.run import Run
from flowshop.heuristics.search.orders.annealing import STEPS
from flowshop.heuristics.search.temperature import Temperature, adjust, observe, threshold
from flowshop.instances.schedules.schedule import measures_of

_DETOURS = 4096
_FIRST, _STOP, _SHIFT = range(3)
_PASSING_COST = 1.2
"""What a place gained or lost between two machines costs, in units of the temperature."""


class Passing(Struct):
    queues: Targets
    heat: Temperature
    positions: Table
    """By job and machine."""
    guides: Order
    detours: Table
    """Random ranges of machines, each with the number of places by which a job is shifted there."""


def search_passing(run: Run) -> None:
    """Improve the incumbent of a line that its kernels take, until the run is finished."""
    if run.finished or (schedule := run.incumbent.schedule) is None:
        return
    deadline = 2 * int(measures_of(schedule).makespan) + 1
    kernels, order = passing_kernels(run.instance, run.criterion, deadline), joined_queues(schedule)
    launch(run, kernels, _anneal, order, threads=run.threads, state=partial(_passing, run))


def _passing(run: Run, queues: Targets) -> Passing:
    (machines, jobs), kind = queues.times.shape, queues.times.dtype
    rng = np.random.default_rng(run.seed)
    cuts = np.sort(rng.integers(machines + 1, size=(2, _DETOURS)), axis=0)
    pivots, shapes = rng.integers(machines, size=_DETOURS), rng.random(_DETOURS)
    cuts = np.where(shapes < 0.35, [0 * pivots, pivots + 1], cuts)
    cuts = np.where(shapes > 0.65, [pivots, 0 * pivots + machines], cuts)
    skips = (queues.times < 0).any()
    lengths = rng.geometric(0.35 if skips else 0.7, _DETOURS).clip(max=LANES - 2)
    return Passing(
        queues=queues,
        heat=Temperature.of(jobs, 0.1, 0.01, 2 * jobs**3 * machines, temperature_unit(run)),
        positions=np.zeros((jobs + STRIP, machines), kind),
        guides=aligned(LANES, np.int32),
        detours=np.array([*cuts, lengths * rng.choice([-1, 1], _DETOURS)], kind),
    )


@compiled
def _anneal(search: Search, order: Order, state: Passing) -> None:
    current = cost(state.queues, order, 0)
    record(search, order, current)
    _locate(order, state)
    while proceed(search):
        if adjust(search, state.heat):
            copy_into(order, search.best)
            current = cost(state.queues, order, 0)
            _locate(order, state)
        for _ in range(STEPS):
            if stopped(search):
                return
            job = below(search, state.heat.jobs)
            _propose(search, order, state, job)
            price_targets(state.queues, order, job)
            lane = _choose(search, state, job, current)
            observe(state.heat, 1, lane >= 0 and state.queues.costs[lane] > current)
            if lane >= 0:
                current = state.queues.costs[lane]
                _settle(order, state, job, lane)
                record(search, order, current)


@bare
def _choose(search: Search, state: Passing, job: int, current: int) -> int:
    """A random lane of those that Metropolis' rule allows, or −1.

    Far more schedules have much passing than little, so each place that a job gains or loses
    between two machines counts against it. Otherwise the queues would drift apart for good.
    """
    queues, heat = state.queues, state.heat
    own, passes = state.positions[job], splat(0, np.float32)
    changed, before = ramp(queues.targets) < 0, splat(0, queues.targets)
    for i in range(len(own)):
        place = load(queues.targets, i)
        place = where(place > own[i], place - 1, place)
        if queues.times[i, job] >= 0:
            changed |= place != own[i]
        if i:
            jump = max(place - before, before - place)
            passes += convert(jump - abs(own[i] - own[i - 1]), passes)
        before = place
    costs = load(queues.costs)
    rise = convert(costs - current, passes) + passes * (_PASSING_COST * heat.level)
    lanes = bits(changed & (costs < INFINITE) & (rise <= threshold(search, heat)))
    for _ in range(below(search, count_bits(lanes))):
        lanes &= lanes - 1
    return lowest_bit(lanes) if lanes else -1


@bare
def _locate(order: Order, state: Passing) -> None:
    jobs = state.heat.jobs
    for slot, job in enumerate(order):
        state.positions[job, slot // jobs] = slot % jobs


@bare
def _propose(search: Search, order: Order, state: Passing, job: int) -> None:
    """Set the targets of all lanes."""
    targets, (machines, jobs) = state.queues.targets, state.queues.times.shape
    at = below(search, _DETOURS - LANES)
    first, stop = load(state.detours, _FIRST, at), load(state.detours, _STOP, at)
    shift, behind = load(state.detours, _SHIFT, at), splat(0, targets)
    if uniform(search) < 0.5:
        store(job, state.guides)
        shift = where(shift > 0, shift + 1, shift)
    else:
        machine = below(search, machines)
        near = state.positions[job, machine] - LANES // 2
        begin = near if uniform(search) < 0.7 else below(search, jobs) - LANES // 2
        begin = max(0, min(begin, jobs - LANES))
        for lane in range(LANES):
            state.guides[lane] = order[machine * jobs + (begin + lane) % jobs]
        behind += below(search, 2)
        shift *= below(search, 2)
    gather(state.positions, state.guides, targets, 0)
    for i in range(machines):
        target = load(targets, i) + behind + where((first <= i) & (stop > i), shift, 0)
        store(min(max(target, 0), jobs), targets, i)


@bare
def _settle(order: Order, state: Passing, job: int, lane: int) -> None:
    """Make the move of one lane."""
    machines, jobs = state.queues.times.shape
    for i in range(machines):
        queue, source = order[i * jobs : (i + 1) * jobs], int64(state.positions[job, i])
        target = state.queues.targets[i, lane] - (state.queues.targets[i, lane] > source)
        move(queue, source, target)
        for k in range(min(source, target), max(source, target) + 1):
            state.positions[queue[k], i] = k
