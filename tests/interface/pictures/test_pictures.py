from itertools import pairwise
from xml.etree import ElementTree

import pytest

import flowshop
from flowshop import Instance, Job, Machine, Result, Stage
from flowshop.instances.schedules.result import Level, Progress
from flowshop.instances.schedules.timing import time_order
from flowshop.pictures.timeline import ChartTimeline
from support.effort import seeds
from support.shops import FIELDS, mixed_shop, shop


def in_order(instance):
    return time_order(instance, range(instance.num_jobs))


def legend(figure):
    return {text.get_text() for text in figure.legends[0].get_texts()}


def test_the_critical_path_is_the_longest_way_through_the_table():
    # 2 + 6 + 5 + 1 = 14, and every other staircase is shorter.
    timeline = ChartTimeline(in_order(Instance.from_times([[2, 3], [6, 5], [1, 1]])))
    critical = {timeline.bars[index][:2] for index in timeline.critical}
    assert critical == {(0, 0), (1, 0), (1, 1), (2, 1)}


@pytest.mark.parametrize("flow", FIELDS)
def test_every_earliest_schedule_has_a_critical_path_to_its_makespan(flow):
    for seed in seeds(30):
        instance = mixed_shop(seed, flow, without=("parallel",))
        order = sorted(range(5), key=lambda job: depth(instance, job))
        timeline = ChartTimeline(time_order(instance, order))
        assert timeline.bars[timeline.critical_path[-1].bar].end == timeline.makespan


def depth(instance, job):
    return 1 + max((depth(instance, other) for other in instance.jobs[job].after), default=0)


@pytest.mark.parametrize("flow", FIELDS)
def test_the_operations_on_the_path_add_up_to_the_makespan(flow):
    for seed in seeds(30):
        timeline = ChartTimeline(in_order(shop(seed, 6, 4, flow)))
        steps = [(a.bar, b.is_end) for a, b in pairwise(timeline.critical_path) if a.bar == b.bar]
        lengths = timeline.instance.times.T.ravel()
        total = sum(lengths[bar] if forward else -lengths[bar] for bar, forward in steps)
        assert total == timeline.makespan


def test_a_schedule_that_waits_for_nothing_has_no_critical_path():
    schedule = flowshop.Schedule(Instance.from_times([[2]]), [(0, 0, 0, 5, 7)])
    assert ChartTimeline(schedule).critical_path == []


def test_setups_and_blocking_are_drawn_where_they_happen():
    # Job 2 is set up from 1 to 3, runs until 4, and waits there for job 1 to end at 7.
    setups = [[[0, 2], [0, 0]], [[0, 0], [0, 0]]]
    instance = Instance.from_times([[1, 6], [1, 1]], setups=setups, flow="blocking")
    figure = flowshop.plot_gantt(in_order(instance))
    _, setup, blocked, _ = (shapes.get_paths()[0] for shapes in figure.axes[0].collections)
    assert (list(setup.get_extents().intervalx), list(blocked.get_extents().intervalx)) == (
        [1, 3],
        [4, 7],
    )
    assert legend(figure) == {"setup", "blocked", "critical path"}


def test_the_legend_explains_lags_and_due_dates():
    stages = [Stage([Machine([4, 4], lags=[2, -1], release=1)]), Stage([Machine([3, 3])])]
    figure = flowshop.plot_gantt(in_order(Instance(stages, [Job(due=5), Job(due=999)])))
    assert legend(figure) >= {"lag", "overlap", "due date", "late by", "due beyond the chart"}


def test_names_are_never_markup_in_a_chart(tmp_path):
    names = ["$\\frac{$", "<b>&\x07", "机器"]
    stages = [Stage([Machine([5, 5, 5], name="$x^$")])]
    instance = Instance(stages, [Job(name) for name in names], name="$\\bad$")
    flowshop.write(in_order(instance), tmp_path / "chart.svg")
    texts = {
        text.strip() for text in ElementTree.parse(tmp_path / "chart.svg").getroot().itertext()
    }
    assert texts >= {"$\\frac{$", "<b>&", "机器", "$x^$"}


def test_a_chart_of_500_jobs_stays_a_page_wide_and_has_no_heap_of_labels():
    figure = flowshop.plot_gantt(in_order(flowshop.read("ta111")))
    assert figure.get_figwidth() < 25
    assert not figure.axes[0].texts
    assert legend(figure) == {"10 jobs in a row", "critical path"}


@pytest.mark.parametrize("plot", ["plot_gantt", "plot_machine_use"])
def test_a_schedule_of_no_length_can_be_drawn(plot):
    figure = getattr(flowshop, plot)(in_order(Instance.from_times([[0]])))
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_machine_use_counts_busy_machines_and_their_shares():
    over_time, shares = flowshop.plot_machine_use(
        in_order(Instance.from_times([[2, 3], [1, 5]]))
    ).axes
    steps = over_time.patches[0].get_data()
    assert (list(steps.edges), list(steps.values)) == ([0, 2, 3, 5, 10], [1, 2, 1, 1])
    assert [bar.get_width() for bar in shares.patches] == [0.3, 0.8]


def test_value_and_bound_run_to_the_end_of_the_search():
    result = Result(
        schedule=in_order(Instance.from_times([[7]])),
        method="search",
        levels=(Level("makespan", 7, 6),),
        status="feasible",
        seconds=3,
        seed=0,
        history=(Progress(1, 9, 5), Progress(2, 7, 6)),
    )
    value, bound = flowshop.plot_convergence(result).axes[0].lines
    assert value.get_xydata().tolist() == [[1, 9], [2, 7], [3, 7]]
    assert bound.get_ydata().tolist() == [5, 6, 6]


def test_a_notebook_shows_tables_and_a_chart_with_names_as_text():
    instance = Instance([Stage([Machine([5])])], [Job("<i>")])
    page = flowshop.evaluate(instance, [0])._repr_html_()
    assert "data:image/png;base64," in page
    for html in (page, instance._repr_html_()):
        assert "&lt;i&gt;" in html
        assert "<i>" not in html


def test_a_job_with_no_room_for_its_name_is_in_the_legend():
    instance = Instance([Stage([Machine([100, 1, 100])])], [Job("A"), Job("$Pretzel$"), Job("C")])
    assert legend(flowshop.plot_gantt(in_order(instance))) == {"critical path", "job $Pretzel$"}
