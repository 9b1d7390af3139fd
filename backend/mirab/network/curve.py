"""Something that depends on a reservoir's storage: its area, its head, or what its outlet can pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mirab.arrays import Floats, Ints

Points = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Curve:
    """Straight pieces between `knots`, which span the storages that the reservoir can take."""

    knots: Floats
    values: Floats

    @classmethod
    def between(cls, points: Points, low: float, high: float) -> Self:
        storages, given = np.array(points, dtype=float).T
        high = high if high > low else low + max(1.0, low)
        knots = np.array([low, *storages[(storages > low) & (storages < high)], high])
        values = np.interp(knots, storages, given)
        slopes = np.diff(values) / np.diff(knots)
        bends = np.concatenate(([True], ~np.isclose(slopes[1:], slopes[:-1], rtol=1e-12, atol=0), [True]))
        return cls(knots[bends], values[bends])

    @property
    def straight(self) -> bool:
        return len(self.knots) == 2

    @property
    def slopes(self) -> Floats:
        return np.diff(self.values) / np.diff(self.knots)

    @property
    def intercepts(self) -> Floats:
        return self.values[:-1] - self.slopes * self.knots[:-1]

    def at(self, storage: Floats) -> Floats:
        return np.interp(storage, self.knots, self.values)

    def piece(self, storage: Floats) -> Ints:
        return np.searchsorted(self.knots[1:-1], storage).astype(np.int64)

    def concave_parts(self) -> Ints:
        """For each piece, the number of the concave stretch that it belongs to."""
        return np.append(0, np.cumsum(np.diff(self.slopes) > 0))

    def hull(self, side: int) -> "Curve":
        """The nearest convex curve below this one (side 1), or concave curve above it (side -1)."""
        x, y = self.knots, side * self.values
        kept: list[int] = []
        for c in range(len(x)):
            while len(kept) >= 2:
                a, b = kept[-2:]
                if (y[b] - y[a]) * (x[c] - x[b]) < (y[c] - y[b]) * (x[b] - x[a]):
                    break
                kept.pop()
            kept.append(c)
        return Curve(x[kept], self.values[kept])
