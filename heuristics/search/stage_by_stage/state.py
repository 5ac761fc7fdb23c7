"""What is known of the stage that is being visited, and of the line behind it."""

import numpy as np
from numba import int64, uint64

from flowshop.heuristics.evaluation.arrays import Costs, Order, Table
from flowshop.heuristics.evaluation.line import Line, signed_setup, task_of
from flowshop.heuristics.evaluation.queue_rows import row_of
from flowshop.heuristics.evaluation.queues import Timing
from flowshop.heuristics.jit.decorators import bare, inlined
from flowshop.heuristics.jit.struct import Struct
from flowshop.heuristics.search.cooling import Cooling
from flowshop.instances.problem.scaled import NEVER

NO_PATH = -(2**61)


class Visit(Struct):
    timing: Timing
    cooling: Cooling
    sums: int
    """Whether the cost holds a sum over jobs, and is not just one longest path."""
    margin: float
    """A path or a job that has this much slack costs nothing."""
    floor: float
    """The longest path, less the margin."""
    tick: float
    """About what it costs if one job is complete a tick later."""
    rows: Order
    kept: Order
    """The queues before the visit."""
    run: Order
    """The jobs that a move puts between two slots."""
    onward: Costs
    """By task, and then by job for its completion: the longest path from its arrival on."""
    stake: Table
    """Likewise: what a tick of delay costs, once the arrival is past `needed`."""
    needed: Costs
    pull: Table
    """By machine, on the way back through the schedule: the stake in its being free."""
    arrival: Costs
    """By job, at this stage."""
    ahead: Costs
    """By job: `onward` from its next stage."""
    hinges: Table
    """By job: the cost of a tick, `stake` and `needed`, for its arrival at the next stage."""
    end: Costs
    """By slot, like the rest. At a row's own slot, it is the machine's release."""
    tail: Costs
    """The longest path from the start on."""
    through: Costs
    load: Costs
    """The setups and processing up to the end."""
    spent: Table
    """What the arrivals at the next stage cost, up to this job's."""


def new_visit(timing: Timing, cooling: Cooling, margin: float, tick: float) -> Visit:
    line = timing.line
    slots = line.machines * (line.jobs + 1)
    return Visit(
        timing=timing,
        cooling=cooling,
        sums=int(not is_longest_path(line)),
        margin=float(margin),
        floor=0.0,
        tick=float(tick),
        rows=np.zeros(slots, np.int32),
        kept=np.zeros(slots, np.int32),
        run=np.zeros(line.jobs, np.int32),
        onward=np.zeros_like(timing.arrival),
        stake=np.zeros(len(timing.arrival)),
        needed=np.zeros_like(timing.arrival),
        pull=np.zeros(line.machines),
        arrival=np.zeros(line.jobs, np.int64),
        ahead=np.zeros(line.jobs, np.int64),
        hinges=np.zeros((line.jobs, 3)),
        end=np.zeros(slots, np.int64),
        tail=np.zeros(slots, np.int64),
        through=np.zeros(slots, np.int64),
        load=np.zeros(slots, np.int64),
        spent=np.zeros(slots),
    )


def is_longest_path(line: Line) -> bool:
    return line.factors[:4].tolist() in ([1, 0, 0, 0], [0, 0, 0, 1])


@bare
def look_ahead(visit: Visit, stage: int) -> None:
    """Describe each job's arrival at a stage, and what hangs on its leaving it."""
    timing, line, tasks = visit.timing, visit.timing.line, len(visit.timing.line.next_task)
    for job in range(line.jobs):
        _close(visit, job)
    _go_back(visit, 0 if line.precedence.links else line.first_machine[stage + 1])
    for job in range(line.jobs):
        task = task_of(line, job, stage)
        onward = line.next_task[task]
        visit.arrival[job], visit.ahead[job] = timing.arrival[task], visit.onward[onward]
        if onward < tasks:
            visit.hinges[job, 0] = 0
            visit.hinges[job, 1], visit.hinges[job, 2] = visit.stake[onward], visit.needed[onward]


@inlined
def _close(visit: Visit, job: int) -> None:
    """What a job's completion costs. For a sum, a path that does no harm has length 0."""
    timing, line, factors = visit.timing, visit.timing.line, visit.timing.line.factors
    end, due, done = timing.completion[job], line.due[job], len(line.next_task) + job
    if not visit.sums:
        visit.onward[done] = 0 if factors[0] else -due
        return
    latest = timing.measures[0] if factors[0] else NEVER
    latest = min(latest, due + timing.measures[3]) if factors[3] else latest
    latest = min(latest, max(due, end)) if factors[2] else latest
    visit.onward[done] = -(end if factors[1] else latest)
    weight, hinge = float(line.weight[job]), visit.hinges[job]
    hinge[0] = factors[1] * weight + factors[0] * share(visit, end - timing.measures[0])
    hinge[0] += factors[3] * share(visit, end - due - timing.measures[3])
    hinge[1], hinge[2] = factors[2] * weight, due
    visit.stake[done] = hinge[0] + hinge[1] * share(visit, end - due)


@inlined
def share(visit: Visit, excess: int) -> float:
    """How far a time is the later of two: a half if they are equal, and 1 from the margin on."""
    return min(max(0.5 + excess * (0.5 / visit.margin), 0.0), 1.0)


@inlined
def _go_back(visit: Visit, first_machine: int) -> None:
    """Fill `onward`, and for a sum the stakes, which a task's job and machine share."""
    timing, line, rows, onward = visit.timing, visit.timing.line, visit.rows, visit.onward
    links, tasks = line.precedence, len(line.next_task)
    for machine in range(line.machines):
        timing.free[machine], visit.pull[machine] = NO_PATH, 0
    for turn in range(len(timing.turns) - 1, -1, -1):
        slot = timing.turns[uint64(turn)]
        machine = uint64(slot // np.uint32(line.jobs + 1))
        if int64(machine) < first_machine:
            break
        job, first = uint64(rows[slot]), slot == row_of(line, machine) + 1
        task = task_of(line, job, line.stage_of[machine])
        previous, later = line.jobs if first else int64(rows[slot - 1]), line.next_task[task]
        setup = signed_setup(line, machine, previous, job)
        leaving = line.lags[job, machine] + onward[later]
        tail = line.processing[job, machine] + max(leaving, timing.free[machine])
        timing.free[machine], onward[task] = tail + abs(setup), tail - min(setup, 0)
        carried = 0.0
        if visit.sums:
            free = line.machine_release[machine]
            if not first:
                start = timing.start[task_of(line, previous, line.stage_of[machine])]
                free = start + line.processing[previous, machine]
            visit.needed[task] = free + max(setup, 0)
            visit.stake[task] = stake = visit.pull[machine] + _passed_on(visit, later)
            carried = stake * share(visit, timing.arrival[task] - visit.needed[task])
            visit.pull[machine] = stake - carried
        if links.links and task == line.first_task[job]:
            for k in range(links.firsts[job], links.firsts[job + uint64(1)]):
                done = tasks + links.earlier[k]
                onward[done] = max(onward[done], onward[task])
                if timing.arrival[done] == timing.arrival[task]:
                    visit.stake[done] += carried
                    visit.hinges[links.earlier[k], 0] += carried


@inlined
def _passed_on(visit: Visit, task: int) -> float:
    """What a tick of delay in an arrival costs as things stand."""
    if task >= len(visit.timing.line.next_task):
        return visit.stake[task]
    return visit.stake[task] * share(visit, visit.timing.arrival[task] - visit.needed[task])
