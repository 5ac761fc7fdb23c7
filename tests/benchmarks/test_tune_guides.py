import importlib
from pathlib import Path

import numpy as np
import pytest

from flowshop.heuristics.trees.coefficients import COEFFICIENTS, ROWS
from flowshop.heuristics.trees.makespan import weights
from flowshop.heuristics.trees.prefixes.guide import cost_to_go, data

ROOT = Path(__file__).parents[2]
SHIPPED = (ROOT / "heuristics/trees/coefficients.csv").read_text()


@pytest.fixture
def tuner(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("tune_guides")


@pytest.mark.parametrize("guide", COEFFICIENTS)
def test_the_file_lists_a_guides_parameters_in_the_order_of_its_constants(guide):
    def index(name):
        if name.endswith("_PRICE"):
            return cost_to_go.PRICES + getattr(data, name.removesuffix("_PRICE"))
        return getattr(weights if guide == "makespan" else cost_to_go, name)

    indices = [index(name.upper()) for own, name, *_ in ROWS if own == guide]
    assert indices == list(range(10 if guide == "makespan" else 18))


def test_the_present_coefficients_are_written_as_they_are_shipped(tuner):
    unmoved = {g: tuner.moved(g, np.zeros(np.count_nonzero(c))) for g, c in COEFFICIENTS.items()}
    assert tuner.as_csv(unmoved) == SHIPPED


@pytest.mark.parametrize("guide", COEFFICIENTS)
def test_a_guides_instances_are_steered_by_its_own_coefficients(tuner, guide):
    sample, present = tuner.Sample(guide, [30], 6, 0, 4), COEFFICIENTS[guide]
    far_off = tuner.moved(guide, np.random.default_rng(0).normal(0, 2, np.count_nonzero(present)))
    assert sample.costs(far_off).mean() > sample.costs(present).mean()


def test_a_short_fit_repeats_and_gains_on_held_out_instances(tuner, tmp_path, capsys):
    options = (
        "flowtime --jobs 20 --instances 12 --width 2 --generations 15 --perturb 0.5 --step 0.3"
    )
    files = [tmp_path / "first.csv", tmp_path / "second.csv"]
    for file in files:
        tuner.main([*options.split(), "--output", str(file)])
    start, fitted = capsys.readouterr().out.splitlines()[-1].split("|")[-3:-1]
    assert float(fitted.split()[0]) < float(start.split()[0]) / 2
    assert files[0].read_text() == files[1].read_text()
    changed = set(files[0].read_text().split()) - set(SHIPPED.split())
    assert {line.split(",")[0] for line in changed} == {"flowtime"}
    assert tuner.as_csv(COEFFICIENTS) == SHIPPED
