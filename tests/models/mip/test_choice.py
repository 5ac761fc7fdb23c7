"""Which MIP takes which problem."""

import pytest

import flowshop
from flowshop import InputError
from flowshop.models.mip.choice import chosen_model
from support.cases import case
from support.shops import shop
from support.solvers import new_run

AMPLE = 600


def test_the_default_model_is_the_strongest_that_takes_the_problem():
    def default(instance, objective="makespan"):
        return chosen_model(None, instance, new_run(instance, objective).criterion)

    assert default(shop(0)) == default(shop(0, flow="blocking", fields=["setups"])) == "wagner"
    assert default(shop(0, fields=["weights"]), "flowtime") == "manne"
    assert default(case("tabalu-3")) == default(shop(0, flow="free")) == "manne"
    assert (default(case("urlings-1")), default(case("urlings-4"))) == ("hffl", "hfs")


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("tabalu-3", {"model": "wagner"}, "wagner does not take missing operations. Use manne"),
        ("urlings-1", {"model": "hfs"}, "hfs does not take setups. Use hffl"),
        ("buyukdagli-1", {"model": "hffl"}, "hffl does not take no-idle flow"),
        ("urlings-2", {"solver": "nonesuch"}, 'solver "nonesuch" is not installed'),
        ("urlings-2", {"solver": "nonesuch", "time_limit": 0}, '"nonesuch" is not installed'),
    ],
)
def test_a_model_or_solver_that_cannot_serve_is_refused_by_name(name, settings, message):
    with pytest.raises(InputError, match=message):
        flowshop.solve(case(name), "mip", warm_start="none", **{"time_limit": AMPLE} | settings)
