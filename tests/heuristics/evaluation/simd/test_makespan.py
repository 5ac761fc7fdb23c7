import numpy as np
import pytest

from flowshop.heuristics.evaluation.kernels import INFINITE
from flowshop.heuristics.evaluation.simd import makespan
from flowshop.heuristics.jit.lanes import LANES
from support.effort import seeds

WIDTHS = [(1, np.uint16), (10**4, np.int32), (10**10, np.int64)]


def slow_makespan(times, order):
    ends = [0] * times.shape[1]
    for job in order:
        end = 0
        for machine, time in enumerate(times[job].tolist()):
            ends[machine] = end = max(end, ends[machine]) + time
    return ends[-1]


def moved(order, source, target, size=1):
    rest = order[:source] + order[source + size :]
    return rest[:target] + order[source : source + size] + rest[target:]


def shops(factor, kind):
    """Shops on both sides of one and two sets of lanes, each with several partial orders."""
    for seed in seeds(8):
        rng = np.random.default_rng(seed)
        jobs = (1, 2, 7, 31, 32, 33, 40, 66)[seed % 8]
        times = rng.integers(0, 100, (jobs, rng.integers(1, 5))) * factor
        times[0, 0] = 99 * factor
        data = makespan.makespan_data(times)
        assert data.times.dtype == kind
        order = rng.permutation(jobs).astype(np.int32)
        for count in (jobs, rng.integers(1, jobs + 1)):
            yield rng, times, data, order, int(count)
            order = np.roll(order, 1) if seed % 2 else order


@pytest.mark.parametrize(("factor", "kind"), WIDTHS)
def test_insertions_cost_what_timing_each_order_gives(factor, kind):
    for rng, times, data, order, count in shops(factor, kind):
        jobs, size = order[:count].tolist(), int(rng.integers(1, min(count, 3) + 1))
        assert makespan.cost(data, order, count) == slow_makespan(times, jobs)
        costs = np.zeros(len(order) + 1 + LANES, np.int64)
        makespan.insertions(data, order, count, size, INFINITE, costs)
        places = range(count - size + 1)
        expected = [slow_makespan(times, moved(jobs, count - size, q, size)) for q in places]
        assert costs[: len(places)].tolist() == expected


@pytest.mark.parametrize(("factor", "kind"), WIDTHS)
def test_each_lane_finds_the_best_move_of_its_job(factor, kind):
    for rng, times, data, order, count in shops(factor, kind):
        jobs, first = order[:count].tolist(), int(rng.integers(count))
        costs, places = np.zeros(LANES, np.int64), np.zeros(LANES, np.int32)
        makespan.moves(data, order, count, first, INFINITE, costs, places)
        for lane, source in enumerate(range(first, min(count, first + LANES))):
            others = (q for q in range(count) if q != source)
            spans = {q: slow_makespan(times, moved(jobs, source, q)) for q in others}
            assert costs[lane] == min(spans.values(), default=INFINITE)
            assert not spans or spans[places[lane]] == costs[lane]


def test_the_narrowest_lanes_hold_a_makespan_at_their_very_limit():
    for last, kind in ((534, np.uint16), (535, np.int32)):
        times = np.array([[65_000], [last]])
        data = makespan.makespan_data(times)
        assert data.times.dtype == kind
        assert makespan.cost(data, np.arange(2, dtype=np.int32), 2) == 65_000 + last
