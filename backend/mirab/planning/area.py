"""A lake's surface as a function of its storage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mirab.arrays import Floats, Ints


@dataclass(frozen=True)
class AreaCurve:
    """Straight pieces between `knots`, which span the storages the lake can take."""

    knots: Floats
    areas: Floats

    @classmethod
    def between(cls, points: Sequence[tuple[float, float]], low: float, high: float) -> Self:
        storages, areas = np.array(points, dtype=float).T
        high = high if high > low else low + 1.0
        knots = np.array([low, *storages[(storages > low) & (storages < high)], high])
        values = np.interp(knots, storages, areas)
        slopes = np.diff(values) / np.diff(knots)
        bends = np.concatenate(([True], ~np.isclose(slopes[1:], slopes[:-1], rtol=1e-12, atol=0), [True]))
        return cls(knots[bends], values[bends])

    @property
    def straight(self) -> bool:
        return len(self.knots) == 2

    @property
    def slopes(self) -> Floats:
        return np.diff(self.areas) / np.diff(self.knots)

    @property
    def intercepts(self) -> Floats:
        return self.areas[:-1] - self.slopes * self.knots[:-1]

    def at(self, storage: Floats) -> Floats:
        return np.interp(storage, self.knots, self.areas)

    def piece(self, storage: Floats) -> Ints:
        return np.searchsorted(self.knots[1:-1], storage).astype(np.int64)

    def hull(self, side: int) -> "AreaCurve":
        """The nearest convex curve below this one (side 1), or concave curve above it (side -1)."""
        x, y = self.knots, side * self.areas
        kept: list[int] = []
        for c in range(len(x)):
            while len(kept) >= 2:
                a, b = kept[-2:]
                if (y[b] - y[a]) * (x[c] - x[b]) < (y[c] - y[b]) * (x[b] - x[a]):
                    break
                kept.pop()
            kept.append(c)
        return AreaCurve(x[kept], self.areas[kept])
