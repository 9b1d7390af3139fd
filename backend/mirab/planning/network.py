"""A case as arrays: months down, nodes or demands across, and nodes in flow order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mirab.arrays import Flags, Floats, Ints
from mirab.model.case import Case, Node, Objective, Plant, Reservoir
from mirab.model.quantities import Quantities
from mirab.model.timeline import Timeline
from mirab.model.topology import flow_stages
from mirab.planning.area import AreaCurve

NOWHERE = -1


@dataclass(frozen=True)
class Network:
    """A junction is held as a lake with no room and an outlet with no limit."""

    horizon: Timeline
    objective: Objective
    node_ids: list[str]
    node_labels: list[str]
    listed_at: list[int]
    """Each node's place in the case: reservoirs first, then junctions."""
    stage: Ints
    to: Ints
    is_lake: Flags
    spills: Flags
    cyclic: Flags
    initial_storage: Floats
    final_storage: Floats
    area_points: list[Sequence[tuple[float, float]]]
    level_points: list[Sequence[tuple[float, float]]]
    plants: list[Plant | None]
    inflow: Floats
    depth: Floats
    benefit: Floats
    min_storage: Floats
    max_storage: Floats
    min_release: Floats
    max_release: Floats
    min_flow: Floats
    demand_ids: list[str]
    source: Ints
    weight: Floats
    return_to: Ints
    return_fraction: Floats
    demand: Floats

    @property
    def months(self) -> int:
        return self.horizon.length

    @property
    def nodes(self) -> range:
        return range(len(self.node_ids))

    @cached_property
    def lakes(self) -> list[int]:
        return [node for node in self.nodes if self.is_lake[node]]

    @cached_property
    def scale(self) -> float:
        """A typical monthly volume. Tolerances are shares of it, so that units do not matter."""
        flows = (np.abs(self.inflow).sum(axis=1).mean(), self.max_storage.max() / 100)
        return float(max(flows) or self.demand.max(initial=0.0) or 1.0)

    @cached_property
    def drains_through(self) -> Flags:
        """[a, b] is true where the river from node a passes node b, a itself included."""
        passes = np.eye(len(self.nodes), dtype=bool)
        for node in reversed(self.nodes):
            if self.to[node] != NOWHERE:
                passes[node] |= passes[self.to[node]]
        return passes

    def natural_flow(self) -> Floats:
        """What would pass each node if nothing were stored or drawn."""
        return self.inflow @ self.drains_through

    def demands_at(self, node: int) -> Ints:
        return np.flatnonzero(self.source == node)

    def by_source(self, volumes: Floats) -> Floats:
        """Volumes by demand, summed at the nodes they are drawn from."""
        return np.column_stack([volumes[:, self.demands_at(node)].sum(axis=1) for node in self.nodes])

    def area(self, lake: int, lowest: float = 0.0) -> AreaCurve:
        """The lake's curve from `lowest` to its largest storage; flat where nothing evaporates."""
        highest = max(self.max_storage[:, lake].max(), self.initial_storage[lake])
        if not self.cyclic[lake]:
            lowest = min(lowest, self.initial_storage[lake])
        points = self.area_points[lake] if self.depth[:, lake].any() else [(0.0, 0.0)]
        return AreaCurve.between(points, lowest, highest)


def build_network(case: Case) -> Network:
    horizon, tables, given, mcm = case.timeline, case.tables, Quantities(case), case.units.mcm
    stages = flow_stages(case)
    nodes = [node for stage in stages for node in stage]
    position: dict[str | None, int] = {None: NOWHERE} | {node.id: i for i, node in enumerate(nodes)}
    listed = {node.id: index for index, node in enumerate(case.nodes)}
    lakes = [
        node if isinstance(node, Reservoir) else Reservoir(id=node.id, min_storage=0, max_storage=0, initial_storage=0)
        for node in nodes
    ]
    demands = sorted(case.demands, key=lambda demand: demand.id)

    def across(series: Iterable[Floats]) -> Floats:
        columns = list(series)
        return np.array(columns, dtype=float).reshape(len(columns), horizon.length).T.copy()

    inflow = np.zeros((horizon.length, len(nodes)))
    for river in sorted(case.inflows, key=lambda river: river.id):
        inflow[:, position[river.to]] += given.flow(tables.inflow[river.id])

    network = Network(
        horizon=horizon,
        objective=case.objective,
        node_ids=[node.id for node in nodes],
        node_labels=[_both_names(node) for node in nodes],
        listed_at=[listed[node.id] for node in nodes],
        stage=np.repeat(np.arange(len(stages)), [len(stage) for stage in stages]),
        to=np.array([position[node.to] for node in nodes], dtype=np.int64),
        is_lake=np.array([isinstance(node, Reservoir) for node in nodes]),
        spills=np.array([bool(lake.spill) for lake in lakes]),
        cyclic=np.array([lake.initial_storage == "cyclic" for lake in lakes]),
        initial_storage=np.array([0.0 if k.initial_storage == "cyclic" else k.initial_storage * mcm for k in lakes]),
        final_storage=np.array([(lake.final_storage or 0.0) * mcm for lake in lakes]),
        area_points=[given.area(lake) for lake in lakes],
        level_points=[given.level(lake) for lake in lakes],
        plants=[
            lake.plant and lake.plant.model_copy(update={"tailwater": lake.plant.tailwater * case.units.level_metres})
            for lake in lakes
        ],
        inflow=inflow,
        depth=across(given.depth(tables.evaporation.get(node.id, 0.0)) for node in nodes),
        benefit=across(given.value(tables.benefit.get(node.id, 0.0)) for node in nodes),
        min_storage=across(given.storage(lake.min_storage) for lake in lakes),
        max_storage=across(given.storage(lake.max_storage) for lake in lakes),
        min_release=across(given.flow(lake.min_release) for lake in lakes),
        max_release=across(given.flow(lake.max_release) for lake in lakes),
        min_flow=across(given.flow(node.min_flow) for node in nodes),
        demand_ids=[demand.id for demand in demands],
        source=np.array([position[demand.source] for demand in demands], dtype=np.int64),
        weight=np.array([demand.weight for demand in demands], dtype=float),
        return_to=np.array([position[demand.return_to] for demand in demands], dtype=np.int64),
        return_fraction=np.array([demand.return_fraction or 0.0 for demand in demands], dtype=float),
        demand=across(given.flow(tables.demand[demand.id]) for demand in demands),
    )
    return _within_reach(network)


def _within_reach(network: Network) -> Network:
    """Lowers a capacity that no water could ever fill, as one that stands for "no limit" would spoil the scaling."""
    widest = np.array([max(area for _, area in points) for points in network.area_points])
    gains = np.maximum(network.inflow, 0).sum() + (np.maximum(-network.depth, 0) * widest).sum()
    water = (
        gains
        + np.maximum(network.initial_storage, np.maximum(network.min_storage.max(axis=0), network.final_storage)).sum()
    )
    reach = np.where(network.cyclic, np.inf, 2 * water + 1)
    return replace(network, max_storage=np.minimum(network.max_storage, reach))


def _both_names(node: Node) -> str:
    """The name that the page shows, and the id by which the case file knows it."""
    return node.id if node.label.casefold() == node.id.casefold() else f"{node.label} ({node.id})"
