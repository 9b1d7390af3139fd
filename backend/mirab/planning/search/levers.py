"""The directions in which the search can move the controls of a month."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mirab.arrays import Records, record
from mirab.planning.network import Network
from mirab.planning.simulation.layout import (
    CONTROLS_PER_NODE,
    HEADROOM,
    PRICE,
    RELEASE,
    RESERVE,
    SHARE,
    YIELD,
    System,
)

# Levers come into play in this order. Let in early, a correction takes gains that belong to a price,
# and the search then spends long on undoing it.
MAIN, BETWEEN_LAKES, CORRECTION = range(3)

LEVER = record("first_arm end_arm rank", "reach gain tries")
ARM = record("column", "factor lowest")


class Arm(NamedTuple):
    """A control that a lever moves."""

    column: int
    factor: float
    lowest: float


class Lever(NamedTuple):
    rank: int
    reach: float
    """The largest shift worth trying."""
    arms: list[Arm]


def levers_for(network: Network, system: System) -> tuple[Records, Records]:
    """The levers, each with room for its recent gain and tries, and their arms."""
    by_release = system.policy[0]["by_release"]
    own = _release_levers(network, system) if by_release else _price_levers(network)
    found = [lever for lever in (*own, *_shared_levers(network, system)) if lever.reach > 0]
    levers, arms = np.zeros(len(found), LEVER), list[Arm]()
    for entry, lever in zip(levers, found, strict=True):
        entry["first_arm"], entry["rank"], entry["reach"] = len(arms), lever.rank, lever.reach
        arms += lever.arms
        entry["end_arm"] = len(arms)
    return levers, np.array([tuple(arm) for arm in arms], ARM)


def _arm(node: int, control: int, lowest: float = 0.0, factor: float = 1.0) -> Arm:
    return Arm(CONTROLS_PER_NODE * node + control, factor, lowest)


def _price_levers(network: Network) -> Iterator[Lever]:
    """A price is a step up from the node below: at each lake, and where lakes' rivers meet above a use."""
    passes = network.drains_through
    stored = passes[network.lakes].sum(axis=0) > 0
    used = passes[:, [*network.source, *network.lakes]].sum(axis=1) > 0
    priced = [n for n in network.nodes if network.is_lake[n] or (used[n] and stored[network.to == n].sum() > 1)]
    full_cut = network.demand.max(axis=0) * network.weight
    for node in priced:
        served = passes[network.source, node] | passes[node, network.source]
        served |= (network.return_to >= 0) & passes[network.return_to, node]
        reach, below = full_cut[served].max(initial=0.0), _lakes_below(network, node)
        yield Lever(BETWEEN_LAKES if below else MAIN, reach, [_arm(node, PRICE)])
        above = [n for n in priced if n != node and passes[n, node]]
        if nearest := [_arm(n, PRICE, factor=-1.0) for n in above if passes[n, above].sum() == 1]:
            yield Lever(BETWEEN_LAKES, reach, [_arm(node, PRICE), *nearest])
        if network.is_lake[node] and below:
            yield Lever(BETWEEN_LAKES, 4 * _room(network, node), [_arm(node, YIELD)])
            yield Lever(CORRECTION, _throughput(network, node), [_arm(node, RELEASE)])


def _release_levers(network: Network, system: System) -> Iterator[Lever]:
    """A lake's release, alone or passed on by the lakes below it."""
    for lake in network.lakes:
        reach = min(_room(network, lake) + 2 * _throughput(network, lake), network.max_release[:, lake].max())
        arms = [_arm(k, RELEASE, -system.cells["target"][:, k].max()) for k in (lake, *_lakes_below(network, lake))]
        for count in range(len(arms)):
            yield Lever(MAIN, reach, arms[: count + 1])


def _shared_levers(network: Network, system: System) -> Iterator[Lever]:
    passes, cells = network.drains_through, system.cells
    for lake in network.lakes:
        basin = [k for k in network.lakes if (passes[k] & passes[lake]).any()]
        if any(not passes[k, lake] and not passes[lake, k] for k in basin):
            yield Lever(BETWEEN_LAKES, 4.0, [_arm(lake, SHARE, -0.999)])
        # The envelopes put the reserve and the headroom in one lake, where another might do better.
        for control, held in (
            (RESERVE, cells["reserve"] - cells["floor"]),
            (HEADROOM, cells["ceiling"] - cells["top"]),
        ):
            yield Lever(CORRECTION, min(_room(network, lake), held[:, basin].max()), [_arm(lake, control, -np.inf)])
    by_release = system.policy[0]["by_release"]
    if len(network.nodes) > 1 or not by_release:
        for demand, series in enumerate(network.demand.T):
            cut = Arm(CONTROLS_PER_NODE * len(network.nodes) + demand, 1.0, 0.0 if by_release else -np.inf)
            yield Lever(CORRECTION, series.max(), [cut])


def _lakes_below(network: Network, node: int) -> list[int]:
    return [lake for lake in network.lakes if lake != node and network.drains_through[node, lake]]


def _room(network: Network, lake: int) -> float:
    return float((network.max_storage - network.min_storage)[:, lake].max())


def _throughput(network: Network, lake: int) -> float:
    inflow = np.abs(network.inflow).mean(axis=0)[network.drains_through[:, lake]].sum()
    return float(inflow + _room(network, lake) / network.months)
