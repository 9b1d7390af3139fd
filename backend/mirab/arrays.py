"""Names for the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Structured arrays: kernels get named fields from few arguments, and related values share a cache line.
Records = NDArray[Any]
