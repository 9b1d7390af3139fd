import numpy as np
import pytest

from mirab.optimizers import chaos

follow = chaos.follow.py_func


def orbit(kind, x, length):
    y, rng, found = 0.3, np.random.default_rng(1), []
    for _ in range(length):
        x, y = follow(kind, x, y, rng)
        found.append(x)
    return np.array(found)


@pytest.mark.parametrize(
    ("kind", "point", "following"),
    [
        (chaos.LOGISTIC, (0.2, 0), (0.64, 0)),
        (chaos.TENT, (0.35, 0), (0.5, 0)),
        (chaos.TENT, (0.85, 0), (0.5, 0)),
        (chaos.CIRCLE, (0.25, 0), (0.75 - 1.1 / np.pi, 0)),
        (chaos.SINAI, (0.7, 0.5), (0.1, 0.7)),
        (chaos.GAUSS, (0.08, 0), (np.exp(-1.225), 0)),
    ],
)
def test_one_step_by_hand(kind, point, following):
    assert follow(kind, *point, None) == pytest.approx(following)


@pytest.mark.parametrize("kind", [chaos.LOGISTIC, chaos.TENT, chaos.CIRCLE, chaos.SINAI])
def test_near_orbits_part_and_never_collapse(kind):
    one, other = orbit(kind, 0.123, 20_000), orbit(kind, 0.123 + 1e-12, 200)
    assert np.abs(one[:200] - other).max() > 0.3
    assert len(set(one)) == len(one)
    assert np.histogram(one, 10, (0, 1))[0].sum() == len(one)


def test_the_paper_s_equation_1_settles_on_eight_values():
    cycle = np.unique(orbit(chaos.GAUSS, 0.3, 5000)[-100:].round(6)) - 0.58
    assert (len(cycle), cycle.min(), cycle.max()) == pytest.approx((8, -0.158, 0.420), abs=0.001)


@pytest.mark.parametrize("trap", [0.0, 0.75, 1.0])
def test_an_orbit_leaves_a_fixed_point(trap):
    assert follow(chaos.LOGISTIC, trap, 0, np.random.default_rng(1))[0] == np.random.default_rng(1).random()
