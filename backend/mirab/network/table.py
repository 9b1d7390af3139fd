"""The nodes and arcs that every solver reads.

At each node and in each step, in MCM:

    inflow + what its arcs bring + storage at the start = what its arcs take + evaporation + storage at the end

A solver reads only what an arc or a node states here. It does not know which kind of element they came from.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from mirab.arrays import Flags, Floats, Ints
from mirab.errors import Field
from mirab.model.timeline import Timeline
from mirab.model.units import Units
from mirab.network import sizes
from mirab.network.cost import Cost
from mirab.network.curve import Curve, Points
from mirab.network.power import Turbines
from mirab.network.travel import Travel

OUTSIDE = -1
# As a share of a node's scale: a volume below this is rounding.
ROUNDING = 1e-8

Role = Literal["release", "spill", "tailrace", "reach", "link", "supply"]
"""The series of a result that an arc goes into. A tailrace is in none."""


@dataclass(frozen=True)
class Storage:
    floor: Floats
    """By step, at its end. Only losses take the storage below it, and nothing then leaves the node."""
    ceiling: Floats
    initial: float
    cyclic: bool
    """If so, the initial storage is free, and equal to the last."""
    final: float
    """A floor on the last storage."""
    depth: Floats
    """Metres of net evaporation, from the area at the step's mean storage."""
    area: Points
    has_top: bool = True
    """False if the ceiling only stands in for one that is far higher, so that the storage is never full."""

    def curve(self, points: Points, lowest: float = 0.0) -> Curve:
        """From `lowest` up to the largest storage."""
        lowest = lowest if self.cyclic else min(lowest, self.initial)
        return Curve.between(points, lowest, max(self.ceiling.max(), self.initial))

    def surface(self, lowest: float = 0.0) -> Curve:
        """The area; flat where nothing evaporates."""
        return self.curve(self.area if self.depth.any() else [(0.0, 0.0)], lowest)


@dataclass(frozen=True)
class Node:
    id: str
    """Of the element that it belongs to."""
    label: str
    path: Field
    """The element's place in the case."""
    inflow: Floats
    storage: Storage | None = None
    internal: bool = False
    """A further node of the element before it, such as a dam's outlet."""


@dataclass(frozen=True)
class Rating:
    """The most that an arc passes is `factor` times this curve, at the mean storage of its tail."""

    points: Points
    factor: Floats


@dataclass(frozen=True)
class Need:
    """The arc should carry its `most`."""

    weight: float
    priority: int | None


@dataclass(frozen=True)
class Arc:
    """Its arrays are by step, and are measured where the water enters."""

    role: Role
    id: str
    label: str
    tail: int
    head: int
    gain: Floats
    """The share that reaches the head."""
    least: Floats
    """With `most`, the hard limits. Only an arc that leaves a storage has a least flow."""
    most: Floats
    min_flow: Floats
    """With `max_flow`, the limits that give way when nothing else is possible."""
    max_flow: Floats
    travel: Travel | None = None
    rating: Rating | None = None
    need: Need | None = None
    natural: bool = False
    """The river's own course. Each node has one such arc, which leads to a later node or to the outside."""
    bypass: bool = False
    """A way round its tail's natural arc, which takes only what that one does not."""
    only_when_full: bool = False
    reluctance: float = 0.0
    """Among equally good plans, the least Σ reluctance × flow is taken."""

    @property
    def takes_any_flow(self) -> bool:
        """Whether water can always leave by it, so that its tail never overflows."""
        return bool(np.isinf(self.most).all()) and not (self.rating or self.only_when_full or self.reluctance)


@dataclass(frozen=True)
class Network:
    timeline: Timeline
    units: Units
    """Only for messages."""
    nodes: list[Node]
    """From upstream to downstream. Only arcs with a reluctance may lead back."""
    arcs: list[Arc]
    turbines: list[Turbines]
    priorities: dict[int, Cost]
    """In their order."""
    objective: Cost

    @property
    def steps(self) -> int:
        return self.timeline.length

    @cached_property
    def storages(self) -> dict[int, Storage]:
        return {index: node.storage for index, node in enumerate(self.nodes) if node.storage}

    @cached_property
    def place(self) -> dict[str, int]:
        """By id, the node of each reservoir and junction."""
        return {node.id: index for index, node in enumerate(self.nodes) if not node.internal}

    def by_role(self, role: Role) -> dict[str, int]:
        """Arcs by their element's id."""
        return {arc.id: index for index, arc in enumerate(self.arcs) if arc.role == role}

    @cached_property
    def leaving(self) -> list[list[int]]:
        """By node, its arcs. The last entry is the outside's."""
        return self._grouped([arc.tail for arc in self.arcs])

    @cached_property
    def entering(self) -> list[list[int]]:
        return self._grouped([arc.head for arc in self.arcs])

    def _grouped(self, ends: list[int]) -> list[list[int]]:
        groups: list[list[int]] = [[] for _ in range(len(self.nodes) + 1)]
        for arc, node in enumerate(ends):
            groups[node].append(arc)
        return groups

    @cached_property
    def way_out(self) -> list[int]:
        """By node, its natural arc."""
        return [next(arc for arc in arcs if self.arcs[arc].natural) for arcs in self.leaving[:-1]]

    def course(self, node: int) -> list[int]:
        """The natural arcs from a node out of the system."""
        arcs = []
        while node != OUTSIDE:
            arcs.append(self.way_out[node])
            node = self.arcs[arcs[-1]].head
        return arcs

    @cached_property
    def height(self) -> Ints:
        """By node, how many storages lie below it on the river."""
        height = np.zeros(len(self.nodes), np.int64)
        for node in reversed(range(len(self.nodes))):
            if (below := self.arcs[self.way_out[node]].head) != OUTSIDE:
                height[node] = height[below] + (below in self.storages)
        return height

    @cached_property
    def reaches(self) -> Flags:
        """[a, b] is true where water can get from node a to node b by any arcs, a itself included."""
        found = np.eye(len(self.nodes), dtype=bool)
        inner = [arc for arc in self.arcs if OUTSIDE not in (arc.tail, arc.head)]
        while True:
            before = found.sum()
            for arc in sorted(inner, key=lambda arc: -arc.tail):
                found[arc.tail] |= found[arc.head]
            if found.sum() == before:
                return found

    def across(self, read: Callable[[Arc], Floats]) -> Floats:
        """By step and arc."""
        return np.column_stack([read(arc) for arc in self.arcs])

    def stored(self, read: Callable[[Storage], Floats | float]) -> Floats:
        """By step and node; zero where there is no storage."""
        values = np.zeros((self.steps, len(self.nodes)))
        for node, storage in self.storages.items():
            values[:, node] = read(storage)
        return values

    @cached_property
    def inflow(self) -> Floats:
        """By step and node."""
        return np.column_stack([node.inflow for node in self.nodes])

    @cached_property
    def water(self) -> Floats:
        """By node, all the water that can ever get there."""
        return sizes.water(self, lambda source: source.most.sum())

    @cached_property
    def scales(self) -> Floats:
        """By node, a typical volume in a step. Tolerances are shares of it, so that neither units nor sizes matter."""
        return sizes.Sizes(self).scales()

    @cached_property
    def arc_scales(self) -> Floats:
        ends = self.scales[[arc.head if arc.tail == OUTSIDE else arc.tail for arc in self.arcs]]
        largest = np.array([arc.most.max() for arc in self.arcs])
        return np.where(largest > 0, np.minimum(ends, largest), ends)

    @property
    def scale(self) -> float:
        return float(self.scales.max())
