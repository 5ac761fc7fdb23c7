import pytest

from flowshop import InputError, Instance
from flowshop.experiments.studies.plan import plan
from support.studies import TINY


def test_a_plan_crosses_everything_and_gives_a_parameter_only_to_methods_that_have_it():
    grid = {"removed": ["2", 4, 2], "ig": {"temperature": 0.5}}
    trials = plan("ta001..ta002", ["neh", "ig"], parameters=grid, seeds=3, time_limit=[1, 2]).trials
    assert len(trials) == 2 * (1 + 2) * 2 * 3
    assert [(t.algorithm.name, t.parameters) for t in trials[:6:2]] == [
        ("neh", {}),
        ("ig", {"removed": 2, "temperature": 0.5}),
        ("ig", {"removed": 4, "temperature": 0.5}),
    ]


def test_a_value_for_one_method_beats_a_value_for_all():
    trials = plan(TINY, ["a=ig", "b=ig"], parameters={"b.removed": 3, "removed": 2}).trials
    assert [trial.parameters["removed"] for trial in trials] == [2, 3]


def test_different_instances_of_one_name_are_told_apart_and_a_repeated_one_counts_once():
    instances = [Instance.from_times([[time]]) for time in (1, 2, 1, 3)]
    names = [instance.name for instance in plan(instances, "neh").instances]
    assert names == ["instance", "instance#2", "instance#3"]


@pytest.mark.parametrize(
    ("methods", "options", "message"),
    [
        ([], {}, "No method"),
        (["neh", "neh"], {}, 'Two methods are named "neh"'),
        ("neh", {"parameters": {"removed": 2}}, '"removed" is not a parameter of neh'),
        ("ig", {"parameters": {"ils.removed": 2}}, 'no method here is named "ils"'),
        ("ig", {"parameters": {"removed": [2, 0]}}, "parameter removed"),
        ("johnson", {}, "ta001, method johnson needs exactly 2 stages"),
        ("neh", {"objective": "makespan,flowtime"}, "Use a weighted sum"),
        ("neh", {"seeds": 0}, "seeds: 0 is not"),
    ],
)
def test_what_cannot_work_is_refused_while_planning(methods, options, message):
    with pytest.raises(InputError, match=message):
        plan("ta001", methods, **options)
