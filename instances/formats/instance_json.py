"""The "flowshop-instance" format."""

from typing import Any

import numpy as np

from flowshop.instances.formats.documents import fields, listed, require_format
from flowshop.instances.problem.instance import Instance, names_of
from flowshop.instances.problem.parts import Job, Machine, Stage

FORMAT, VERSION = "flowshop-instance", 1

_TOP = ("format", "version", "name", "flow", "jobs", "stages")
_JOB = ("name", "release", "due", "weight", "after")
_MACHINE = ("name", "release", "processing", "lags", "setups", "anticipatory")


def instance_from_document(document: Any, default_name: str) -> Instance:
    require_format(document, FORMAT, VERSION)
    top = fields(document, "top level", _TOP, required=["stages"])
    stages = [_stage(s, f"stage {k}") for k, s in enumerate(listed(top["stages"], "stages"), 1)]
    jobs = None
    if "jobs" in top:
        jobs = [_job(job, f"job {k}") for k, job in enumerate(listed(top["jobs"], "jobs"), 1)]
    return Instance(stages, jobs, flow=top.get("flow"), name=top.get("name", default_name))


def instance_document(instance: Instance) -> dict[str, Any]:
    """The instance with its defaults left out."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": instance.name,
        "flow": instance.flow,
        "jobs": [_job_entry(job, instance) for job in instance.jobs],
        "stages": [
            {"name": stage.name, "machines": [_machine_entry(m) for m in stage.machines]}
            for stage in instance.stages
        ],
    }


def as_name(value: Any) -> Any:
    """In a file, a job is never an index: the number 3 means the job named "3"."""
    return str(value) if type(value) is int else value


def _job(entry: Any, place: str) -> Job:
    given = _named(fields(entry, place, _JOB))
    if "after" in given:
        given["after"] = [as_name(job) for job in listed(given["after"], f"{place}, after")]
    return Job(**given)


def _stage(entry: Any, place: str) -> Stage:
    given = _named(fields(entry, place, ("name", "machines"), required=["machines"]))
    machines = [
        Machine(**_named(fields(machine, f"{place}, machine {k}", _MACHINE, ["processing"])))
        for k, machine in enumerate(listed(given["machines"], f"{place}, machines"), start=1)
    ]
    return Stage(machines, name=given.get("name"))


def _named(given: dict[str, Any]) -> dict[str, Any]:
    return given | {"name": as_name(given.get("name"))}


def _job_entry(job: Job, instance: Instance) -> dict[str, Any]:
    entry = _changed(job, Job(), _JOB)
    if job.after:
        entry["after"] = [names_of(instance).jobs[int(other)] for other in job.after]
    return entry


def _machine_entry(machine: Machine) -> dict[str, Any]:
    return _changed(machine, Machine(()), _MACHINE)


def _changed(part: object, default: object, keys: tuple[str, ...]) -> dict[str, Any]:
    values = {key: getattr(part, key) for key in keys}
    plain = {key: v.tolist() if isinstance(v, np.ndarray) else v for key, v in values.items()}
    return {key: value for key, value in plain.items() if value != getattr(default, key)}
