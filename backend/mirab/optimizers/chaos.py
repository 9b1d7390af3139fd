"""Chaotic sequences in [0, 1]."""

from numpy.random import Generator

from mirab.kernels import routine


@routine
def logistic(value: float, rng: Generator) -> float:
    """The logistic map. The UACOR paper's Equation 1 is the Gauss map, which settles on a cycle of 8 values."""
    following = 4.0 * value * (1.0 - value)
    # In floating point the orbit can land on a fixed point, 0 or 0.75, and stay there.
    if following < 1e-12 or abs(following - value) < 1e-12:
        return rng.random()
    return following
