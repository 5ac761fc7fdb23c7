"""The events of one position, and the arcs that lead to them from the position before.

An arc from event j to event i says: if job b directly follows job a, then b's event i is at least
its length after a's event j. A first job follows the row after the last, whose events are all at 0.
Precedence is relaxed, and so is that a setup may have to wait for its job.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flowshop.heuristics.bounds.coupling import no_wait_delays
from flowshop.instances.problem.decimals import Integers
from flowshop.instances.problem.scaled import Scaled


class EventArc(NamedTuple):
    tail: int
    head: int
    lengths: Integers
    """By previous job and job. With one row, it holds after any job."""


def departure_arcs(data: Scaled, blocking: bool, paired: bool, reach: int) -> Iterator[EventArc]:
    """Event i is that the job leaves machine i, and one more event is time 0.

    A path follows a down to some machine, and b from there on. If `paired`, it turns wherever is
    longest for these two jobs. It descends at most `reach` machines, unless it ends on the last.
    With a reach of 0, it looks no further than the next machine.
    """
    machines = data.processing.shape[1]
    ends = (data.processing + data.effective_lags).cumsum(axis=1) - data.effective_lags
    starts, firsts = ends - data.processing, _first_departures(data, blocking)
    for tail in range(machines):
        longest = None
        for turn in range(tail, machines if reach else min(tail + 2, machines)):
            if paired or turn == tail:
                setups = np.zeros((1, 1), np.int64) if data.setups is None else data.setups[turn]
                onward = (ends[:, turn] - ends[:, tail])[:, None]
                own = (onward + setups if paired else setups.min(axis=0)) - starts[:, turn]
                longest = own if longest is None else np.maximum(longest, own)
            heads = [turn - 1] * (turn > 0) + [turn] * (turn == machines - 1)
            for head in heads if blocking else [turn]:
                if head - tail <= reach or head == machines - 1:
                    yield _arc(tail, head, longest + ends[:, head], firsts[:, head], paired)
    if data.release.any():
        yield from _release_arcs(data.release[:, None] + ends, firsts, paired)


def no_wait_arcs(data: Scaled) -> Iterator[EventArc]:
    """A job is rigid, so its completion is the only event, besides time 0."""
    totals = data.processing.sum(axis=1)
    firsts = _first_departures(data, False)[:, -1:]
    yield _arc(0, 0, no_wait_delays(data) + totals - totals[:, None], firsts[:, 0], True)
    if data.release.any():
        yield from _release_arcs((data.release + totals)[:, None], firsts, True)


def no_idle_arcs(data: Scaled, paired: bool) -> Iterator[EventArc]:
    """For m machines, event i is the shift of machine i so far, event m + i is the load of the
    machine before less its own, and event 2m is the last machine's load. See `evaluation.flows`."""
    jobs, machines = data.processing.shape
    before = np.column_stack([np.zeros(jobs, np.int64), data.processing[:, :-1]])
    for i, own in enumerate(data.processing.T):
        arrivals, drifts = before[:, i] if i else data.release, before[:, i] - own
        needs = np.maximum(own[:, None], arrivals) if paired and i else arrivals
        yield _arc(i, i, 0 * own, 0 * own, paired)
        yield _arc(machines + i, i, needs, arrivals, paired)
        yield _arc(machines + i, machines + i, drifts, drifts, paired)
    yield _arc(2 * machines, 2 * machines, own, own, paired)


def tour_arcs(data: Scaled, arcs: Iterator[EventArc], no_wait: bool) -> Iterator[EventArc]:
    """The makespan as the length of a tour through the jobs and a depot, by the paths that keep to
    one event. Under blocking they could also go down and back, but that raises no bound."""
    times = data.processing + data.effective_lags
    rests = times[:, ::-1].cumsum(axis=1)[:, ::-1] - data.processing
    rests = rests[:, -1:] * 0 if no_wait else rests
    for tail, head, lengths in arcs:
        if tail == head < rests.shape[1]:
            yield EventArc(0, 0, np.column_stack([lengths, [*rests[:, tail], 0]]))


def _first_departures(data: Scaled, blocking: bool) -> Integers:
    """By job and machine, if the job is the first."""
    ends = (data.processing + data.effective_lags).cumsum(axis=1) - data.effective_lags
    setups = 0 if data.setups is None else data.setups.diagonal(axis1=1, axis2=2).T
    begins = data.machine_release + setups - (ends - data.processing)
    begins = np.maximum(np.maximum.accumulate(begins, axis=1), data.release[:, None])
    departures: Integers = ends + (np.c_[begins[:, 1:], begins[:, -1]] if blocking else begins)
    return departures


def _release_arcs(alone: Integers, firsts: Integers, paired: bool) -> Iterator[EventArc]:
    zero = alone.shape[1]
    yield _arc(zero, zero, 0 * alone[:, 0], 0 * alone[:, 0], paired)
    yield from (_arc(zero, i, alone[:, i], firsts[:, i], paired) for i in range(zero))


def _arc(tail: int, head: int, lengths: Integers, firsts: Integers, paired: bool) -> EventArc:
    """Without pairs, the lengths hold for a first job too."""
    if not paired:
        return EventArc(tail, head, lengths.reshape(1, -1))
    return EventArc(tail, head, np.vstack([np.broadcast_to(lengths, (len(firsts),) * 2), firsts]))
