"""The directions in which the search can move the controls of a step."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mirab.arrays import Records, record
from mirab.simulation.tree.layout import (
    CONTROLS_PER_NODE,
    HEADROOM,
    PRICE,
    RELEASE,
    RESERVE,
    SHARE,
    YIELD,
    System,
)
from mirab.simulation.tree.river_tree import RiverTree

# Levers come into play in this order. Let in early, a correction takes gains that belong to a price,
# and the search then spends long on undoing it.
MAIN, BETWEEN_RESERVOIRS, CORRECTION = range(3)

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


def levers_for(tree: RiverTree, system: System) -> tuple[Records, Records]:
    """The levers, each with room for its recent gain and tries, and their arms."""
    by_release = system.policy[0]["by_release"]
    own = _release_levers(tree, system) if by_release else _price_levers(tree)
    found = [lever for lever in (*own, *_shared_levers(tree, system)) if lever.reach > 0]
    levers, arms = np.zeros(len(found), LEVER), list[Arm]()
    for entry, lever in zip(levers, found, strict=True):
        entry["first_arm"], entry["rank"], entry["reach"] = len(arms), lever.rank, lever.reach
        arms += lever.arms
        entry["end_arm"] = len(arms)
    return levers, np.array([tuple(arm) for arm in arms], ARM)


def _arm(node: int, control: int, lowest: float = 0.0, factor: float = 1.0) -> Arm:
    return Arm(CONTROLS_PER_NODE * node + control, factor, lowest)


def _price_levers(tree: RiverTree) -> Iterator[Lever]:
    """A price is a step up from the node below: at each reservoir, and where reservoirs' rivers meet above a use."""
    passes = tree.drains_through
    stored = passes[tree.reservoirs].sum(axis=0) > 0
    used = passes[:, [*tree.source, *tree.reservoirs]].sum(axis=1) > 0
    priced = [n for n in tree.nodes if tree.is_reservoir[n] or (used[n] and stored[tree.to == n].sum() > 1)]
    full_cut = tree.demand.max(axis=0) * tree.weight
    for node in priced:
        served = passes[tree.source, node] | passes[node, tree.source]
        served |= (tree.return_to >= 0) & passes[tree.return_to, node]
        reach, below = full_cut[served].max(initial=0.0), _reservoirs_below(tree, node)
        yield Lever(BETWEEN_RESERVOIRS if below else MAIN, reach, [_arm(node, PRICE)])
        above = [n for n in priced if n != node and passes[n, node]]
        if nearest := [_arm(n, PRICE, factor=-1.0) for n in above if passes[n, above].sum() == 1]:
            yield Lever(BETWEEN_RESERVOIRS, reach, [_arm(node, PRICE), *nearest])
        if tree.is_reservoir[node] and below:
            yield Lever(BETWEEN_RESERVOIRS, 4 * _room(tree, node), [_arm(node, YIELD)])
            yield Lever(CORRECTION, _throughput(tree, node), [_arm(node, RELEASE)])


def _release_levers(tree: RiverTree, system: System) -> Iterator[Lever]:
    """A reservoir's release, alone or passed on by the reservoirs below it."""
    for reservoir in tree.reservoirs:
        reach = min(_room(tree, reservoir) + 2 * _throughput(tree, reservoir), tree.max_release[:, reservoir].max())
        arms = [
            _arm(k, RELEASE, -system.cells["target"][:, k].max())
            for k in (reservoir, *_reservoirs_below(tree, reservoir))
        ]
        for count in range(len(arms)):
            yield Lever(MAIN, reach, arms[: count + 1])


def _shared_levers(tree: RiverTree, system: System) -> Iterator[Lever]:
    passes, cells = tree.drains_through, system.cells
    for reservoir in tree.reservoirs:
        basin = [k for k in tree.reservoirs if (passes[k] & passes[reservoir]).any()]
        if any(not passes[k, reservoir] and not passes[reservoir, k] for k in basin):
            yield Lever(BETWEEN_RESERVOIRS, 4.0, [_arm(reservoir, SHARE, -0.999)])
        # The envelopes put the reserve and the headroom in one reservoir, where another might do better.
        for control, held in (
            (RESERVE, cells["reserve"] - cells["floor"]),
            (HEADROOM, cells["ceiling"] - cells["top"]),
        ):
            yield Lever(
                CORRECTION, min(_room(tree, reservoir), held[:, basin].max()), [_arm(reservoir, control, -np.inf)]
            )
    by_release = system.policy[0]["by_release"]
    if len(tree.nodes) > 1 or not by_release:
        for demand, series in enumerate(tree.demand.T):
            cut = Arm(CONTROLS_PER_NODE * len(tree.nodes) + demand, 1.0, 0.0 if by_release else -np.inf)
            yield Lever(CORRECTION, series.max(), [cut])


def _reservoirs_below(tree: RiverTree, node: int) -> list[int]:
    return [reservoir for reservoir in tree.reservoirs if reservoir != node and tree.drains_through[node, reservoir]]


def _room(tree: RiverTree, reservoir: int) -> float:
    return float((tree.max_storage - tree.min_storage)[:, reservoir].max())


def _throughput(tree: RiverTree, reservoir: int) -> float:
    inflow = np.abs(tree.inflow).mean(axis=0)[tree.drains_through[:, reservoir]].sum()
    return float(inflow + _room(tree, reservoir) / tree.steps)
