import csv
import json
from pathlib import Path

import pytest

import flowshop
from flowshop.pictures.studies import convergence
from flowshop.views.studies.markup import Table
from flowshop.views.studies.tables import deviation_table, study_document
from support.studies import row, study


def test_the_best_mean_is_bold_unless_faults_flatter_it():
    table = deviation_table(
        study([row(2, "c", None, status="crash")], a=[1, 2], b=[3, 4], c=[0, 0])
    )
    assert "| all | optimal | 0.00 (faults: 1) | **1.50** | 3.50 |" in table.markdown()
    assert r"5$\times$2 & optimal & 0.00 (faults: 1) & \textbf{1.50} & 3.50 \\" in table.latex()


def test_names_are_escaped():
    table = Table("50%", ["a|b", "c"], [["my_method & co", "-1.50"]], labels=1)
    assert table.markdown().splitlines()[::2] == [r"| a\|b | c |", r"| my\_method & co | -1.50 |"]
    assert r"my\_method \& co & $-$1.50 \\" in table.latex()
    assert r"\caption{50\%}" in table.latex()


def test_convergence_begins_when_every_run_has_a_schedule():
    rows = [
        row(1, "m", 0, history=((0.01, 120), (0.5, 100))),
        row(2, "m", 4, history=((0.1, 110), (0.2, 104))),
    ]
    moments, means = convergence(rows)
    assert (moments[0], moments[-1]) == (0.1, 1)
    assert list(dict.fromkeys(means.round(6))) == [15, 12, 2]


def test_a_report_shows_every_plot_that_it_writes(tmp_path):
    rows = [
        row(at, "_i$g$", at * a + b, parameters={"a": a, "b": b}, history=((0.1, 120),))
        for at in range(3)
        for a in (1, 2)
        for b in (1, 2)
    ]
    text = flowshop.report(study(rows), tmp_path / "new").read_text()
    plots = {"intervals", "effects", "effects-_i-g", "interactions-_i-g", "convergence"}
    assert {path.stem for path in (tmp_path / "new").glob("*.png")} == plots
    assert all(f"({name}.png)" in text for name in plots)
    with (tmp_path / "new/runs.csv").open(encoding="utf-8") as file:
        assert [float(r["deviation"]) for r in csv.DictReader(file)] == [r.deviation for r in rows]


def test_a_report_on_nothing_but_faults_says_so(tmp_path):
    crashed = study([row(1, "m", None, status="crash", message="Oops.")])
    assert "crash: Oops." in flowshop.report(crashed, tmp_path).read_text()
    with pytest.raises(flowshop.InputError, match="no finished run"):
        flowshop.report(study(), tmp_path)


def test_a_study_still_has_all_that_version_1_of_its_json_had():
    sample = json.loads((Path(__file__).parents[3] / "samples/study-1.json").read_text())
    document = study_document(study(neh=[4]))
    for table in ("rows", "summary"):
        for old, new in zip(sample.pop(table), document[table], strict=True):
            assert old.items() <= new.items()
    assert sample.items() <= document.items()
