"""Optima by trying everything, with no kernel, model or bound involved."""

from itertools import permutations, product

from flowshop import InputError
from flowshop.instances.problem.instance import scaled_of
from flowshop.instances.problem.objective import criteria
from flowshop.instances.schedules.schedule import measures_of
from flowshop.instances.schedules.timing import time_order, time_queues


def all_schedules(instance):
    """The earliest schedule of every order, or in free flow of every set of machine queues."""
    after = scaled_of(instance).after
    if instance.flow != "free":
        for order in permutations(range(instance.num_jobs)):
            if all(o in order[:at] for at, job in enumerate(order) for o in after[job]):
                yield time_order(instance, order)
        return
    for stages in product(*(_stage_queues(instance, s) for s in range(instance.num_stages))):
        try:
            yield time_queues(instance, [queue for stage in stages for queue in stage])
        except InputError:
            continue  # these queues deadlock with `after`


def optimum(instance, objective="makespan"):
    (criterion,) = criteria(instance, objective)
    return criterion.in_units(min(criterion.value(measures_of(s)) for s in all_schedules(instance)))


def _stage_queues(instance, stage):
    data = scaled_of(instance)
    machines = data.stage_machines[stage]
    jobs = [job for job in range(instance.num_jobs) if data.visits[job, stage]]
    for choice in product(*([k for k in machines if data.eligible[job, k]] for job in jobs)):
        groups = [
            [j for j, chosen in zip(jobs, choice, strict=True) if chosen == k] for k in machines
        ]
        yield from product(*map(permutations, groups))
