import numpy as np
import pytest

from flowshop.heuristics.jit.decorators import bare, compiled, inlined


@inlined
def _double(value):
    return 2 * value


@bare
def _total(values):
    total = 0
    for value in values:
        total += _double(value)
    return total


@compiled
def _doubled_sum_below(stop):
    return _total(np.arange(stop))


def test_python_cannot_call_bare_code_even_once_it_is_compiled():
    assert _doubled_sum_below(4) == 12
    with pytest.raises(TypeError, match="only compiled code can call _total"):
        _total(np.arange(4))
    with pytest.raises(TypeError, match="only compiled code can call _double"):
        _double(1)
