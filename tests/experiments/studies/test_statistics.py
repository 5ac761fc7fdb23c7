"""Sums are worked by hand, and quantiles come from printed tables."""

import pytest
from pytest import approx  # noqa: PT013

from flowshop import InputError
from support.studies import row, study


def test_a_summary_counts_faults_as_misses_and_keeps_kinds_of_reference_apart():
    rows = [
        row("a", "m", 0),
        row("b", "m", 3),
        row("c", "m", None, status="crash"),
        row("d", "m", 6, size="9×2", jobs=9),
        row("e", "m", 50, reference_kind="bound"),
    ]
    keys = ("size", "reference_kind", "runs", "faults", "mean_deviation", "worst_deviation")
    assert [(*map(entry.get, keys), entry["optima_hit"]) for entry in study(rows).summary] == [
        ("5×2", "optimal", 3, 1, 1.5, 3, 1 / 3),
        ("9×2", "optimal", 1, 0, 6, 6, 0),
        ("all", "optimal", 4, 1, 3, 6, 1 / 4),
        ("5×2", "bound", 1, 0, 50, 50, None),
        ("all", "bound", 1, 0, 50, 50, None),
    ]


def test_a_value_above_a_reference_of_zero_fails_every_gate_but_is_no_fault():
    late = study([row("a", "m", None, value=4, reference=0)])
    assert (len(late.failures()), len(late.failures(above=1e9))) == (0, 1)
    assert late.summary[0]["undefined"] == 1


def test_an_interval_is_students():
    # s² = 2.5, so the standard error is √0.5. With 4 degrees of freedom t is 2.776 and 4.604.
    for confidence, t in ((0.95, 2.776), (0.99, 4.604)):
        (entry,) = study(m=[1, 2, 3, 4, 5]).intervals(confidence=confidence)
        assert (entry["low"], entry["high"]) == approx((3 - t * 0.7071, 3 + t * 0.7071), abs=1e-3)


def test_more_seeds_on_the_same_instances_are_not_more_instances():
    rows = [row(at, "m", at + offset, seed=offset + 1) for at in range(1, 6) for offset in (-1, 1)]
    assert study(rows).intervals() == study(m=[1, 2, 3, 4, 5]).intervals()


def test_paired_tests_look_at_the_differences():
    # The differences are 1 to 5: t = 3 / √0.5, and 2 of the 32 patterns of signs are as extreme.
    (pair,) = study(a=[11, 22, 33, 44, 55], b=[10, 20, 30, 40, 50]).paired()
    assert (pair["wins"], pair["ties"], pair["losses"], pair["difference"]) == (0, 0, 5, 3)
    assert (pair["t"], pair["t_p"]) == approx((4.2426, 0.0132), abs=1e-4)
    assert pair["wilcoxon_p"] == 2 / 32


def test_wilcoxon_drops_ties_and_holm_multiplies_by_the_tests_that_remain():
    # a − b is 0, −1, 2, 3, 4, 5: of 32 patterns, 2 have a rank sum of at most 1 on each side.
    pairs = study(a=[9, 8, 11, 12, 13, 14], b=[9] * 6, c=[1, 2, 3, 5, 4, 0.5]).paired()
    assert [pair["wilcoxon_p"] for pair in pairs] == approx([4 / 32, 2 / 64, 2 / 64])
    assert [pair["wilcoxon_holm"] for pair in pairs] == approx([4 / 32, 6 / 64, 6 / 64])


def test_methods_that_always_agree_get_no_test():
    (pair,) = study(a=[1, 2], b=[1, 2]).paired()
    assert (pair["ties"], pair["t_p"], pair["wilcoxon_p"]) == (2, None, None)


CELLS = {(2, "cold"): (1, 3), (2, "hot"): (3, 5), (4, "cold"): (5, 7), (4, "hot"): (11, 13)}
GRID = [
    row(instance, "ig", deviation, parameters={"removed": removed, "heat": heat})
    for (removed, heat), deviations in CELLS.items()
    for instance, deviation in enumerate(deviations)
]


def test_a_two_way_analysis_splits_the_sum_of_squares():
    # Around the grand mean 6, the levels' means are 3, 9 and 4, 8; the cells' are 2, 4, 6, 12.
    table = study(GRID).anova(method="ig").table
    assert {e["source"]: (e["sum_of_squares"], e["df"], e["f"]) for e in table} == {
        "removed": approx((72, 1, 36)),
        "heat": approx((32, 1, 16)),
        "removed × heat": approx((8, 1, 4)),
        "residual": (approx(8), 4, None),
    }
    assert table[2]["p"] == approx(0.1161, abs=1e-4)  # t = 2 with 4 degrees of freedom


def test_tukeys_intervals_are_half_the_significant_difference_wide_on_each_side():
    # MSE = 2 with 4 degrees of freedom. The studentised range is 3.927 for 2 means, 5.757 for 4.
    anova = study(GRID).anova(method="ig")
    half = 3.927 * (2 / 4) ** 0.5 / 2
    assert [(e["level"], e["low"], e["high"]) for e in anova.means] == [
        (level, approx(mean - half, abs=1e-3), approx(mean + half, abs=1e-3))
        for level, mean in (("2", 3), ("4", 9), ("cold", 4), ("hot", 8))
    ]
    cell = anova.interactions[-1]
    assert (cell["levels"], cell["high"]) == (["4", "hot"], approx(12 + 5.757 / 2, abs=1e-3))


def test_instances_as_blocks_give_the_square_of_the_paired_t():
    blocked = study(a=[11, 22, 33, 44, 55], b=[10, 20, 30, 40, 50]).anova(["method", "instance"])
    assert blocked.table[0]["f"] == approx(18)


def test_an_instance_that_one_method_failed_counts_for_none():
    rows = [row(3, "a", 90), row(3, "b", None, status="crash")]
    anova = study(rows, a=[1, 2, 3], b=[3, 4, 5]).anova()
    assert [entry["mean"] for entry in anova.means] == [2, 4]
    assert "Left out: 1 instance" in anova.notes[1]


def test_a_method_that_always_failed_is_left_out_and_takes_no_instance_with_it():
    rows = [row(instance, "c", None, status="crash") for instance in range(3)]
    anova = study(rows, a=[1, 2, 3], b=[3, 4, 5]).anova()
    assert [entry["mean"] for entry in anova.means] == [2, 4]
    assert anova.notes[1].endswith("deviation: c.")


@pytest.mark.parametrize(
    ("deviations", "factors", "message"),
    [
        ({"a": [1, 2]}, None, "no factor has two levels"),
        ({"a": [1], "b": [2]}, None, "2 runs cannot tell"),
        ({"a": [1, 1], "b": [2, 2]}, None, "do not vary"),
        ({"a": [1, 2], "b": [2, 4]}, ["methd"], 'Did you mean "method"'),
    ],
)
def test_an_analysis_that_the_data_cannot_support_is_refused(deviations, factors, message):
    with pytest.raises(InputError, match=message):
        study(**deviations).anova(factors)
