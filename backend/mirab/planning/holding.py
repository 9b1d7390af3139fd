"""Tidying an optimum: water that would leave the system unused stays in the lakes, as an operator would keep it."""

import numpy as np

from mirab.arrays import Floats
from mirab.hydrology.reliability import LEAST_FAILURE
from mirab.planning.convex.water import Limits
from mirab.planning.network import NOWHERE, Network
from mirab.planning.plan import ROUNDING, Plan

# An interior-point solver leaves a deficit of up to this share of the network's scale, even where water is free.
TRACE = 1e-5
_MOST_PASSES = 10


def hold_back(network: Network, limits: Limits, optimum: Plan) -> Plan | None:
    """With the same supplies. The lakes' areas must be straight. None where it takes a linear program.

    What a lake holds back may have to be let out later, so every lake has to be able to pass any flow.
    """
    blocked = np.isfinite(network.max_release[:, ~network.spills]).any()
    if blocked or limits.unmet_loss.any() or (limits.floor < network.min_storage).any():
        return None
    river = _River(network, optimum)
    if not all(river.supply_traces(demand) for demand in range(len(network.demand_ids))):
        return None
    for _ in range(_MOST_PASSES):
        # Upstream first, since water higher up can serve more demands.
        if max([river.fill(lake) for lake in network.lakes], default=0.0) <= ROUNDING * network.scale / 10:
            return river.plan
    return None


class _River:
    def __init__(self, network: Network, plan: Plan) -> None:
        self._network = network
        self.plan = Plan(plan.storage.copy(), plan.flow.copy(), plan.supply.copy(), plan.unmet_loss)

    def _spare(self, node: int) -> Floats:
        """By month, the flow that nothing needs, all the way from this node out of the system."""
        network, plan, way = self._network, self.plan, self._network.drains_through[node]
        needed = np.maximum(network.min_flow, network.min_release - network.by_source(plan.supply))
        spare: Floats = np.maximum((plan.flow - needed)[:, way].min(axis=1), 0.0)
        return spare

    def _take(self, node: int, volumes: Floats) -> None:
        self.plan.flow[:, self._network.drains_through[node]] -= volumes[:, None]

    def supply_traces(self, demand: int) -> bool:
        """False if one is left that would count as a shortage."""
        network, supply = self._network, self.plan.supply
        source, wanted = network.source[demand], network.demand[:, demand]
        deficit = wanted - supply[:, demand]
        trace = np.where(deficit <= TRACE * network.scale, deficit, 0.0)
        outlet = network.max_release[:, source] - supply[:, network.demands_at(source)].sum(axis=1)
        given = np.minimum(trace, np.clip(outlet, 0.0, self._spare(source)))
        supply[:, demand] = np.where(given == deficit, wanted, supply[:, demand] + given)
        self._take(source, given)
        if network.return_to[demand] != NOWHERE:
            self._take(network.return_to[demand], -given * network.return_fraction[demand])
        return bool((trace - given <= LEAST_FAILURE * wanted).all())

    def fill(self, lake: int) -> float:
        """Returns the most by which its storage rose."""
        network, storage = self._network, self.plan.storage[:, lake]
        # Of more water at a month's start and at its end, this share of each evaporates.
        loss = network.depth[:, lake] * network.area(lake, network.min_storage[:, lake].min()).slopes[0] / 2
        room, carried = np.maximum(network.max_storage[:, lake] - storage[1:], 0.0), (1 - loss) / (1 + loss)
        months = list(zip(room.tolist(), carried.tolist(), (self._spare(lake) / (1 + loss)).tolist(), strict=True))

        def lap(extra: float) -> list[float]:
            extras = [extra]
            for most, share, spare in months:
                extra = extra * share + spare
                extras.append(extra := most if extra > most else extra)
            return extras

        extras = lap(lap(room[-1])[-1] if network.cyclic[lake] else 0.0)
        if network.cyclic[lake] and extras[-1] < extras[0]:
            # It is never full, so its last storage is a straight function of its first.
            whole = carried.prod()
            extras = lap(max(extras[-1] - whole * extras[0], 0.0) / (1 - whole) if whole < 1 else 0.0)
        more = np.array(extras)
        if network.cyclic[lake]:
            more[-1] = more[0]
        storage += more
        self._take(lake, more[1:] * (1 + loss) - more[:-1] * (1 - loss))
        return float(more.max())
