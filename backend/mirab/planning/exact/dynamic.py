"""Dynamic programming for the power of a single reservoir: on a grid, and then in ever narrower corridors."""

from collections.abc import Callable

import numpy as np

from mirab.arrays import Floats
from mirab.network.plan import Limits, Plan
from mirab.network.table import OUTSIDE, Network

_GRID, _CORRIDOR = 200, 15
# Finite, so that a path remains where a solver's rounding has left the known one just outside a limit.
_FORBIDDEN = 1e6


def has_one_state(network: Network) -> bool:
    """Whether the cost of a step follows from one storage at its start and at its end."""
    return (
        len(network.storages) == 1
        and not (network.priorities or network.objective.prices)
        and not any(arc.travel or arc.rating or arc.reluctance or arc.only_when_full for arc in network.arcs)
        and all(arc.gain.all() and np.isinf(arc.max_flow).all() for arc in network.arcs if arc.natural)
    )


def best_storages(network: Network, limits: Limits, known: Plan) -> Floats:
    """`known` is valid, so there is always a path. A cyclic reservoir keeps its initial storage."""
    [(turbines, worth)], [(node, storage)] = network.objective.loads, network.storages.items()
    area, outlet, rounding = storage.surface(), network.arcs[turbines.arc].most, 1e-9 * network.scales[node]
    arriving, least = _river(network, limits, node)
    spills = any(arc.bypass for arc in network.arcs)
    most = np.where(spills, np.inf, outlet)
    # At a negative price, the turbines get only what the spillway may not take.
    taken = np.where(spills & (worth < 0), limits.least(network, turbines.arc), outlet)

    def idle(step: int, start: Floats, end: Floats) -> Floats:
        mean = (start + end) / 2
        outflow = start + arriving[step] - end - storage.depth[step] * area.at(mean)
        allowed = (outflow >= least[step] - rounding) & (outflow <= most[step] + rounding)
        load = turbines.load(np.minimum(outflow, taken[step]), outflow, mean, step)
        return np.where(allowed, (max(worth[step], 0.0) - load * worth[step]) / np.abs(worth).max(), _FORBIDDEN)

    path = known.storage[:, node]
    low, high = np.append(path[0], limits.floor[:, node]), np.append(path[0], limits.ceiling(network)[:, node])
    low[-1] = max(low[-1], limits.final[node])
    if storage.cyclic:
        low[-1] = high[-1] = path[-1]
    path, best = _shortest_path(np.column_stack([np.linspace(low, high, _GRID).T, path]), idle)
    width = 10 * np.ptp([low, high]) / _GRID
    while width > 1e-6 * network.scales[node]:
        corridor = np.clip(path[:, None] + np.linspace(-width, width, _CORRIDOR), low[:, None], high[:, None])
        path, cost = _shortest_path(corridor, idle)
        width, best = width / (1 if cost < best - 1e-5 * best else 2), cost
    found = known.storage.copy()
    found[:, node] = path
    return found


def _river(network: Network, limits: Limits, reservoir: int) -> tuple[Floats, Floats]:
    """By step, with no demand served: what reaches the reservoir, and the least that it has to let out."""
    passing = network.inflow + limits.unmet_loss
    for node, way_out in enumerate(network.way_out):
        if (arc := network.arcs[way_out]).head != OUTSIDE and node != reservoir:
            passing[:, arc.head] += passing[:, node] * arc.gain
    least, share = np.zeros(network.steps), np.ones(network.steps)
    for index in network.course(reservoir):
        arc = network.arcs[index]
        others = 0.0 if arc.tail == reservoir else passing[:, arc.tail]
        least = np.maximum(
            least, (np.maximum(limits.min_flow[:, index], limits.least(network, index)) - others) / share
        )
        share = share * arc.gain
    return passing[:, reservoir], least


def _shortest_path(states: Floats, cost: Callable[[int, Floats, Floats], Floats]) -> tuple[Floats, float]:
    totals, choices = np.zeros(states.shape[1]), []
    for step in range(len(states) - 1):
        ways = totals[:, None] + cost(step, states[step, :, None], states[step + 1])
        choices.append(ways.argmin(axis=0))
        totals = ways.min(axis=0)
    path = [int(totals.argmin())]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return states[np.arange(len(states)), path[::-1]], float(totals.min())
