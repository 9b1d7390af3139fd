"""When a search ends."""

import math

MOST_EVALUATIONS = 3_000_000


class Budget:
    """Counts only evaluations, never time, so that a seed always gives one result."""

    def __init__(self, evaluations: int | None) -> None:
        self.limit, self.is_given = evaluations or MOST_EVALUATIONS, evaluations is not None
        self.used = 0
        self.settled = 0.0
        """An estimate of how much of a search without a given budget is done."""

    @property
    def fraction(self) -> float:
        return max(self.used / self.limit, 0.0 if self.is_given else self.settled)


class Gains:
    """One aim's cost after each round. It has stalled once `patience` rounds have gained less than `share` of it."""

    def __init__(self, cost: float, patience: int, share: float, negligible: float) -> None:
        self._costs, self._patience, self._share, self._negligible = [cost], patience, share, negligible
        self.has_stalled = False
        self.is_idle = False
        """Whether the last round alone gained less than that."""
        self.settled = 0.0
        """From 0 to 1, an estimate of how near that is."""

    def note(self, cost: float) -> None:
        self._costs.append(cost)
        rounds, patience = len(self._costs) - 1, self._patience
        # Ever more is asked of a search that only creeps on.
        share = self._share * 2 ** min(max(rounds - 4 * patience, 0) / (patience + 1), 60)
        gain, least = self._costs[max(rounds - patience, 0)] - cost, share * abs(cost) + self._negligible
        self.has_stalled = rounds >= patience and gain <= least
        self.is_idle = self._costs[-2] - cost <= least
        # Gains fall by about the same factor in each round.
        near = min(rounds / (patience + 3), 0.99) / (1 + math.log10(max(gain / least, 1.0)) / 6)
        self.settled = 1.0 if self.has_stalled else max(self.settled, near)
