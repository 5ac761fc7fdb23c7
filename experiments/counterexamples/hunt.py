"""`hunt`: search small instances for a heuristic's worst case, and shrink it."""

import math
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from flowshop.experiments.counterexamples.candidates import (
    Candidate,
    cut_from,
    from_scratch,
    near,
    simpler,
)
from flowshop.experiments.counterexamples.counterexample import Counterexample
from flowshop.experiments.counterexamples.variations import Draft
from flowshop.experiments.studies.budgets import Limit, all_limits
from flowshop.experiments.studies.conduct import Progress
from flowshop.experiments.studies.plan import Sources, distinct_instances, plan
from flowshop.experiments.studies.proofs import solved
from flowshop.experiments.studies.references import deviation
from flowshop.experiments.trials.algorithms import Method
from flowshop.experiments.trials.judging import schedule_from
from flowshop.experiments.trials.pool import WorkerPool
from flowshop.experiments.trials.recorded import Recorded
from flowshop.experiments.trials.trial import Trial, is_pair
from flowshop.hybrid.solving.options import checked_seed
from flowshop.instances.errors import InputError
from flowshop.instances.problem.decimals import whole_number
from flowshop.instances.problem.instance import Instance

_PROOF_SECONDS = 10.0
_SHRINKS, _COSTLY_SHRINKS = 600, 12
"""The most attempts at shrinking, and the most where each success costs a whole time limit."""


def hunt(
    method: Method,
    like: Sources | None = None,
    *,
    tries: int = 300,
    jobs: int = 6,
    stages: int = 4,
    objective: str = "makespan",
    flow: str | None = None,
    time_limit: Limit | None = None,
    iterations: Limit | None = None,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> Counterexample | None:
    """The worst case that can be found for a heuristic, made as small as it can be.

    A third of the tries are random, and the rest vary the worst so far. A fault is worse than any
    deviation, and ends the search. Then jobs, stages and numbers are taken away for as long as the
    fault stays, or the deviation does not fall. Ctrl-C returns the worst so far.

    Parameters
    ----------
    method
        One method, as `gap` takes it.
    like
        Instances from which the small ones are cut, with their setups, parallel machines and so
        on. By default they are plain lines, with due dates or setups if the objective needs them.
    tries
        How many instances to try.
    jobs, stages
        The largest size to try.
    objective, flow, time_limit, iterations, seed, parameters, progress
        As for `gap`.

    Returns
    -------
    Counterexample or None
        None if the heuristic was optimal every time.
    """
    rng = Random(checked_seed(seed))
    size = whole_number(jobs, "jobs", 1, 20), whole_number(stages, "stages", 1, 100)
    if like is None:
        draw = partial(from_scratch, rng, *size, flow, str(objective))
        example = from_scratch(Random(0), 3, min(stages, 2), flow, str(objective))
    else:
        models = distinct_instances(like, flow)
        draw, example = partial(cut_from, rng, *size, list(map(Draft.of, models))), models[0]
    limits: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations}
    trials = plan(
        example, method, objective=objective, seeds=[seed], parameters=parameters, **limits
    ).trials
    if is_pair(trials[0].objective):
        raise InputError("A hunt takes one objective. Use a weighted sum.")
    if len(trials) > 1 or isinstance(trials[0].algorithm, Recorded):
        raise InputError("A hunt takes one method that can be run, with one value for each option.")
    with closing(WorkerPool()) as pool:
        hunter = _Hunter(trials[0], all_limits(time_limit, iterations)[0].on, pool)
        try:
            hunter.search(draw, rng, whole_number(tries, "tries", 1, 10**9), progress)
            hunter.shrink()
        except KeyboardInterrupt:
            if hunter.worst is None:
                raise
            return replace(hunter.worst, interrupted=True)
    return hunter.worst


class _Hunter:
    def __init__(
        self, trial: Trial, limits: Callable[[Instance], tuple[Any, Any]], pool: WorkerPool
    ) -> None:
        self.worst: Counterexample | None = None
        self._trial, self._limits, self._pool = trial, limits, pool
        self._measured = 0
        self._obstacle = ""

    def search(self, draw: Candidate, rng: Random, tries: int, report: Progress | None) -> None:
        for done in range(tries):
            if report is not None:
                report("tries", done, tries)
            if self.worst is not None and self.worst.status != "ok":
                return
            if self.worst is None or done < tries / 3:
                self._consider(draw)
            else:
                self._consider(partial(near, rng, self.worst.instance))
        if not self._measured:
            raise InputError(f"None of the instances could be tried. {self._obstacle}")

    def shrink(self) -> None:
        """Sweep the simplifications, going on from the place of each success, until none helps."""
        if self.worst is None:
            return
        place = failures = 0
        candidates = list(simpler(self.worst.instance))
        for _ in range(_COSTLY_SHRINKS if self.worst.status == "timeout" else _SHRINKS):
            if failures >= len(candidates):
                return
            if self._consider(candidates[place % len(candidates)]):
                candidates, failures = list(simpler(self.worst.instance)), 0
            else:
                place, failures = (place + 1) % len(candidates), failures + 1

    def _consider(self, candidate: Candidate) -> bool:
        """Keep the candidate if the heuristic does at least as badly on it."""
        try:
            found = self._measure(candidate())
        except InputError as error:
            self._obstacle = str(error)
            return False
        self._measured += 1
        if self.worst is not None and self.worst.status not in ("ok", found.status):
            return False
        if _badness(found) == (False, 0) or (self.worst and _badness(found) < _badness(self.worst)):
            return False
        self.worst = found
        return True

    def _measure(self, instance: Instance) -> Counterexample:
        optimal = solved(instance, self._trial.objective, _PROOF_SECONDS, threads=1)
        if optimal.status != "optimal":
            raise InputError("Their optima take too long to prove. Ask for fewer jobs.")
        seconds, iterations = self._limits(instance)
        trial = replace(self._trial, instance=instance, time_limit=seconds, iterations=iterations)
        outcome = self._pool.perform(trial)
        if outcome.status == "refused":
            raise InputError(outcome.message)
        sound = outcome.value if outcome.status == "ok" else None
        return Counterexample(
            instance=instance,
            status=outcome.status,
            message=outcome.message,
            schedule=schedule_from(instance, outcome.solution) if outcome.solution else None,
            value=outcome.value,
            optimal=optimal,
            deviation=None if sound is None else deviation(sound, optimal.value),
        )


def _badness(found: Counterexample) -> tuple[bool, float]:
    return found.status != "ok", math.inf if found.deviation is None else found.deviation
