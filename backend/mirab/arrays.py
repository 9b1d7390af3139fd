"""Names for the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Structured arrays: kernels get named fields from few arguments, and related values share a cache line.
Records = NDArray[Any]


def record(integers: str, reals: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.int64) for name in integers.split()] + [(name, float) for name in reals.split()])
