"""A whole window search, from the first plan to the end of the budget. It never sees the exact solution."""

import math
from collections.abc import Callable

from mirab.network.cost import Cost
from mirab.network.plan import Plan
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.convex.start import Start
from mirab.planning.convex.ties import with_ties_broken
from mirab.planning.search.aims import Aim, aims_of
from mirab.planning.search.budget import Budget, Gains
from mirab.planning.search.layout import Layout
from mirab.planning.search.scheme import Scheme
from mirab.planning.search.sweep import sweep
from mirab.planning.search.trial import try_point
from mirab.planning.search.window import Window, open_windows

# The share of a cost that some rounds have to gain. What a priority leaves ungained, later aims would take, and the
# root of its share counts in theirs.
_STALL, _PRIORITY_STALL = 1e-6, 1e-11
# On a large network a round takes seconds, and the last digits are not worth that wait.
_MANY_VOLUMES, _LARGE_STALL = 50_000, 2e-4
# Where the network is not convex, a round that gains nothing says less about the next.
_PATIENCE, _LONG_PATIENCE = 3, 6
# Hydropower has many local optima. After a round without gain, the bonus is bold and the pull weak, to leave one.
_BONUS, _BOLD_BONUS, _BOLD_PULL, _LEAST_IDLE_WINDOWS = 0.3, 5.0, 0.01, 80

Report = Callable[[float | None], None]
"""It gets the objective's cost, or None while another aim is being searched."""


class WindowSearch:
    def __init__(self, start: Start, optimiser: Optimiser, budget: Budget, report: Report) -> None:
        self._start, self._network, self._layout = start, start.network, Layout(start)
        self._optimiser, self._budget, self._report = optimiser, budget, report
        self._scheme = Scheme(Scheme().evaluations * max(optimiser.settings.size, 4) // 4)
        self._aims = aims_of(self._network)
        self._windows = open_windows(self._layout.table, self._scheme)
        optimiser.pose(try_point, self._windows[0])

    def run(self) -> Plan:
        for index, aim in enumerate(self._aims):
            self._layout.aim_at(aim.cost)
            self._search(index, aim)
            self._layout.keep(aim.settled)
        return with_ties_broken(self._network, self._start.limits, self._layout.plan())

    def _search(self, index: int, aim: Aim) -> None:
        """In rounds, in each of which windows of every length cover the whole period."""
        network, budget, cost = self._network, self._budget, aim.cost
        # Each later aim keeps an equal share of what is left.
        limit = budget.used + math.ceil((budget.limit - budget.used) / (len(self._aims) - index))
        unit = min(cost.sizes(network.arc_scales))
        scheme = self._scheme._replace(least_value=1e-6 * unit / network.scale, bonus=_BONUS * bool(cost.loads))
        # A small budget goes to long windows, so that it still covers the period several times.
        affordable = (limit - budget.used) // (8 * scheme.evaluations)
        windows = [each for each in self._windows if self._cover(each) <= affordable] or self._windows[:1]
        for window in self._windows:
            window.frame["pull"] = scheme.first_pull
        gains = Gains(self._layout.total(cost), *self._stall_rule(aim, windows), 1e-16 * unit)
        while budget.used < limit and not gains.has_stalled:
            for window in windows:
                self._sweep(cost, scheme, window, self._cover(window), limit)
            gains.note(self._layout.total(cost))
            if cost.loads:
                scheme = scheme._replace(bonus=_BOLD_BONUS if gains.is_idle else _BONUS)
                for window in windows if gains.is_idle else ():
                    window.frame["pull"] = _BOLD_PULL
            budget.settled = (index + gains.settled) / len(self._aims)
        if aim is self._aims[-1] and budget.is_given:
            # The rest goes where evaluations are cheapest.
            self._sweep(cost, scheme, self._windows[-1], limit, limit)

    def _stall_rule(self, aim: Aim, windows: list[Window]) -> tuple[int, float]:
        """So many rounds have to gain this share of the cost."""
        share = _PRIORITY_STALL if aim.is_priority else _STALL
        if aim.cost.loads:
            return max(_LONG_PATIENCE, _LEAST_IDLE_WINDOWS // sum(map(self._cover, windows))), share
        if not self._start.is_convex:
            return _LONG_PATIENCE, share
        is_large = aim is self._aims[-1] and self._layout.table.volumes.size > _MANY_VOLUMES
        return (_PATIENCE - 1, _LARGE_STALL) if is_large else (_PATIENCE, share)

    def _cover(self, window: Window) -> int:
        """How many such windows cover the period."""
        return 1 + math.ceil((self._network.steps - len(window.changes)) / int(window.frame["stride"][0]))

    def _sweep(self, cost: Cost, scheme: Scheme, window: Window, count: int, limit: int) -> None:
        budget, search, steps = self._budget, self._optimiser.search, self._network.steps
        window.frame["first"] = search.rng.integers(steps) if len(window.changes) < steps else 0
        while count and budget.used < limit:
            searched, used = sweep(search, scheme, window, count, limit - budget.used)
            self._optimiser.check()
            count, budget.used = count - searched, budget.used + used
            self._report(self._layout.total(cost) if cost is self._network.objective else None)
