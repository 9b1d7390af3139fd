"""A network under a policy, for one record of inflows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mirab.arrays import Floats
from mirab.errors import InputError
from mirab.network.breaches import Breaches, breaches_of, refuse_breaches
from mirab.network.plan import Plan
from mirab.network.table import ROUNDING, Network
from mirab.simulation.allocator.arrays import Record
from mirab.simulation.allocator.horizon import simulate
from mirab.simulation.allocator.layout import lay_out
from mirab.simulation.cyclic import repeat_until_cyclic
from mirab.simulation.policy import TOP, Policy


@dataclass(frozen=True)
class Outcome:
    network: Network
    plan: Plan
    breaches: Breaches
    is_cyclic: bool
    """Whether each cyclic storage ends where it began."""

    @property
    def is_valid(self) -> bool:
        return self.is_cyclic and not any(volumes.any() for volumes in self.breaches.values())

    def valid_plan(self, policy: str) -> Plan:
        """Raises InfeasibleError where the policy breaks a hard limit. `policy` names it in the message."""
        if not self.is_cyclic:
            raise InputError(
                f"Under {policy}, repeating the record never brings the initial and the last storages together. "
                "Give 'initial_storage' as a number."
            )
        advice = "; or use 'exact', which plans ahead and can keep this limit"
        refuse_breaches(self.network, self.breaches, f"Under {policy}, which cannot see ahead", advice)
        return self.plan


class Operator:
    """It can be run again after a change to the policy's curves, or to the `inflow` and `demand_factor` of `arrays`."""

    def __init__(self, network: Network, policy: Policy, *, any_inflow: bool = False) -> None:
        self.network, self.arrays = network, lay_out(network, policy, any_inflow=any_inflow)
        steps, nodes = network.inflow.shape
        flow = np.zeros((steps, len(network.arcs)))
        self.record = Record(np.zeros((steps + 1, nodes)), flow, np.zeros((steps, nodes)), np.zeros((steps, nodes)))
        for node, storage in network.storages.items():
            full = storage.ceiling[-1] if storage.has_top else max(storage.ceiling[-1] / 2, storage.floor[-1])
            self.record.storage[0, node] = full if storage.cyclic else storage.initial

    def run(self) -> Plan:
        """From the initial storages in `record`. The next run writes over the plan."""
        simulate(self.arrays, self.record)
        return Plan(*self.record[:3])

    def close_cycle(self, before_each_lap: Callable[[], None] = lambda: None) -> bool:
        """Repeats the record until each cyclic storage ends where it began. False if that never happens."""

        def lap() -> Floats:
            before_each_lap()
            last: Floats = self.run().storage[-1]
            return last

        network = self.network
        cyclic, ceiling = (
            network.stored(lambda each: each.cyclic)[-1] > 0,
            network.stored(lambda each: each.ceiling)[-1],
        )
        first, tolerance, size = self.record.storage[0], ROUNDING / 100 * network.scales, network.inflow.size
        return repeat_until_cyclic(first, lap, cyclic, ceiling, tolerance, size)


def operate(network: Network, policy: Policy) -> Outcome:
    operator = Operator(network, policy)
    is_cyclic = operator.close_cycle()
    if not is_cyclic and (drawn := _drawn_down_at_the_end(network, policy, operator.record.storage[0])):
        operator, is_cyclic = drawn, True
    plan = Plan(*operator.record[:3])
    return Outcome(network, plan, breaches_of(network, plan, operator.record.overflow), is_cyclic)


def _drawn_down_at_the_end(network: Network, policy: Policy, start: Floats) -> Operator | None:
    """A policy that jumps, as at a spillway, may have no cycle. Its last steps then let out what is above the start."""
    cyclic = [node for node, storage in network.storages.items() if storage.cyclic]

    def aim(guides: Floats, tops: Floats, first: Floats) -> None:
        guides[:, cyclic, TOP] = np.minimum(tops, first[cyclic])

    for last in (1, 4, 16):
        rows = policy.row
        by_step = replace(
            policy, row=np.arange(network.steps), guides=policy.guides[rows], hedging=policy.hedging[rows]
        )
        guides = by_step.guides[-last:]
        set_tops = partial(aim, guides, guides[:, cyclic, TOP])
        set_tops(start)
        operator = Operator(network, by_step)
        operator.record.storage[0] = start
        if operator.close_cycle(partial(set_tops, operator.record.storage[0])):
            return operator
    return None
