"""The instances that a hunt tries: random ones, near ones, and simpler ones."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from random import Random

from flowshop.experiments.counterexamples.variations import NAME, Draft
from flowshop.instances.problem.instance import Instance
from flowshop.instances.problem.measures import TABLE
from flowshop.instances.problem.parts import Feature

Candidate = Callable[[], Instance]
"""It raises `InputError` if the instance turns out not to be valid."""

_LONGEST = 20


def from_scratch(rng: Random, jobs: int, stages: int, flow: str | None, objective: str) -> Instance:
    """A single line of at most this size, with short times that a person can add up."""
    count, width = _up_to(rng, jobs, 3), _up_to(rng, stages, 2)
    times = [[rng.randint(1, _LONGEST) for _ in range(width)] for _ in range(count)]
    latest = (count + width) * _LONGEST // 3
    needs = {measure.needs for measure in TABLE if measure.name in objective.lower()}
    due = [rng.randint(1, latest) for _ in range(count)] if Feature.DUE_DATES in needs else None
    setups = None
    if Feature.SETUPS in needs:
        setups = [[rng.choices(range(1, _LONGEST), k=count) for _ in times] for _ in range(width)]
    return Instance.from_times(times, due=due, setups=setups, flow=flow, name=NAME)


def cut_from(rng: Random, jobs: int, stages: int, models: Sequence[Draft]) -> Instance:
    """Some jobs and stages of one of the models. Due dates draw in as the work gets less."""
    model = rng.choice(models)
    all_jobs, all_stages = model.like.num_jobs, model.like.num_stages
    kept = _some(rng, all_jobs, _up_to(rng, min(jobs, all_jobs), 3))
    passed = _some(rng, all_stages, _up_to(rng, min(stages, all_stages), 2))
    share = (len(kept) + len(passed)) / (all_jobs + all_stages)
    release, due, *rest = model.arrays
    drawn_in = Draft(model.like, ((release * share).round(), (due * share).round(), *rest))
    return drawn_in.instance(kept, passed)


def near(rng: Random, instance: Instance) -> Instance:
    """The instance with one to three of its numbers drawn anew."""
    draft = Draft.of(instance)
    places = draft.places()
    for place in rng.sample(places, min(len(places), rng.randint(1, 3))):
        old = draft.at(place)
        largest = max(abs(draft.at(other)) for other in places if other[0] == place[0])
        new = rng.choice([1, rng.randint(1, int(max(largest, _LONGEST)))])
        draft = draft.changed(place, new if old > 0 else -new)
    return draft.instance()


def simpler(instance: Instance) -> Iterator[Candidate]:
    """The boldest simplifications first. Each makes the instance strictly smaller."""
    draft = Draft.of(instance)
    jobs, stages = range(instance.num_jobs), range(instance.num_stages)
    for job in jobs if len(jobs) > 1 else ():
        yield partial(draft.instance, [other for other in jobs if other != job])
    for stage in stages if len(stages) > 1 else ():
        yield partial(draft.instance, None, [other for other in stages if other != stage])
    if any(abs(draft.at(place)) > 1 for place in draft.places() if place[0] != 2):
        for factor in (0, 0.1, 0.25, 0.5):
            yield draft.scaled(factor).instance
    for place in draft.places():
        old = draft.at(place)
        for new in dict.fromkeys((1, abs(old) // 2, abs(old) - 1)):
            if 1 <= new < abs(old):
                yield draft.changed(place, new if old > 0 else -new).instance


def _up_to(rng: Random, most: int, least: int) -> int:
    return rng.randint(min(least, most), most)


def _some(rng: Random, total: int, count: int) -> list[int]:
    return sorted(rng.sample(range(total), count))
