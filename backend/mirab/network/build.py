"""From a case to its network. Each kind of element states its nodes and arcs here."""

from dataclasses import replace
from typing import Any

import numpy as np

from mirab.arrays import Floats
from mirab.model.case import Case, Channel, Demand, Element, Link, Reservoir
from mirab.model.case import Node as Place
from mirab.model.features import needs_bypass
from mirab.model.quantities import Quantities
from mirab.model.timeline import extremes
from mirab.model.topology import flow_stages
from mirab.network.objectives import objective_of, priorities_of
from mirab.network.power import Turbines
from mirab.network.sizes import Sizes, asked
from mirab.network.table import OUTSIDE, Arc, Need, Network, Node, Rating, Role, Storage
from mirab.network.travel import Travel


def build_network(case: Case) -> Network:
    """Elements are taken in the order of their ids, so the order of a file never changes a result."""
    builder = _Builder(case)
    places = [place for stage in flow_stages(case) for place in stage]
    for place in places:
        builder.add_nodes(place)
    for place in places:
        builder.add_reach(place)
    for link in sorted(case.links, key=lambda link: link.id):
        builder.add_link(link)
    for demand in sorted(case.demands, key=lambda demand: demand.id):
        builder.add_demand(demand)
    nodes, arcs, turbines = builder.nodes, builder.arcs, builder.turbines
    priorities, objective = priorities_of(case, arcs), objective_of(case, arcs, turbines)
    return _within_reach(Network(case.timeline, case.units, nodes, arcs, turbines, priorities, objective))


