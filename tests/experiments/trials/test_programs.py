import json
import shlex
import sys

import psutil
import pytest

import flowshop
from flowshop import Instance, Job
from flowshop.instances.formats.result_json import result_document
from support.studies import TINY

PYTHON = f"{shlex.quote(sys.executable)} -S"
PRINTED = {
    "2 3 1": ("ok", 10),
    "1 2 0": ("ok", 10),
    "[2, 3, 1]": ("ok", 10),
    "2\n3\n1\n": ("ok", 10),
    "trying 1 2 3\nmakespan: 13\norder: 2,3,1\nmakespan: 10\nflowtime 23": ("ok", 10),
    "1 2 3\nvalue 10": ("wrong-value", 13),
    "2 3": ("infeasible", None),
    "2 3 4": ("infeasible", None),
    "2 3 1\ndone!": ("infeasible", None),
    "": ("infeasible", None),
    '{"operations": []}': ("infeasible", None),
    '{"operations": ': ("infeasible", None),
}


def program(folder, name, code, arguments="{instance}"):
    (folder / f"{name}.py").write_text(f"import sys\n{code}")
    return f"{name}={PYTHON} {shlex.quote(str(folder / f'{name}.py'))} {arguments}"


def verdicts(instance, methods, time_limit=60, **options):
    study = flowshop.gap(instance, methods, prove=0, workers=1, time_limit=time_limit, **options)
    return [(row.status, row.value) for row in study.rows], [row.message for row in study.rows]


def test_what_a_program_prints_is_read_and_checked(tmp_path):
    document = result_document(flowshop.evaluate(TINY, [0, 1, 2]))
    cases = PRINTED | {
        json.dumps(document): ("ok", 13),
        json.dumps(document | {"value": 12}): ("wrong-value", 13),
    }
    methods = [program(tmp_path, f"p{k}", f"print({text!r})") for k, text in enumerate(cases)]
    assert dict(zip(cases, verdicts(TINY, methods)[0], strict=True)) == cases


def test_a_program_gets_the_times_the_seed_and_its_parameters(tmp_path):
    code = "sys.exit(repr([open(sys.argv[1]).read(), *sys.argv[2:]]))"
    method = program(tmp_path, "echo", code, "{instance} --seed={seed} {pace}")
    found, (message,) = verdicts(TINY, method, seed=4, parameters={"pace": 2})
    assert found == [("crash", None)]
    assert message == r"It ended with status 1. ['3 2\n5 1\n1 4\n3 3\n', '--seed=4', '2']"


def test_numbers_are_places_after_a_plain_file_and_names_after_json(tmp_path):
    instance = Instance(TINY.stages, [Job("2"), Job("3"), Job("1")])
    methods = [program(tmp_path, k, "print(2, 3, 1)", f"{{{k}}}") for k in ("instance", "json")]
    assert verdicts(instance, methods)[0] == [("ok", 10), ("ok", 13)]


def test_a_program_that_hangs_is_killed(tmp_path):
    method = program(tmp_path, "hangs", "import time; time.sleep(1000)")
    assert verdicts(TINY, method, time_limit=0.05)[0] == [("timeout", None)]
    commands = (process.info["cmdline"] or () for process in psutil.process_iter(["cmdline"]))
    assert not any(str(tmp_path / "hangs.py") in command for command in commands)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("./nowhere {instance}", 'there is no program "./nowhere"'),
        (f"{PYTHON} 'open {{instance}}", "no closing quotation"),
        (f"{PYTHON} {{json}} {{pace}}", "{pace} has no value"),
        (f"{PYTHON} {{instance}}", "cannot hold due dates. Write {json}"),
    ],
)
def test_a_command_that_cannot_work_is_refused_before_any_run(method, message):
    with pytest.raises(flowshop.InputError, match=message):
        flowshop.gap(Instance.from_times([[1, 2]], due=[3]), method)
