import json

import pytest

import flowshop
from flowshop.experiments.studies import proofs
from flowshop.experiments.studies.records import Case
from flowshop.experiments.studies.references import deviation, reference
from flowshop.experiments.trials.trial import Outcome
from support.brute_force import optimum
from support.cases import CASES
from support.studies import TINY

(SMALL,) = flowshop.generate(jobs=6, machines=5, count=1)


def checked(value, bound=None):
    return Outcome("ok", value, bound, solution={"sequence": []})


@pytest.mark.parametrize(
    ("flow", "outcomes", "best_found", "expected"),
    [
        ("permutation", [], False, (1278, "optimal")),
        ("blocking", [checked(1400, 1250)], False, (1374, "best-known")),
        ("blocking", [checked(1370, 1250)], True, (1374, "best-known")),
        ("blocking", [checked(1400, 1374)], False, (1374, "optimal")),
        ("blocking", [checked(1370), checked(1400, 1370)], False, (1370, "optimal")),
        ("no-idle", [checked(10**15 + 1, 10**15)], False, (10**15, "bound")),
        ("no-idle", [checked(1400, 1250)], False, (1250, "bound")),
        ("no-idle", [checked(1400, 1250), Outcome("unchecked", 1300)], True, (1400, "best-found")),
    ],
)
def test_the_strongest_reference_is_taken(flow, outcomes, best_found, expected):
    case = Case.of(flowshop.read("ta001").replace(flow=flow))
    assert reference(case, "makespan", outcomes, best_found)[:2] == expected


def test_a_deviation_is_undefined_only_if_just_the_reference_is_zero():
    assert [deviation(110, 100), deviation(0, 0), deviation(5, 0)] == [10, 0, None]


@pytest.fixture
def attempts(tmp_path, monkeypatch):
    """The limit of each proof that is attempted, with an empty cache."""
    monkeypatch.setenv("FLOWSHOP_CACHE", str(tmp_path))
    limits, solve = [], proofs.solve

    def counting(*arguments, **options):
        limits.append(options["time_limit"])
        return solve(*arguments, **options)

    monkeypatch.setattr(proofs, "solve", counting)
    return limits


def test_an_optimum_is_proven_once_for_the_same_numbers_under_any_name(tmp_path, attempts):
    (tmp_path / "mine.csv").write_text("instance,order\none,1 2 3 4 5 6\ntwo,1 2 3 4 5 6")
    for name in ("one", "two"):
        (row,) = flowshop.gap(SMALL.replace(name=name), tmp_path / "mine.csv", prove=300).rows
        assert (row.reference, row.reference_kind) == (optimum(SMALL), "optimal")
    assert attempts == [300]


def test_a_proof_holds_for_one_flow_and_objective_only(attempts):
    proofs.proof(SMALL, "makespan", 300)
    assert proofs.proof(SMALL, "makespan", 0).value == optimum(SMALL)
    assert proofs.proof(SMALL, "flowtime", 0) is None
    assert proofs.proof(SMALL.replace(flow="blocking"), "makespan", 0) is None


def test_a_failed_proof_is_repeated_only_with_more_time(attempts):
    for limit in (0.02, 0.02, 0.01, 0.03):
        found = proofs.proof(flowshop.read("ta051"), "makespan", limit)
        assert found.bound < found.value
    assert attempts == [0.02, 0.03]


@pytest.mark.parametrize(
    "damage",
    [
        {},
        {"bound": 11},
        {"bound": 9, "value": 9},
        {"bound": None},
        {"solution": {"sequence": [1, 2]}},
        {"solution": 3},
        {"flowshop": "0.0"},
        {"version": 2},
    ],
)
def test_version_1_of_the_cache_is_read_and_a_damaged_entry_is_passed_over(attempts, damage):
    entry = json.loads((CASES.parent / "samples/proof-1.json").read_text())
    path = proofs._path(TINY, "makespan")
    path.parent.mkdir()
    path.write_text(json.dumps(entry | {"flowshop": proofs.version("flowshop")} | damage))
    assert proofs.proof(TINY, "makespan", 0) == (None if damage else (10, 10, 10))


def test_a_cache_that_cannot_be_written_costs_nothing_but_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FLOWSHOP_CACHE", str(tmp_path / "file"))
    assert proofs.proof(TINY, "makespan", 300)[:2] == (10, 10)
