"""Chaotic sequences in [0, 1]."""

import numpy as np
from numpy.random import Generator

from mirab.jit.kernels import inner

# In the order of the setting's choices.
NONE, LOGISTIC, TENT, CIRCLE, SINAI, GAUSS = range(6)


@inner
def follow(kind: int, x: float, y: float, rng: Generator) -> tuple[float, float]:
    """The orbit's next point. Only the Sinai map uses `y`."""
    if kind == LOGISTIC:
        following = 4.0 * x * (1.0 - x)
    elif kind == TENT:
        # Off centre, as the even tent sheds a bit with each step and reaches zero.
        following = x / 0.7 if x < 0.7 else (1.0 - x) / 0.3
    elif kind == CIRCLE:
        following = (x + 0.5 - 2.2 / (2 * np.pi) * np.sin(2 * np.pi * x)) % 1.0
    elif kind == SINAI:
        following, y = (x + y + 0.1 * np.cos(2 * np.pi * y)) % 1.0, (x + 2.0 * y) % 1.0
    elif kind == GAUSS:
        # The UACOR paper's Equation 1, moved up by 0.58. It settles on a cycle of 8 values.
        following = np.exp(-4.9 * (x - 0.58) ** 2)
    else:
        return rng.random(), y
    # In floating point an orbit can land on a fixed point, and stay there.
    if following < 1e-12 or abs(following - x) < 1e-12:
        return rng.random(), y
    return min(following, 1.0), y
