"""The initial storages at which a record ends where it began."""

from collections.abc import Callable

import numpy as np

from mirab.arrays import Flags, Floats

# For so many laps, each starts where the last one ended.
_PLAIN_LAPS = 30
_MOST_LAPS = 3000
# A storage that still swings at the shortest stride, so many times, stands at a jump.
_MOST_SHORT_SWINGS = 40


def repeat_until_cyclic(
    first: Floats, lap: Callable[[], Floats], cyclic: Flags, ceiling: Floats, tolerance: Floats, size: int
) -> bool:
    """Changes `first` in place. False if the two ends never agree.

    `lap` runs the record from `first`, and returns the last storages. `size` is its nodes times steps.
    """
    stride, before, short_swings = np.ones_like(first), np.zeros_like(first), 0
    for number in range(min(_MOST_LAPS, 5_000_000 // size + 100)):
        change = np.where(cyclic, lap() - first, 0.0)
        if (np.abs(change) <= tolerance).all():
            return True
        # A storage that drifts one way takes ever longer strides, and one that swings takes shorter ones.
        if number >= _PLAIN_LAPS:
            swings = change * before < 0
            short_swings += bool((swings & (stride <= 0.04) & (np.abs(change) > tolerance)).any())
            if short_swings > _MOST_SHORT_SWINGS:
                return False
            stride = np.where(swings, stride / 4, stride * (1.0 + (number % 3 > 0 or number < 200)))
            stride = np.where(np.abs(change) <= tolerance / 10, 1.0, np.clip(stride, 0.01, 1e12))
        first[:], before = np.where(cyclic, np.clip(first + stride * change, 0.0, ceiling), first), change
    return False
