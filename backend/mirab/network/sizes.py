"""How large a network's volumes are. A limit that only stands for "no limit" must not count."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from mirab.arrays import Floats

if TYPE_CHECKING:
    from mirab.network.table import Arc, Network


def water(network: "Network", imported: Callable[["Arc"], float]) -> Floats:
    """By node, all that can ever get there, if each outside source gives that much."""
    own = np.append(np.maximum(network.inflow, 0).sum(axis=0), 0.0)
    for arc in network.arcs:
        own[arc.head] += imported(arc) if arc.tail < 0 else 0.0
        own[arc.head] += arc.travel.under_way.sum() if arc.travel else 0.0
    for node, each in network.storages.items():
        own[node] += np.maximum(-each.depth, 0).sum() * max(area for _, area in each.area)
        own[node] += max(each.initial, each.floor.max(), each.final)
    total: Floats = own[:-1] @ network.reaches
    return total


def asked(arc: "Arc") -> float:
    """What it should carry, over the whole period."""
    return float(np.maximum(arc.most if arc.need else arc.least, arc.min_flow).sum())


def _passes(arc: "Arc") -> float:
    """The most that it can carry safely, over the whole period."""
    rated = arc.rating.factor * max(flow for _, flow in arc.rating.points) if arc.rating else np.inf
    return float(np.minimum(np.minimum(arc.most, rated), np.maximum(arc.max_flow, arc.min_flow)).sum())


def _usable(network: "Network") -> Floats:
    """By node, about the most water that the needs below it could take, through the arcs that lead to them."""
    arcs, count = [arc for arc in network.arcs if arc.tail >= 0], len(network.nodes)
    tails, heads = np.array([(arc.tail, arc.head) for arc in arcs]).T
    needs, passes = np.array([(asked(arc), _passes(arc)) for arc in arcs]).T
    # What comes back from a supply has to get away too.
    returned = np.array([arc.gain.min() * bool(arc.need) for arc in arcs])
    room = np.append(np.bincount(tails, passes, count), np.inf)[heads]
    passes = np.minimum(passes, np.divide(room, returned, out=np.full(len(arcs), np.inf), where=returned > 0))
    fed = [
        sum(_passes(network.arcs[arc]) for arc in entering) if node.internal else np.inf
        for node, entering in zip(network.nodes, network.entering, strict=False)
    ]
    usable: Floats = network.reaches[:, tails] @ np.min([needs, passes, np.array(fed)[tails]], axis=0)
    for _ in network.nodes:
        taken = np.minimum(passes, needs + np.append(usable, 0.0)[heads])
        usable = np.minimum(usable, np.bincount(tails, taken, count))
    return usable


class Sizes:
    def __init__(self, network: "Network") -> None:
        self._network = network
        self._usable = _usable(network) if network.leaving[-1] else np.zeros(0)
        self.useful_water = water(network, lambda source: min(source.most.sum(), self._use_for(source)))
        """By node, with each outside source only as large as what it could serve."""

    def _use_for(self, source: "Arc") -> float:
        return asked(source) + float(self._usable[source.head]) or float(np.abs(self._network.inflow).sum()) or np.inf

    def scales(self) -> Floats:
        network, useful = self._network, self.useful_water
        scales = np.append(np.abs(network.inflow).mean(axis=0), np.inf)
        for node, each in network.storages.items():
            held = each.ceiling.max() if each.cyclic else min(each.ceiling.max(), 2 * useful[node])
            evaporation = np.abs(each.depth).mean() * np.interp(held, *np.array(each.area).T)
            scales[node] = max(scales[node], max(held, each.initial) / 100, evaporation)
        for arc in (arc for arc in network.arcs if arc.tail >= 0):
            least = min(max(arc.min_flow.max(), arc.least.max()), 2 * useful[arc.tail])
            scales[arc.tail] = max(scales[arc.tail], 1e-4 * least)
        brought = []
        for arc in (arc for arc in network.arcs if arc.head >= 0):
            most = min(arc.most.max(), self._use_for(arc) / network.steps if arc.tail < 0 else np.inf)
            brought.append((arc, most if arc.gain.any() else 0.0, arc.travel.initial_flow if arc.travel else 0.0))
        while True:
            before = scales.copy()
            for arc, most, initial in brought:
                scales[arc.head] = max(scales[arc.head], min(scales[arc.tail], most), initial)
            if (scales == before).all():
                return np.where(scales > 0, scales, scales[:-1].max() or 1.0)[:-1]
