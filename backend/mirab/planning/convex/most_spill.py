"""The most that can pass a spillway that flows only when its storage is full. It tightens the relaxation."""

import numpy as np

from mirab.arrays import Floats
from mirab.network.table import OUTSIDE, Network

_UNLIMITED = 1e40


def most_spill(network: Network) -> dict[int, Floats]:
    """By arc and step: the most that the storage can hold and receive, less its ceiling and what its outlet takes."""
    most, found = [np.minimum(arc.most, _UNLIMITED) for arc in network.arcs], {}
    for index, node in enumerate(network.nodes):
        water = np.maximum(node.inflow, 0.0) + sum(
            _arriving(network, arc, most[arc]) for arc in network.entering[index]
        )
        if storage := node.storage:
            water += np.maximum(-storage.depth, 0.0) * storage.surface().values.max()
            held = storage.ceiling[-1] if storage.cyclic else storage.initial
            for step, (arriving, ceiling) in enumerate(zip(water.tolist(), storage.ceiling.tolist(), strict=True)):
                water[step], held = held + arriving, min(held + arriving, ceiling)
        for arc in network.leaving[index]:
            most[arc] = np.minimum(most[arc], water)
            if storage and network.arcs[arc].only_when_full:
                found[arc] = most[arc] = np.maximum(water - storage.ceiling - _taken_first(network, index), 0.0)
    return found


def _arriving(network: Network, index: int, most: Floats) -> Floats:
    arc, steps = network.arcs[index], network.steps
    if arc.travel is None or arc.head == OUTSIDE:
        return most * arc.gain
    arriving: Floats = arc.travel.under_way * arc.gain[0]
    for delay, share in arc.travel.by_delay():
        arriving[delay:] += (most * arc.gain * share)[: max(steps - delay, 0)]
    return arriving


def _taken_first(network: Network, node: int) -> Floats | float:
    """Spill can pass the outlet instead, as far as that has room, and unless a release can cost."""
    index, storage, cost = network.way_out[node], network.storages[node], network.objective
    arc, worth = network.arcs[index], [worth for turbines, worth in cost.loads if turbines.arc == index]
    if index in cost.squares or np.any(cost.prices.get(index, 0.0) > 0) or np.any(np.less(worth, 0)):
        return 0.0
    if arc.rating is None:
        return arc.most
    return np.minimum(arc.most, arc.rating.factor * storage.curve(arc.rating.points).at(storage.ceiling / 2))
