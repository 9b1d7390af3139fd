"""A whole window search, from the first plan to the end of the budget. It never sees the exact solution."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mirab.errors import SolverError
from mirab.network.plan import Plan
from mirab.optimizers.optimiser import Optimiser
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.envelopes import least_storage, most_storage
from mirab.planning.search.budget import Budget
from mirab.planning.search.levers import levers_for
from mirab.planning.search.scheme import MOST_MOVES, scheme_for
from mirab.planning.search.sweep import sweep
from mirab.planning.search.window import FRAME, MOVE, Window, try_point
from mirab.simulation.cyclic import repeat_until_cyclic
from mirab.simulation.tree.layout import CONTROLS_PER_NODE, HEADROOM, RELEASE, RESERVE, System, lay_out
from mirab.simulation.tree.record import Record, simulate
from mirab.simulation.tree.river_tree import RiverTree

# Node-steps between reports: some tens of milliseconds.
_WORK_PER_REPORT = 500_000
# The maturity by which a valid plan must be found, or the search goes on from one that is merely valid.
_PATIENCE = 0.5
# A slight charge on the lesser controls, as a share of a step's cost, so that idle ones drift back to zero.
_TOLL = 2.5e-4


class WindowSearch:
    def __init__(self, attainable: Attainable) -> None:
        self._attainable = attainable
        tree = self._tree = RiverTree(attainable.network, attainable.limits)
        system = self._system = lay_out(tree)
        system.policy["searching"] = True
        system.policy["has_obstacles"] = np.isfinite(tree.max_release[:, ~tree.spills]).any()
        system.policy["by_release"] = tree.on_releases
        system.policy["calls_upstream"] = tree.deviation_weight.any()
        # The envelopes only guide the search, which checks every limit itself.
        with suppress(SolverError):
            system.cells["reserve"] = least_storage(attainable)[:, tree.places]
            system.cells["top"] = np.maximum(most_storage(attainable)[:, tree.places], system.cells["reserve"])

        # Water that would earn a benefit or make power further down is not diverted to begin with.
        below = tree.drains_through & ~np.eye(len(tree.nodes), dtype=bool)
        earns = below @ ((tree.benefit + system.cells["load_rate"]).max(axis=0) > 0)
        system.controls[:, self._cuts] = tree.demand * earns[tree.source]

        first, last = system.nodes["first_storage"], system.cells[-1]
        ends = tree.cyclic, tree.max_storage[-1], np.full(len(first), system.policy[0]["rounding"]), tree.inflow.size
        repeat_until_cyclic(first, lambda: simulate(tree, system, close_cycle=False).storage[-1], *ends)
        first[:] = np.where(tree.cyclic, np.clip(first, last["reserve"], last["top"]), first)

    def run(self, optimiser: Optimiser, budget: Budget, report: Callable[[float | None], None]) -> Plan:
        """`report` gets the cost of the best valid plan, or None while there is none."""
        tree, scheme = self._tree, scheme_for(self._tree)
        scheme = scheme._replace(evaluations=scheme.evaluations * max(optimiser.settings.size, 4) // 4)
        negligible = 1e-18 * tree.typical_cost
        window = self._open()
        optimiser.pose(try_point, window)
        best: Plan | None = None
        least = None
        gave_up = False
        while True:
            record, frame = window.record, window.frame
            frame["valid"] = not record.missed.any()
            if frame["valid"] and (least is None or record.cost.sum() < least):
                best, least = tree.plan(record.storage, record.flow, record.supply), float(record.cost.sum())
            elif least is None and not gave_up and (budget.maturity >= _PATIENCE or not len(window.levers)):
                self._follow(self._attainable.witness)
                window, gave_up = self._open(), True
                continue
            if least is not None:
                budget.note_cost(least, scheme.least_work)
            report(least)
            unbeatable = least is not None and least <= negligible and not tree.benefit.any()
            if budget.fraction >= 1 or unbeatable or not len(window.levers):
                return best or self._attainable.witness

            frame["toll"] = 0.0 if tree.on_releases else _TOLL * record.cost.mean()
            rank = sum(budget.maturity > start or not frame["valid"] for start in scheme.rank_starts)
            # Short sweeps at first, so that the trace shows the steep part.
            allowed = min(
                scheme.evaluations * (1 + budget.used // (8 * scheme.evaluations)), budget.limit - budget.used
            )
            used = sweep(optimiser.search, scheme, window, rank, allowed, _WORK_PER_REPORT // len(tree.nodes))
            optimiser.check()
            budget.spend(used, int(frame["simulated"][0]) * len(tree.nodes))

    @property
    def _cuts(self) -> slice:
        return slice(CONTROLS_PER_NODE * len(self._tree.nodes), None)

    def _columns(self, control: int) -> slice:
        return slice(control, self._cuts.start, CONTROLS_PER_NODE)

    def _open(self) -> Window:
        return open_window(self._tree, self._system, simulate(self._tree, self._system, close_cycle=True))

    def _follow(self, plan: Plan) -> None:
        """Set the controls so that they give `plan`."""
        cells, controls = self._system.cells, self._system.controls
        storage, controls[:] = plan.storage[:, self._tree.places], 0.0
        controls[:, self._columns(RELEASE)] = -cells["target"]
        controls[:, self._columns(RESERVE)] = storage[1:] - cells["reserve"]
        controls[:, self._columns(HEADROOM)] = cells["top"] - storage[1:]
        controls[:, self._cuts] = self._tree.demand - plan.flow[:, self._tree.supplies]
        self._system.nodes["first_storage"] = storage[0]


def open_window(tree: RiverTree, system: System, record: Record) -> Window:
    frame = np.zeros(1, FRAME)
    frame["penalty"] = 1e6 * tree.typical_cost / tree.scale
    return Window(
        system,
        record,
        system.controls.copy(),
        *levers_for(tree, system),
        frame,
        moves=np.zeros(MOST_MOVES, MOVE),
        block=np.zeros((MOST_MOVES, tree.steps), np.int64),
        slope=np.zeros((MOST_MOVES, tree.steps)),
        promise=np.zeros(tree.steps),
    )
