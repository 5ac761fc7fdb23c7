import json

import pytest

from support.cases import CASES

SMALL = CASES / "tabalu-1.json"


def test_the_main_job_proves_ta001(command):
    done = command("solve", "ta001", "--time-limit", 600)
    rows = dict(line.split(maxsplit=1) for line in done.out.splitlines())
    assert done.status == 0
    assert (rows["makespan"], rows["bound"], rows["status"]) == ("1278", "1278", "optimal")
    assert "20 jobs × 5 machines" in done.err


def test_with_json_standard_output_holds_the_result_alone(command):
    result = command("solve", "ta001", "--method", "neh", "--json").json
    assert (result["format"], result["version"]) == ("flowshop-result", 1)
    assert (result["value"], result["status"], result["warm_start"]) == (1286, "feasible", None)
    assert result["gap"] == (1286 - result["bound"]) / 1286
    assert sorted(result["sequence"], key=int) == [str(job) for job in range(1, 21)]
    assert set(result["operations"][0]) == {"job", "stage", "machine", "start", "end"}


def test_evaluate_takes_job_names(command):
    done = command("evaluate", CASES / "buyukdagli-1.json", "--sequence", "1,2,3", "--json")
    assert done.json["objectives"] == {"makespan": 15, "flowtime": 36}


@pytest.fixture
def saved(command, tmp_path):
    path = tmp_path / "result.json"
    assert (
        command(
            "evaluate", "ta001", "--sequence", ",".join(map(str, range(1, 21))), "--output", path
        ).status
        == 0
    )
    return path


def test_a_saved_result_passes_check_and_starts_a_method(command, saved):
    assert command("check", "ta001", saved).status == 0
    done = command(
        "solve", "ta001", "--method", "bnb", "--warm-start", saved, "--iterations", 0, "--json"
    )
    assert done.json["value"] == done.json["warm_start"]["value"] == 1448


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda result: result.update(value=1400), "The stated makespan is 1400"),
        (lambda result: result.update(status="optimal"), "The status is optimal, but"),
        (lambda result: result.update(bound=2000), "The stated bound 2000 is above"),
        (lambda result: result["operations"].pop(), "has no operations"),
        (lambda result: result["operations"][1].update(start=0, end=83), "before"),
        (lambda result: result["sequence"].reverse(), "order of the sequence"),
    ],
)
def test_check_names_what_was_tampered_with(command, saved, tamper, message):
    result = json.loads(saved.read_text())
    tamper(result)
    saved.write_text(json.dumps(result))
    done = command("check", "ta001", saved)
    assert done.status == 1
    assert message in done.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve"], "INSTANCE"),
        (["solve", "ta999"], "ta999"),
        (["solve", "nowhere.csv"], "nowhere.csv"),
        (["solve", SMALL, "--method", "cpsat"], "cp-sat"),
        (["solve", SMALL, "--objective", "makespam"], "makespan"),
        (["solve", SMALL, "--flow", "nowait"], "no-wait"),
        (["solve", SMALL, "--time-limit", "-1"], "time limit"),
        (["solve", SMALL, "--time-limit", "nan"], "time limit"),
        (["solve", SMALL, "--time-limit", "soon"], "--time-limit"),
        (["solve", SMALL, "--threads", "0"], "threads"),
        (["solve", SMALL, "--seed", "-1"], "seed"),
        (["solve", SMALL, "--warm-start", "nhe"], "neh"),
        (["solve", SMALL, "--method", "neh", "--warm-start", "neh"], "takes no warm start"),
        (["solve", "ta001", "--method", "ig", "--param", "remove=3"], "removed"),
        (["solve", "ta001", "--method", "ig", "--param", "removed=many"], "whole number"),
        (["solve", "ta001", "--method", "ig", "--param", "removed"], "KEY=VALUE"),
        (["solve", "ta001", "--param", "timelimit=2"], 'Did you mean "time_limit"'),
        (["solve", "ta001", "--method", "johnson"], "exactly 2 stages"),
        (["solve", SMALL, "--output", "no/such/folder/result.json"], "no/such/folder"),
        (["evaluate", SMALL, "--sequence", "1,1"], "listed 2 times"),
        (["evaluate", SMALL, "--sequence", "1"], "is missing"),
        (["check", SMALL, SMALL], "flowshop-result"),
        (["slove"], "solve"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, arguments, message):
    done = command(*arguments)
    errors = [line for line in done.err.splitlines() if line.startswith("error: ")]
    assert (done.status, done.out, len(errors)) == (2, "", 1)
    assert message in errors[0]


def test_methods_lists_every_name_of_the_design(command):
    names = """auto search beam mip cp-sat bnb enumerate johnson palmer cds gupta ra racs raes ho
    neh neh-rmb neh-edd lr rz tpf-neh passing multi-passing edd spt lpt lwr mwr mwr-ast ig ig-ij
    ig-vns1 ig-vns2 ig-vls-rct ig-vls-ikt ig-ris ils vig-fl vig-de hdde gvns vbih ivls dabc random
    bga sga lns sgar sgam ega ma mga srs"""
    listed = {line.split()[0] for line in command("methods").out.splitlines() if line.strip()}
    assert set(names.split()) <= listed
