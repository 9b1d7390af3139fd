"""A monthly system under a rule, with inflows that are not its own."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from mirab.arrays import Floats
from mirab.jit.cache import compiling
from mirab.model.case import Case
from mirab.model.months import Horizon
from mirab.model.period import beyond_the_record
from mirab.model.rule import Rule
from mirab.network.build import build_network
from mirab.network.plan import Plan
from mirab.planning.progress import Listener, Progress
from mirab.simulation.ensemble import Report, Tallies, ensemble_for
from mirab.simulation.policy import policy_of
from mirab.words import listed, percent


def inflow_record(case: Case) -> Floats:
    """By month, and by inflow in the case's order."""
    return np.column_stack([case.timeline.mean(case.tables.inflow[each.id]) for each in case.inflows])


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
        """No member has more inflow than `wettest`. A reservoir not in `storages` starts as in the case, or full."""
        moved, averaged = beyond_the_record(case, horizon)
        moved.tables.inflow |= {
            each.id: horizon.as_series(column) for each, column in zip(case.inflows, wettest.T.tolist(), strict=True)
        }
        self.warnings = (
            [f"Outside the record, the monthly means of {listed(averaged)} are assumed."] if averaged else []
        )
        closed = [each for each in case.reservoirs if not each.spill and (each.max_release is not None or each.outlet)]
        if names := listed([f"'{each.label}'" for each in closed]):
            self.warnings.append(f"Floods are let past {names}, though there is no spillway. They count as spill.")
        for reservoir in moved.reservoirs:
            reservoir.initial_storage = storages.get(reservoir.id, reservoir.initial_storage)
            reservoir.spill = reservoir.spill or True
        self.case, self.network = moved, build_network(moved)
        self._members, self._listen = ensemble_for(self.network, policy_of(self.network, rule or Rule())), listen
        self._places = np.eye(len(self.network.nodes))[[self.network.place[each.to] for each in case.inflows]]

    def with_factors(self, inflow: Floats, factors: Floats) -> Tallies:
        """One record, by month and inflow, with each pair of factors on inflow and on demand."""
        with self._working() as report:
            return self._members.tally(inflow @ self._places, factors, report)

    def with_traces(self, traces: Floats) -> list[Plan]:
        """By trace, month and inflow. The reservoirs must have initial storages."""
        with self._working() as report:
            ends, flows = self._members.follow(traces @ self._places, report)
        storages = np.insert(ends, 0, self.network.stored(lambda each: each.initial)[0], axis=1)
        return [Plan(storage, flow, np.zeros_like(storage[1:])) for storage, flow in zip(storages, flows, strict=True)]

    @contextmanager
    def _working(self) -> Iterator[Report]:
        with compiling(self._members.kernels, lambda: self._listen(Progress("compiling"))):
            yield lambda done: self._listen(Progress("studying", done))

    def release_warnings(self, shares: Floats, of_what: str) -> list[str]:
        """`shares` says by node how often the least release is missed."""
        return [
            f"Reservoir '{node.label}' cannot make its 'min_release' in up to {percent(share)} of the {of_what}."
            for node, share in zip(self.network.nodes, shares.tolist(), strict=True)
            if share
        ]
