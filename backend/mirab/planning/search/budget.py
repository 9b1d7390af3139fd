"""When a search ends."""

from bisect import bisect_right

# With no budget given, a search does at least this much, then goes on while it still gains.
LEAST_EVALUATIONS = 150_000
MOST_EVALUATIONS = 3_000_000
# Work is in node-steps simulated.
_WORK_OF_AN_EVALUATION = 60
# The search has stalled once the last half of its evaluations gained less than this share of the cost.
# One that outlasts its least budget is of the kind that has plateaus, and is held to the second share.
_STALL, _HARD_STALL = 0.004, 0.001


class Budget:
    """Counts only evaluations and simulated steps, never time, so that a seed always gives one result."""

    def __init__(self, evaluations: int | None) -> None:
        self.limit = evaluations or MOST_EVALUATIONS
        self.used = 0
        self.fraction = 0.0
        """The share that is spent; an estimate where no budget was given. At 1 the search ends."""
        self._fixed = evaluations is not None
        self._work, self._stall = 0, _STALL
        self._marks: list[int] = []
        self._costs: list[float] = []

    @property
    def maturity(self) -> float:
        """From 0 to 1 over the part of the search that is sure to take place."""
        return min(self.used / min(self.limit, LEAST_EVALUATIONS), 1.0)

    def spend(self, evaluations: int, node_steps: int) -> None:
        self.used += evaluations
        self._work += node_steps + _WORK_OF_AN_EVALUATION * evaluations
        self.fraction = max(self.fraction, self.used / self.limit)

    def note_cost(self, cost: float, least_work: int) -> None:
        """Take the cost of the best valid plan so far."""
        self._marks.append(self.used)
        self._costs.append(cost)
        halfway = bisect_right(self._marks, self.used // 2) - 1
        if self._fixed or halfway < 0:
            return
        gain = self._costs[halfway] - cost
        settled = 1.0 if gain <= self._stall * abs(cost) else (self._stall * abs(cost) / gain) ** 0.5
        least = min(self.maturity, self._work / least_work)
        self.fraction = max(self.fraction, min(least, settled))
        if least >= 1:
            self._stall = _HARD_STALL
