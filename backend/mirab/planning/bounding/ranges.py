"""The range that each variable of a program can take, as far as its rows show one by one."""

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.program import FAR, Program

_MOST_SWEEPS = 30
# Of a row's terms and a variable's size. Every range that is worked out is widened by this, for rounding.
_MARGIN = 1e-10


class Ranges:
    def __init__(self, program: Program) -> None:
        entries, sizes = program.matrix.tocoo(), program.series_sizes
        rows, columns, factors = entries.row.astype(np.int64), entries.col, entries.data
        # Beside a limit that stands for "none", the other terms of a row would be lost in rounding.
        is_far = np.abs(program.bounds) > FAR * sizes.max(initial=0.0)
        ends = np.where(is_far, [[-np.inf], [np.inf]], program.bounds)
        row_low, row_high = program.ranges[:, rows]
        for _ in range(_MOST_SWEEPS):
            before, (least, most) = ends.copy(), np.sort(ends[:, columns] * factors, axis=0)
            left = np.array([row_low - _others(most, rows, 1), row_high - _others(least, rows, -1)])
            low, high = np.where(factors > 0, left, left[::-1]) / factors
            np.maximum.at(ends[0], columns, low - _MARGIN * sizes[columns])
            np.minimum.at(ends[1], columns, high + _MARGIN * sizes[columns])
            if not ((ends[0] > before[0] + 1e-4 * sizes) | (ends[1] < before[1] - 1e-4 * sizes)).any():
                break
        self._ends = np.sort(ends, axis=0)

    def of(self, vector: Linear) -> Floats:
        """Its least and its greatest values."""
        ends = np.array([vector.constant, vector.constant], float)
        for at, by in vector.terms:
            ends += np.sort(np.where(by == 0, 0.0, self._ends[:, at]) * by, axis=0)
        return ends


def _others(terms: Floats, rows: Ints, side: int) -> Floats:
    """For each term, the sum of the others in its row. It errs upwards if `side` is 1, and downwards if it is -1."""
    is_open = np.isinf(terms)
    finite = np.where(is_open, 0.0, terms)
    total = np.bincount(rows, finite + side * 1e-15 * np.abs(finite))[rows] - finite
    return np.where(np.bincount(rows, is_open)[rows] > is_open, side * np.inf, total)
