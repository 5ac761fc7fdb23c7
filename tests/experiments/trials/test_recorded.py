import pytest

import flowshop
from support.studies import TINY


def rows(tmp_path, text, instances=TINY, encoding="utf-8"):
    (tmp_path / "mine.csv").write_bytes(text.encode(encoding))
    return flowshop.gap(instances, tmp_path / "mine.csv", prove=0).rows


def test_orders_are_checked_and_bare_values_are_marked_or_refuted(tmp_path):
    table = """method,instance,order,value
    honest,tiny,"2,3,1",10
    from zero,tiny,0 1 2,
    boasts,tiny,1 2 3,11
    drops,tiny,1 2,8
    plausible,tiny,,11
    impossible,tiny,,9
    absent,other,,10"""
    assert [(r.method, r.status, r.deviation) for r in rows(tmp_path, table)] == [
        ("honest", "ok", 0),
        ("from zero", "ok", 30),
        ("boasts", "wrong-value", None),
        ("drops", "infeasible", None),
        ("plausible", "unchecked", 10),
        ("impossible", "below-bound", None),
        ("absent", "missing", None),
    ]


def test_a_claim_below_a_published_optimum_is_caught(tmp_path):
    (row,) = rows(tmp_path, "instance,makespan\nta001,1277", "ta001")
    assert (row.status, row.message) == (
        "below-bound",
        "It claims 1277, but no schedule is below 1278.",
    )


def test_a_claim_alone_proves_no_optimum(tmp_path):
    (row,) = rows(tmp_path, "instance,value\ntiny,10")
    assert (row.status, row.reference_kind) == ("unchecked", "bound")


def test_a_table_from_a_european_spreadsheet_is_read(tmp_path):
    title = "sep=;\r\nResults, final\r\n"
    text = title + "Instance;Sequence;Makespan;CPU;\r\ntiny;2, 3, 1;10,0;0,5;\r\n;;;;\r\n"
    assert [(r.status, r.value) for r in rows(tmp_path, text, encoding="utf-16")] == [("ok", 10)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", 'line 1: expected a header with "instance"'),
        ("instance,value\n", "no rows"),
        ("instance,value\ntiny,ten", 'line 2: the value "ten" is not a number'),
        ("instance,value\ntiny,10\ntiny,11", 'line 3: "tiny" is listed twice'),
        ("instance,order\ntiny,2,3,1", "line 2: there are more cells than columns"),
        ("instance,flowtime\ntiny,23", "holds flowtime, but the objective is makespan"),
        ("instance,value,makespan\ntiny,1,2", "two columns hold the value"),
        ("instance;value\ntiny;1,278", "could be 1278 or 1.278"),
    ],
)
def test_a_table_that_is_unclear_is_refused_at_its_line(tmp_path, text, message):
    with pytest.raises(flowshop.InputError, match=message):
        rows(tmp_path, text)
