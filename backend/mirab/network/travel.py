"""Travel time: what leaves evenly over a step arrives evenly over the same span, that much later."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.model.timeline import Timeline


@dataclass(frozen=True)
class Travel:
    first: Ints
    """By step, how many steps later the first of its water arrives."""
    shares: Floats
    """By step, the shares that arrive then and in each step after it."""
    initial_flow: float
    """What entered before the first step, as a volume for a step as long as the first."""
    under_way: Floats
    """By step, how much of that arrives, before the loss."""

    @classmethod
    def of(cls, timeline: Timeline, lag_days: float, initial_flow: float) -> Self:
        steps, days = np.arange(timeline.length), timeline.days
        edges = timeline.edges_at(np.arange(timeline.length + int(lag_days) + 6)) - timeline.first_day
        start, end = edges[steps] + lag_days, edges[steps + 1] + lag_days
        first = np.searchsorted(edges, start, side="right") - 1
        parts = int((np.searchsorted(edges, end, side="left") - first).max())
        arrived = np.clip(edges[first[:, None] + np.arange(parts + 1)], start[:, None], end[:, None])
        under_way = np.diff(np.minimum(edges[: timeline.length + 1], lag_days)) * initial_flow / days[0]
        return cls(first - steps, np.diff(arrived) / days[:, None], initial_flow, under_way)

    def share_after(self, steps: int) -> Floats:
        """By step, the share that has arrived by the end of so many steps later."""
        arrived: Floats = (self.shares * (self.first[:, None] + np.arange(self.shares.shape[1]) <= steps)).sum(axis=1)
        return arrived

    def by_delay(self) -> list[tuple[int, Floats]]:
        """Each number of steps that some water takes, with the share of each step's water that takes it."""
        delays = self.first[:, None] + np.arange(self.shares.shape[1])
        return [(each, (self.shares * (delays == each)).sum(axis=1)) for each in np.unique(delays).tolist()]
