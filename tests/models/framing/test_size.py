"""Estimates of a model's size."""

import pytest

from flowshop.models.cpsat.formulations import formulate
from flowshop.models.cpsat.method import model_size
from flowshop.models.framing.frame import Frame
from flowshop.models.mip import proof
from flowshop.models.mip.choice import mip_size
from support.shops import FIELDS, shop
from support.solvers import models_for, new_run


@pytest.mark.parametrize("flow", FIELDS)
def test_size_estimates_are_within_a_factor_of_three(flow):
    instance = shop(1, 14, 3, flow, [f for f in ("setups", "parallel") if f in FIELDS[flow]])
    run = new_run(instance)
    frame = Frame(instance, run.criterion)
    for name in models_for(instance):
        if name == "cp-sat":
            proto, estimate = formulate(frame).model.proto, model_size(run)
            parts = len(proto.variables) + len(proto.constraints)
        else:
            model, estimate = proof.formulate(name, frame, 1).model, mip_size(name, instance)
            parts = model.nvariables() + model.nconstraints()
        assert 1 / 3 < (estimate.variables + estimate.constraints) / parts < 3, name
