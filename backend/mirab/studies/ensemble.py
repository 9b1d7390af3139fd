"""A system under a rule, with inflows that are not its own."""

import numpy as np

from mirab.arrays import Floats
from mirab.jit.cache import compiling
from mirab.model.case import Case
from mirab.model.months import Horizon
from mirab.model.period import beyond_the_record
from mirab.model.rule import Rule
from mirab.planning.network import build_network
from mirab.planning.progress import Listener, Progress
from mirab.planning.rules import operation_for
from mirab.planning.simulation.ensemble import SERIES, Outcomes, Scenarios
from mirab.words import listed, percent


def inflow_record(case: Case) -> Floats:
    """By month, and by inflow in the case's order."""
    return np.array([case.horizon.expand(case.tables.inflow[each.id]) for each in case.inflows]).T


class Ensemble:
    def __init__(
        self,
        case: Case,
        horizon: Horizon,
        wettest: Floats,
        rule: Rule | None,
        storages: dict[str, float],
        listen: Listener,
    ) -> None:
        """No member has more inflow than `wettest`. A lake that is not in `storages` starts as in the case, or full."""
        moved, averaged = beyond_the_record(case, horizon)
        moved.tables.inflow |= {
            each.id: horizon.as_series(column) for each, column in zip(case.inflows, wettest.T.tolist(), strict=True)
        }
        self.warnings = (
            [f"Outside the record, the monthly means of {listed(averaged)} are assumed."] if averaged else []
        )
        if closed := [f"'{lake.label}'" for lake in case.reservoirs if not lake.spill and lake.max_release is not None]:
            self.warnings.append(
                f"Floods are let past {listed(closed)}, though there is no spillway. They count as spill."
            )
        for lake in moved.reservoirs:
            lake.initial_storage, lake.spill = storages.get(lake.id, lake.initial_storage), True
        self.network = network = build_network(moved)
        self._operation, self._listen = operation_for(network, rule or Rule()), listen
        self._places = np.array([[each.to == node for node in network.node_ids] for each in case.inflows], float)

    def with_factors(self, inflow: Floats, factors: Floats) -> Outcomes:
        """One record, by month and inflow, with each pair of factors on inflow and on demand."""
        return self._simulate(Scenarios(self._operation, inflow @ self._places, factors))

    def with_traces(self, traces: Floats) -> list[Floats]:
        """By trace, month and inflow. Returns the last storages, the flows and the supplies."""
        scenarios = Scenarios(self._operation, traces @ self._places, np.ones((len(traces), 2)), SERIES)
        self._simulate(scenarios)
        return [np.maximum(scenarios.series(name), 0.0) for name in SERIES]

    def _simulate(self, scenarios: Scenarios) -> Outcomes:
        with compiling("ensemble", lambda: self._listen(Progress("compiling"))):
            return scenarios.simulate(lambda done: self._listen(Progress("studying", done)))

    def release_warnings(self, shares: Floats, of_what: str) -> list[str]:
        """`shares` says by node how often the least release is missed."""
        return [
            f"Reservoir '{name}' cannot make its 'min_release' in up to {percent(share)} of the {of_what}."
            for name, share in zip(self.network.node_labels, shares.tolist(), strict=True)
            if share
        ]
