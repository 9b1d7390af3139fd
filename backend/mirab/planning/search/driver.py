"""A whole window search, from the first plan to the end of the budget. It never sees the exact solution."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mirab.errors import SolverError
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.envelopes import least_storage, most_storage
from mirab.planning.network import Network
from mirab.planning.objective import cost_of
from mirab.planning.plan import Plan
from mirab.planning.search.budget import Budget
from mirab.planning.search.levers import levers_for
from mirab.planning.search.scheme import MOST_MOVES, scheme_for
from mirab.planning.search.sweep import sweep
from mirab.planning.search.window import FRAME, MOVE, Window, try_point
from mirab.planning.simulation.layout import CONTROLS_PER_NODE, HEADROOM, RELEASE, RESERVE, System, lay_out
from mirab.planning.simulation.record import Record, repeat_until_cyclic, simulate

# Node-months between reports: some tens of milliseconds.
_WORK_PER_REPORT = 500_000
# The maturity by which a valid plan must be found, or the search goes on from one that is merely valid.
_PATIENCE = 0.5
# A slight charge on the lesser controls, as a share of a month's cost, so that idle ones drift back to zero.
_TOLL = 2.5e-4


class WindowSearch:
    def __init__(self, network: Network, attainable: Attainable) -> None:
        self._network, self._attainable, self._cost = network, attainable, cost_of(network)
        system = self._system = lay_out(network, attainable.limits)
        system.policy["searching"] = True
        system.policy["has_obstacles"] = np.isfinite(network.max_release[:, ~network.spills]).any()
        system.policy["by_release"] = self._cost.on_releases
        system.policy["calls_upstream"] = self._cost.deviation_weight.any()
        # The envelopes only guide the search, which checks every limit itself.
        with suppress(SolverError):
            system.cells["reserve"] = least_storage(network, attainable)
            system.cells["top"] = np.maximum(most_storage(network, attainable), system.cells["reserve"])

        # Water that would earn a benefit or make power further down is not diverted to begin with.
        below = network.drains_through & ~np.eye(len(network.nodes), dtype=bool)
        earns = below @ ((self._cost.benefit + system.cells["load_rate"]).max(axis=0) > 0)
        system.controls[:, self._cuts] = network.demand * earns[network.source]

        repeat_until_cyclic(network, system, lambda: simulate(network, system, close_cycle=False))
        first, last = system.nodes["first_storage"], system.cells[-1]
        first[:] = np.where(network.cyclic, np.clip(first, last["reserve"], last["top"]), first)

    def run(self, optimiser: Optimiser, budget: Budget, report: Callable[[float | None], None]) -> Plan:
        """`report` gets the cost of the best valid plan, or None while there is none."""
        network, scheme = self._network, scheme_for(self._cost)
        scheme = scheme._replace(evaluations=scheme.evaluations * max(optimiser.settings.size, 4) // 4)
        negligible = 1e-18 * self._cost.typical(network.scale)
        window = self._open()
        optimiser.pose(try_point, window)
        best: Plan | None = None
        least = None
        gave_up = False
        while True:
            record, frame = window.record, window.frame
            frame["valid"] = not record.missed.any()
            if frame["valid"] and (least is None or record.cost.sum() < least):
                best, least = record.plan(), float(record.cost.sum())
            elif least is None and not gave_up and (budget.maturity >= _PATIENCE or not len(window.levers)):
                self._follow(self._attainable.witness)
                window, gave_up = self._open(), True
                continue
            if least is not None:
                budget.note_cost(least, scheme.least_work)
            report(least)
            unbeatable = least is not None and least <= negligible and not self._cost.benefit.any()
            if budget.fraction >= 1 or unbeatable or not len(window.levers):
                best = best or self._attainable.witness
                return Plan(best.storage, best.flow, best.supply, self._attainable.limits.unmet_loss)

            frame["toll"] = 0.0 if self._cost.on_releases else _TOLL * record.cost.mean()
            rank = sum(budget.maturity > start or not frame["valid"] for start in scheme.rank_starts)
            # Short steps at first, so that the trace shows the steep part.
            step = min(scheme.evaluations * (1 + budget.used // (8 * scheme.evaluations)), budget.limit - budget.used)
            used = sweep(optimiser.search, scheme, window, rank, step, _WORK_PER_REPORT // len(network.nodes))
            optimiser.check()
            budget.spend(used, int(frame["simulated"][0]) * len(network.nodes))

    @property
    def _cuts(self) -> slice:
        return slice(CONTROLS_PER_NODE * len(self._network.nodes), None)

    def _columns(self, control: int) -> slice:
        return slice(control, self._cuts.start, CONTROLS_PER_NODE)

    def _open(self) -> Window:
        return open_window(self._network, self._system, simulate(self._network, self._system, close_cycle=True))

    def _follow(self, plan: Plan) -> None:
        """Set the controls so that they give `plan`."""
        cells, controls = self._system.cells, self._system.controls
        controls[:] = 0.0
        controls[:, self._columns(RELEASE)] = -cells["target"]
        controls[:, self._columns(RESERVE)] = plan.storage[1:] - cells["reserve"]
        controls[:, self._columns(HEADROOM)] = cells["top"] - plan.storage[1:]
        controls[:, self._cuts] = self._network.demand - plan.supply
        self._system.nodes["first_storage"] = plan.storage[0]


def open_window(network: Network, system: System, record: Record) -> Window:
    frame = np.zeros(1, FRAME)
    frame["penalty"] = 1e6 * cost_of(network).typical(network.scale) / network.scale
    return Window(
        system,
        record,
        system.controls.copy(),
        *levers_for(network, system),
        frame,
        moves=np.zeros(MOST_MOVES, MOVE),
        block=np.zeros((MOST_MOVES, network.months), np.int64),
        slope=np.zeros((MOST_MOVES, network.months)),
        promise=np.zeros(network.months),
    )
