import pytest

from flowshop import InputError, generate
from flowshop.experiments.studies.budgets import all_limits

(LINE,) = generate("urlings-large", jobs=20, stages=5, machines=2, count=1)


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ("n*m/2*30 ms", 1.5),
        ("n·(m/2)×30ms", 1.5),
        ("n*M*25 ms", 5),
        ("n^2*m/1000 s", 2),
        ("min(n, 3) min", 180),
        ("sqrt(n*m) - 1 h", 9 * 3600),
        (2.5, 2.5),
        ("2.5", 2.5),
        ("250 ms", 0.25),
    ],
)
def test_a_time_limit_is_worked_out_for_the_instance(written, seconds):
    (limits,) = all_limits(written, None)
    assert limits.on(LINE) == (pytest.approx(seconds), None)


def test_iterations_alone_lift_the_default_time_limit():
    assert [limits.on(LINE) for limits in all_limits(None, ["n*m", 7])] == [(None, 100), (None, 7)]
    assert all_limits(None, None)[0].on(LINE) == (10, None)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("n*m/2*30", 'needs a unit. Write "n\\*m/2\\*30 ms"'),
        ("print('run') s", "cannot read"),
        ("n.real s", "cannot read"),
        ("k*2 s", "cannot read"),
        ("(" * 5000, "cannot read"),
        ("", "cannot read"),
        (True, "cannot read"),
        ("9^9^9^9 s", "is not a number from 0"),
        ("1/(m-5) s", "for n = 20, m = 5"),
        (-1, "is not a number from 0"),
    ],
)
def test_anything_but_arithmetic_is_refused(written, message):
    with pytest.raises(InputError, match=message):
        all_limits(written, None)[0].on(LINE)
