import pytest

import flowshop


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("instance,value\nta001,1278\nta002,1400")


def test_neh_has_its_published_deviations_on_taillards_instances(command):
    outcome = command("gap", "ta001..ta030", "--method", "neh", "--workers", 1, "--json")
    first = outcome.json["rows"][0]
    assert (first["value"], first["reference"], first["reference_kind"]) == (1286, 1278, "optimal")
    means = {entry["size"]: round(entry["mean_deviation"], 2) for entry in outcome.json["summary"]}
    assert means == {"20×5": 3.30, "20×10": 4.60, "20×20": 3.73, "all": 3.88}


@pytest.mark.parametrize(
    ("instances", "flags", "status"),
    [
        ("ta001..ta002", [], 0),
        ("ta001..ta002", ["--fail-above", 3.1], 0),
        ("ta001..ta002", ["--fail-above", 3], 1),
        ("ta001", ["--fail-above", 0], 0),
        ("ta001..ta003", [], 1),
    ],
)
def test_the_gate_closes_on_a_fault_or_on_any_run_above_the_limit(
    command, instances, flags, status
):
    outcome = command("gap", instances, "--method", "mine.csv", *flags)  # 1400 / 1359 = 1.0302
    assert (outcome.status, "Failed" in outcome.err) == (status, bool(status))
    assert "optimal" in outcome.out


def test_bench_stores_its_runs_and_reports_on_the_store_alone(command):
    made = command("bench", "ta001..ta002", "--method", "mine.csv", "--seeds", "3..4", "--json")
    assert [row["seed"] for row in made.json["rows"]] == [3, 4, 3, 4]
    assert command("bench", "campaign.sqlite", "--json").json["rows"] == made.json["rows"]


def test_generate_writes_what_the_library_makes(command):
    flags = ["--jobs", "5,7", "--param", "skip=50", "--count", 4, "--seed", 2]
    files = command("generate", "urlings-small", *flags, "-o", "set", "--json").json["files"]
    expected = flowshop.generate("urlings-small", jobs=[5, 7], skip=50, count=4, seed=2)
    assert flowshop.read_all(*files) == expected


def test_generate_prints_one_instance_by_default(command):
    document = command("generate", "--jobs", 4, "--machines", 3).json
    assert [len(s["machines"][0]["processing"]) for s in document["stages"]] == [4, 4, 4]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("gap ta001", "No method is given"),
        ("gap --method neh", "No instance is given"),
        ("gap ta001 --method neh --jobs 5", "--jobs needs --hunt"),
        ("gap --method neh --hunt 5 --prove 1", "--prove does not go with --hunt"),
        ("gap ta001 --method neh --report mine.csv", "cannot be made a folder"),
        ("gap ta001 --method neh --confidence 95", "not between 0 and 1"),
        ("bench ta001 --method neh --seeds x", "--seeds: expected"),
        ("bench ta001 --method neh --workers 0", "workers: 0 is not"),
        ("generate --count 2", "need a folder"),
    ],
)
def test_bad_usage_gets_one_line_and_status_2(command, line, message):
    outcome = command(*line.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err.splitlines()[-1]