class _Builder:
    def __init__(self, case: Case) -> None:
        self.case, self.given, self.timeline = case, Quantities(case), case.timeline
        self.nodes: list[Node] = []
        self.arcs: list[Arc] = []
        self.turbines: list[Turbines] = []
        self.paths = {place.id: path for path, _, place in case.elements("reservoirs", "junctions")}
        # By id: where water arrives and links draw, where demands draw, and where the reach begins.
        self.pool: dict[str | None, int] = {None: OUTSIDE}
        self.outlet: dict[str, int] = {}
        self.river: dict[str, int] = {}

    def add_nodes(self, place: Place) -> None:
        rivers = sorted(river.id for river in self.case.inflows if river.to == place.id)
        inflow = sum((self.given.flow(self.case.tables.inflow[name]) for name in rivers), self._always(0.0))
        storage = self._storage(place) if isinstance(place, Reservoir) else None
        self.pool[place.id] = self.outlet[place.id] = self.river[place.id] = len(self.nodes)
        self.nodes.append(Node(place.id, _both_names(place), self.paths[place.id], inflow, storage))
        if isinstance(place, Reservoir) and storage:
            self._add_dam(place, storage)

    def _add_dam(self, dam: Reservoir, storage: Storage) -> None:
        """The release leads to the outlet, where demands draw. Spill joins the river below them."""
        given, pool = self.given, self.pool[dam.id]
        self.outlet[dam.id] = self.river[dam.id] = outlet = self._internal_node()
        limits = {"least": given.flow(dam.min_release), "most": given.flow(dam.max_release)}
        rating = Rating(given.outlet(dam), given.per_flow_unit) if dam.outlet else None
        outflow_arcs = [len(self.arcs)]
        self._add_arc("release", dam, pool, outlet, **limits, rating=rating, natural=True)
        # Where the outlet can pass any flow at no cost, spill is only a name for some of it.
        if dam.spill and needs_bypass(self.case, dam):
            if any(demand.source == dam.id for demand in self.case.demands):
                self.river[dam.id] = self._internal_node()
                self._add_arc("tailrace", dam, outlet, self.river[dam.id], natural=True)
            outflow_arcs.append(len(self.arcs))
            self._add_arc("spill", dam, pool, self.river[dam.id], bypass=True, only_when_full=dam.spill == "when_full")
        if dam.plant:
            tailwater = given.tailwater(dam.plant)[0][1]
            head = storage.curve([(volume, level - tailwater) for volume, level in given.level(dam)])
            self.turbines.append(Turbines.of(dam.plant, pool, tuple(outflow_arcs), head, given))

    def add_reach(self, place: Place) -> None:
        ends, safe = (self.river[place.id], self.pool[place.to]), self.given.flow(place.max_flow)
        self._add_arc("reach", place, *ends, **self._channel(place), max_flow=safe, natural=True)

    def add_link(self, link: Link) -> None:
        # Of two links that would do alike, the cheaper one is used.
        dearest = max(max(map(abs, extremes(each.cost))) for each in self.case.links) or 1.0
        reluctance = 1 + 1e-3 * float(self.timeline.mean(link.cost).mean()) / dearest
        ends, capacity = (self.pool[link.source], self.pool[link.to]), self.given.flow(link.capacity)
        self._add_arc("link", link, *ends, **self._channel(link), most=capacity, reluctance=reluctance)

    def add_demand(self, demand: Demand) -> None:
        ends = self.outlet[demand.source], self.pool[demand.return_to]
        wanted = self.given.flow(self.case.tables.demand[demand.id])
        returned = self.timeline.mean(demand.return_fraction or 0.0)
        self._add_arc("supply", demand, *ends, gain=returned, most=wanted, need=Need(demand.weight, demand.priority))

    def _storage(self, dam: Reservoir) -> Storage:
        given, mcm = self.given, self.given.units.mcm
        return Storage(
            floor=given.storage(dam.min_storage),
            ceiling=given.storage(dam.max_storage),
            initial=0.0 if dam.initial_storage == "cyclic" else dam.initial_storage * mcm,
            cyclic=dam.initial_storage == "cyclic",
            final=(dam.final_storage or 0.0) * mcm,
            depth=given.depth(self.case.tables.evaporation.get(dam.id, 0.0)),
            area=given.area(dam),
        )

    def _channel(self, channel: Channel) -> dict[str, Any]:
        fields: dict[str, Any] = {"min_flow": self.given.flow(channel.min_flow)}
        if channel.to is not None:
            fields["gain"] = 1 - self.timeline.mean(channel.loss)
        if channel.to is not None and channel.lag_days:
            fields["travel"] = Travel.of(self.timeline, channel.lag_days, self.given.flow(channel.initial_flow)[0])
        return fields

    def _internal_node(self) -> int:
        self.nodes.append(replace(self.nodes[-1], inflow=self._always(0.0), storage=None, internal=True))
        return len(self.nodes) - 1

    def _add_arc(self, role: Role, element: Element, tail: int, head: int, **fields: Any) -> None:
        usual = {"gain": 1.0, "least": 0.0, "most": np.inf, "min_flow": 0.0, "max_flow": np.inf}
        fields = {name: self._always(value) for name, value in usual.items()} | fields
        self.arcs.append(Arc(role, element.id, _both_names(element), tail, head, **fields))

    def _always(self, value: float) -> Floats:
        return np.broadcast_to(value, self.timeline.length)


def _within_reach(network: Network) -> Network:
    """Lowers a capacity that no water could ever fill, as one that stands for "no limit" would spoil the scaling."""
    nodes, useful, needs = list(network.nodes), Sizes(network).useful_water.max(), sum(map(asked, network.arcs))
    for node, storage in network.storages.items():
        water = max(useful, 0.0 if storage.cyclic else network.water[node])
        most = 2 * water + min(1.0, 1e3 * water or 1.0)
        if storage.cyclic:
            # It may start with any storage, so only a capacity that is out of all proportion is lowered.
            most = max(most, *(volume for volume, _ in storage.area))
            if storage.ceiling.max() < 1e5 * max(most, min(needs, 1e3 * most)):
                continue
        lowered = replace(
            storage, ceiling=np.minimum(storage.ceiling, most), has_top=bool(storage.ceiling.min() <= most)
        )
        nodes[node] = replace(nodes[node], storage=lowered)
    tops = {node for node, each in enumerate(nodes) if each.storage and each.storage.has_top}
    arcs = [
        replace(arc, most=0 * arc.gain, only_when_full=False) if arc.only_when_full and arc.tail not in tops else arc
        for arc in network.arcs
    ]
    return replace(network, nodes=nodes, arcs=arcs)


def _both_names(element: Element) -> str:
    """The name that the page shows, and the id by which the case file knows it."""
    return element.id if element.label.casefold() == element.id.casefold() else f"{element.label} ({element.id})"
