"""A network that is a plain river tree, with one column for each reservoir or junction, and for each demand."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from mirab.arrays import Flags, Floats, Ints
from mirab.network.curve import Curve
from mirab.network.table import OUTSIDE, Arc, Network

NOWHERE = OUTSIDE


def is_river_tree(network: Network) -> bool:
    """Whether the tree kernel can state all of it, the objective too."""
    cost = network.objective

    def is_plain(arc: Arc) -> bool:
        is_special = arc.travel or arc.rating or arc.reluctance or arc.only_when_full or np.isfinite(arc.max_flow).any()
        return not is_special and bool((arc.gain == (arc.gain[0] if arc.need else 1)).all())

    return (
        all(map(is_plain, network.arcs))
        and not network.priorities
        and all((weight == weight[0]).all() for weight, _ in cost.squares.values())
        and all(network.arcs[arc].natural for arc in cost.prices)
        and all((worth == 1).all() for _, worth in cost.loads)
    )


class RiverTree:
    """Arrays have the steps down. A junction is held as a reservoir with no room, and an outlet with no limit."""

    def __init__(self, network: Network) -> None:
        self.network, self.steps, self.scale = network, network.steps, network.scale
        self.places = places = list(network.place.values())
        """By column, the network's node."""
        self.nodes = range(len(places))
        self.reservoirs = [column for column, node in enumerate(places) if node in network.storages]
        column_of = np.append(np.cumsum([not node.internal for node in network.nodes]) - 1, NOWHERE)
        self.reaches, self.supplies = (list(network.by_role(role).values()) for role in ("reach", "supply"))
        self.outlets = [network.way_out[node] for node in places]
        self.to: Ints = column_of[[network.arcs[arc].head for arc in self.reaches]]
        self.is_reservoir = np.isin(self.nodes, self.reservoirs)

        def stored(name: str) -> Floats:
            return network.stored(lambda each: getattr(each, name))[:, places]

        self.min_storage, self.max_storage, self.depth = map(stored, ("floor", "ceiling", "depth"))
        self.cyclic, self.initial_storage = stored("cyclic")[0] > 0, stored("initial")[0]
        self.final_storage, self.inflow = stored("final")[-1], network.inflow[:, places]
        self.min_flow = self._across(self.reaches, lambda arc: network.arcs[arc].min_flow)
        self.min_release = self._across(self.outlets, lambda arc: network.arcs[arc].least)
        self.max_release = self._across(self.outlets, lambda arc: network.arcs[arc].most)

        demands = [network.arcs[arc] for arc in self.supplies]
        self.source: Ints = column_of[[arc.tail for arc in demands]]
        self.return_to: Ints = column_of[[arc.head for arc in demands]]
        self.return_fraction = np.array([arc.gain[0] for arc in demands])
        self.weight = np.array([arc.need.weight for arc in demands if arc.need])
        self.demand = self._across(self.supplies, lambda arc: network.arcs[arc].most)

        cost, none = network.objective, np.zeros(network.steps)
        self.deficit_weight = np.array([cost.squares.get(arc, (none,))[0][0] for arc in self.supplies])
        self.deviation_weight = np.array([cost.squares.get(arc, (none,))[0][0] for arc in self.outlets])
        self.target = self._across(self.outlets, lambda arc: cost.squares[arc].aim if arc in cost.squares else none)
        self.benefit = -self._across(self.outlets, lambda arc: cost.prices.get(arc, none))
        self.turbines = {int(column_of[each.node]): each for each, _ in cost.loads}
        self.on_releases = cost.arcs != set(self.supplies) or cost.sign < 0
        """Whether releases count, rather than supplies."""
        self._bypass = {int(column_of[arc.tail]): index for index, arc in enumerate(network.arcs) if arc.bypass}
        is_unlimited = (
            np.isinf(self.max_release).all(axis=0) & (self.deviation_weight == 0) & (self.benefit >= 0).all(0)
        )
        self.spills: Flags = np.isin(self.nodes, list(self._bypass)) | is_unlimited

    def _across(self, arcs: list[int], read: Callable[[int], Floats]) -> Floats:
        return np.array([read(arc) for arc in arcs], float).reshape(len(arcs), self.steps).T.copy()

    @cached_property
    def drains_through(self) -> Flags:
        """[a, b] is true where the river from node a passes node b, a itself included."""
        passes = np.eye(len(self.nodes), dtype=bool)
        for node in reversed(self.nodes):
            if self.to[node] != NOWHERE:
                passes[node] |= passes[self.to[node]]
        return passes

    def demands_at(self, node: int) -> Ints:
        return np.flatnonzero(self.source == node)

    def area(self, node: int) -> Curve:
        storage = self.network.storages.get(self.places[node])
        return storage.surface() if storage else Curve.between([(0.0, 0.0)], 0.0, 1.0)

    def by_node(self, by_column: Floats) -> Floats:
        """With the last axis for the network's nodes."""
        values = np.zeros((*by_column.shape[:-1], len(self.network.nodes)))
        values[..., self.places] = by_column
        return values

    def by_arc(self, flow: Floats, supply: Floats) -> Floats:
        """With the last axis for the network's arcs. Water passes a dam by its outlet, as far as that can take it."""
        network, values = self.network, np.zeros((*flow.shape[:-1], len(self.network.arcs)))
        values[..., self.reaches], values[..., self.supplies] = flow, supply
        for node in self.reservoirs:
            outlet, drawn = self.outlets[node], supply[..., self.demands_at(node)].sum(axis=-1)
            values[..., outlet] = flow[..., node] + drawn
            if node in self._bypass:
                values[..., outlet] = np.minimum(values[..., outlet], self.max_release[:, node])
                values[..., self._bypass[node]] = flow[..., node] + drawn - values[..., outlet]
            if (onward := network.way_out[network.arcs[outlet].head]) != self.reaches[node]:
                values[..., onward] = values[..., outlet] - drawn
        return values
