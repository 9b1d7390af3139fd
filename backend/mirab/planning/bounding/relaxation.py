"""The linear program in which each plant's load is limited by its envelope, and by what its reservoir can earn."""

import numpy as np

from mirab.arrays import Floats
from mirab.planning.bounding.cells import Prices, most_earned
from mirab.planning.bounding.envelope import add_load
from mirab.planning.bounding.site import Site, exchange_of
from mirab.planning.convex.water import WaterProgram


class Relaxation:
    """It is solved when it is made."""

    def __init__(self, program: WaterProgram, sites: list[Site]) -> None:
        self.program, self._sites, cost = program, sites, program.network.objective
        self._earnings = [add_load(program, site) * site.worth for site in sites]
        self._terms = program.terms([*program.parts_of(cost)[0], *(each * -1.0 for each in self._earnings)])
        program.any_optimum = True
        self.solve()

    def solve(self) -> None:
        self._solution = self.program.minimise(self._terms)

    @property
    def bound(self) -> float:
        return self._solution.bound + self.program.network.objective.constant

    @property
    def errors(self) -> Floats:
        """By site, what the solution earns beyond what its flows and storages truly make."""
        plan = self.program.plan()
        made = [site.worth @ site.turbines.load_in(plan.flow, plan.storage) for site in self._sites]
        return np.maximum(np.subtract([each.value(self.program.x).sum() for each in self._earnings], made), 0.0)

    def prices(self, index: int) -> Prices:
        """The solution's values of water in a site's reservoir and below its dam."""
        program, site, network = self.program, self._sites[index], self.program.network
        release, *spillways = site.turbines.outflow_arcs
        below = self._value_at(network.arcs[release].head) - network.objective.prices.get(release, 0.0)
        for arc in spillways:
            spills = program.flow[arc].value(program.x) > 1e-7 * site.scale
            below = np.where(spills, self._value_at(network.arcs[arc].head), below)
        own = self._value_at(site.turbines.node)
        return Prices(own, below, float(own[0] + own[-1]) / 2 * site.reservoir.cyclic)

    def _value_at(self, node: int) -> Floats:
        return self._solution.row_prices[self.program.balance_rows[node]]

    def cap(self, index: int, prices: Prices, most_moves: int) -> None:
        """Adds the row that a site earns no more at these prices than it could on its own. Any prices will do."""
        program, site = self.program, self._sites[index]
        sold, bought = program.outflow_of(site.turbines), exchange_of(program, site.turbines)
        if np.isfinite(most := most_earned(site, prices, most_moves)):
            program.cap_total([self._earnings[index], sold * prices.outflow, bought * -prices.exchange], most)
