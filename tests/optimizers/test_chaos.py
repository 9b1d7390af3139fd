import numpy as np
import pytest

from mirab.optimizers.chaos import logistic


def test_the_logistic_map():
    assert logistic.py_func(0.2, None) == pytest.approx(0.64)


@pytest.mark.parametrize("trap", [0.0, 0.75, 1.0])
def test_an_orbit_leaves_a_fixed_point(trap):
    assert logistic.py_func(trap, np.random.default_rng(1)) == np.random.default_rng(1).random()
