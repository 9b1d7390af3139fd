"""An objective or a priority as one cost to minimise, so that no solver needs to know it by name."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats
from mirab.network.power import Turbines


class Square(NamedTuple):
    weight: Floats
    aim: Floats


@dataclass(frozen=True)
class Cost:
    """constant + Σ weight × (flow − aim)² + Σ price × flow − Σ worth × load, over arcs and steps."""

    squares: dict[int, Square] = field(default_factory=dict)
    prices: dict[int, Floats] = field(default_factory=dict)
    loads: list[tuple[Turbines, Floats]] = field(default_factory=list)
    """Each plant, with the worth of its full load. Head times release is not convex."""
    constant: float = 0.0
    sign: int = 1
    """The objective is the cost times this."""

    @property
    def arcs(self) -> set[int]:
        """Those whose flow counts."""
        return {*self.squares, *self.prices, *(turbines.arc for turbines, _ in self.loads)}

    def total(self, flow: Floats, storage: Floats) -> float:
        squares = sum(weight @ (flow[:, arc] - aim) ** 2 for arc, (weight, aim) in self.squares.items())
        paid = sum(price @ flow[:, arc] for arc, price in self.prices.items())
        earned = sum(worth @ turbines.load_in(flow, storage) for turbines, worth in self.loads)
        return float(self.constant + squares + paid - earned)

    def sizes(self, volumes: Floats) -> list[float]:
        """For each term, the cost of misplacing its arc's entry of `volumes` once."""
        sizes = [weight[aim.argmax()] * volumes[arc] ** 2 for arc, (weight, aim) in self.squares.items()]
        sizes += [np.abs(price).max() * volumes[arc] for arc, price in self.prices.items()]
        for each, worth in self.loads:
            sizes.append(np.abs(worth * each.load_rate).max() * each.head.values.max() * volumes[each.arc])
        return [float(size) for size in sizes if size > 0] or [1.0]
