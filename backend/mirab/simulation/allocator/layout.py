"""From a network and a policy to the allocator's arrays."""

from dataclasses import dataclass, field

import numpy as np

from mirab.arrays import Floats, Ints, Records
from mirab.network.table import OUTSIDE, Arc, Network
from mirab.simulation.allocator import arrays
from mirab.simulation.allocator.arrays import Operation, Program, Window
from mirab.simulation.allocator.foresight import delay_of, steps_ahead, tables_ahead, travel_tables
from mirab.simulation.allocator.levels import Aim, Level, demand_levels, refill_level, step_values, storage_worth
from mirab.simulation.allocator.segments import Segment, segments_of
from mirab.simulation.evaporation import PIECE, pieces_of
from mirab.simulation.policy import RELEASE, RESERVE, TOP, Policy

# Of a node's scale: how far a flow may lie outside its bounds.
TOLERANCE = 1e-11
_SITE_COLUMNS = ("reserve", "main", "above", "fill", "overflow", "surplus", "needed", "spare")


def lay_out(network: Network, policy: Policy, *, any_inflow: bool = False) -> Operation:
    """With `any_inflow`, the inflows may later be replaced by others, negative ones too."""
    offsets = 1 + min(steps_ahead(network), network.steps - 1)
    present = _Layout(network, policy, 1, any_inflow, takes_orders=offsets > 1).window()
    ahead = _Layout(network, policy, offsets, any_inflow, takes_orders=False).window() if offsets > 1 else present
    return Operation(
        present,
        ahead,
        policy.row,
        policy.guides,
        policy.release_unit,
        policy.hedging,
        policy.watches,
        policy.gradual,
        cuts=np.zeros(len(policy.gradual)),
        orders=np.zeros(len(network.arcs)),
        inflow=network.inflow.copy(),
        demand_factor=np.ones(1),
        **travel_tables(network, offsets),
    )


@dataclass
class _Column:
    tail: int
    head: int
    kind: int
    costs: dict[Level, float]
    fields: dict[str, float] = field(default_factory=dict)


class _Layout:
    def __init__(self, network: Network, policy: Policy, offsets: int, any_inflow: bool, takes_orders: bool) -> None:
        self.network, self.policy, self.offsets, self.count = network, policy, offsets, len(network.nodes)
        self.asks = policy.guides[..., RELEASE].max(axis=0) > 0
        self.worth = storage_worth(network, steep=bool(self.asks.any()))
        self.demands, self.values = demand_levels(network), step_values(network)
        self.segments = [
            segment
            for index, arc in enumerate(network.arcs)
            for segment in segments_of(index, arc, self._asked_worth(arc), takes_orders and delay_of(arc) > 0)
        ]
        self.losing = [any_inflow or _may_lose(network, node) for node in range(self.count)]
        self.site_nodes = [node for node in range(self.count) if node in network.storages or self.losing[node]]
        self.columns: list[_Column] = []
        self.pieces: list[tuple[float, float, float]] = []

    def window(self) -> Window:
        network, segments = self.network, self.segments
        gain = self._table([np.column_stack(self._gains(network.arcs[each.arc])) for each in segments])
        value = self._table([self.values.get(each.arc, np.zeros(network.steps)) for each in segments])
        for offset in range(self.offsets):
            for source, segment in enumerate(segments):
                self._add_segment(offset, source, segment, gain[0, source, min(offset, 1)], value[0, source])
        arc_columns, sites = len(self.columns), self._sites()
        valves, valve_data = self._valves()
        levels = sorted(
            {(Aim.STORAGE,), (Aim.SPILL,), (Aim.TIE,), *(level for column in self.columns for level in column.costs)}
        )
        groups, members = self._groups(levels, sites)
        squares = [
            self.demands[each.arc][1].weight if each.arc in self.demands else np.zeros(network.steps)
            for each in segments
        ]
        high, curvature = tables_ahead(network, segments, squares, later=self.offsets > 1)
        beyond_reach = sum(arc.min_flow.max() + (arc.most.max() if arc.tail == OUTSIDE else 0) for arc in network.arcs)
        return Window(
            program=self._program(levels, (groups["end"] - groups["first"]).max(initial=1)),
            offsets=self.offsets,
            present=len(segments),
            arc_columns=arc_columns,
            value_level=levels.index((Aim.VALUE,)) if self.values else -1,
            reserve=float(self.offsets * beyond_reach),
            high=high,
            curvature=curvature,
            gain=gain,
            value=value,
            sites=sites,
            site_data=self._site_data(),
            spillways=self._spillways(),
            valves=valves,
            valve_data=valve_data,
            demands=np.array([i for i, each in enumerate(self.columns) if each.kind == arrays.DEMAND], np.int64),
            groups=groups,
            members=members,
            **self._places(),
            heights=network.height,
            pieces=np.array(self.pieces, PIECE),
        )

    def _asked_worth(self, arc: Arc) -> float:
        return 1.5 * self.worth[arc.tail] if arc.natural and self.asks[arc.tail] else 0.0

    def _gains(self, arc: Arc) -> tuple[Floats, Floats]:
        """For the present step; and for later ones, in which the flow is taken to be steady."""
        if arc.travel is None:
            return arc.gain, arc.gain
        return arc.gain * arc.travel.share_after(delay_of(arc) if self.offsets > 1 else 0), arc.gain

    @staticmethod
    def _table(by_source: list[Floats]) -> Floats:
        table = np.stack(by_source, axis=1)
        return table[:1].copy() if (table == table[0]).all() else table

    def _node(self, node: int, offset: int) -> int:
        return self.offsets * self.count if node == OUTSIDE or offset >= self.offsets else offset * self.count + node

    def _add(self, tail: int, head: int, kind: int, costs: dict[Level, float], **fields: float) -> int:
        self.columns.append(_Column(tail, head, kind, costs, {"gain": 1.0, "arc": -1, "group": -1} | fields))
        return len(self.columns) - 1

    def _add_segment(self, offset: int, source: int, segment: Segment, gain: float, value: float) -> None:
        index, arc, costs = segment.arc, self.network.arcs[segment.arc], dict(segment.costs)
        if index in self.demands:
            costs[self.demands[index][0]] = -1.0
        if index in self.values:
            costs[Aim.VALUE,] = value
        kind = arrays.DRAWN if segment.kind == arrays.PLAIN and arc.tail in self.network.storages else segment.kind
        ends = self._node(arc.tail, offset), self._node(arc.head, offset + delay_of(arc) * (self.offsets > 1))
        self._add(
            *ends, kind, costs, gain=gain, arc=index, source=source, offset=offset, group=self.policy.group_of[index]
        )

    def _sites(self) -> Records:
        sites = np.zeros((self.offsets, len(self.site_nodes)), arrays.SITE)
        for name in _SITE_COLUMNS:
            sites[name] = -1
        for source, node in enumerate(self.site_nodes):
            storage, own = self.network.storages.get(node), sites[:, source]
            own["place"], own["source"], own["stores"], own["piece"] = node, source, bool(storage), len(self.pieces)
            self.pieces += pieces_of(storage.surface()) if storage else [(np.inf, 0.0, 0.0)]
            for offset, site in enumerate(own):
                site["node"], site["offset"] = self._node(node, offset), offset
                for name, index in (self._zones(node, offset) | self._debts(node, offset)).items():
                    site[name] = index
        return sites.ravel()

    def _zones(self, node: int, offset: int) -> dict[str, int]:
        """The columns that hold a storage's water, and the one by which it overflows."""
        if node not in self.network.storages:
            return {}
        guides, worth, found = self.policy.guides[:, node], self.worth[node], {}
        here, later, outside = self._node(node, offset), self._node(node, offset + 1), self._node(OUTSIDE, 0)
        arcs = [self.network.arcs[arc] for arc in self.network.leaving[node]]
        found["main"] = self._add(here, later, arrays.STORED, {(Aim.STORAGE,): -worth})
        if guides[:, RESERVE].any():
            found["reserve"] = self._add(
                here, later, arrays.STORED, {(Aim.RESERVE,): -1 - 1e-3 * self.network.height[node]}
            )
        if np.isfinite(guides[:, TOP]).any():
            found["above"] = self._add(here, later, arrays.STORED, {(Aim.STORAGE,): 0.1 * worth})
        if offset == 0 and any(arc.only_when_full for arc in arcs):
            found["fill"] = self._add(here, later, arrays.STORED, {(Aim.OVERFLOW,): -0.5})
        elif not any(arc.takes_any_flow for arc in arcs):
            # In a later step, this stands for a spillway that flows when the storage is full.
            level = Aim.SPILL if any(arc.only_when_full for arc in arcs) else Aim.OVERFLOW
            found["overflow"] = self._add(here, outside, arrays.SLACK, {(level,): 1.5 if offset else 2.0})
        return found

    def _debts(self, node: int, offset: int) -> dict[str, int]:
        """The columns for what losses take below the floor, and for what then arrives beyond that."""
        if not self.losing[node]:
            return {}
        here, outside, stores = self._node(node, offset), self._node(OUTSIDE, 0), node in self.network.storages
        # Upstream first, so that no node passes on water that its own losses lack.
        weight, found = 1 + 1e-3 * self.network.reaches[node].sum(), {}
        if not stores or offset == 0:
            level = Aim.REFILL_FOR_MIN_FLOW if stores else Aim.LOSS
            found["needed"] = self._add(outside, here, arrays.STORED, {(level,): weight})
        if stores:
            found["spare"] = self._add(outside, here, arrays.STORED, {refill_level(self.network, node): weight})
        if offset == 0:
            found["surplus"] = self._add(here, outside, arrays.STORED, {(Aim.STORAGE,): -self.worth[node] * stores})
        return found

    def _site_data(self) -> Records:
        network = self.network
        data = np.zeros((network.steps, len(self.site_nodes)), arrays.SITE_DATA)
        for own, node in zip(data.T, self.site_nodes, strict=True):
            if storage := network.storages.get(node):
                own["floor"], own["ceiling"], own["depth"] = storage.floor, storage.ceiling, storage.depth
                own["floor"][-1] = max(storage.floor[-1], storage.final)
                arcs = [
                    arc
                    for arc in network.arcs
                    if arc.tail >= 0 and network.nodes[arc.tail].id == network.nodes[node].id
                ]
                own["required"] = sum(arc.least + arc.min_flow for arc in arcs) > 0
        return data

    def _columns_of(self, arc: int, offset: int) -> list[int]:
        return [offset * len(self.segments) + source for source, each in enumerate(self.segments) if each.arc == arc]

    def _site_of(self, node: int) -> int:
        return self.site_nodes.index(node) if node in self.site_nodes else -1

    def _spillways(self) -> Records:
        arcs = [(index, arc) for index, arc in enumerate(self.network.arcs) if arc.only_when_full]
        found = [
            (self._site_of(arc.tail), offset, *self._columns_of(index, offset))
            for offset in range(self.offsets)
            for index, arc in arcs
        ]
        return np.array(found, arrays.SPILLWAY)

    def _valves(self) -> tuple[Records, Records]:
        network, steered = self.network, {each.arc: source for source, each in enumerate(self.segments) if each.steered}
        indices = [index for index, arc in enumerate(network.arcs) if arc.rating or index in steered]
        valves = np.zeros((self.offsets, len(indices)), arrays.VALVE)
        data = np.zeros((network.steps + 1, len(indices)), arrays.VALVE_DATA)
        for source, index in enumerate(indices):
            arc, own, columns = network.arcs[index], valves[:, source], self._columns_of(index, 0)
            own["offset"] = np.arange(self.offsets)
            shift = own["offset"] * len(self.segments)
            own["first"], own["end"], own["source"] = columns[0] + shift, columns[-1] + 1 + shift, source
            own["site"], own["piece"], own["asked"] = self._site_of(arc.tail), -1, -1
            data["most"][:, source] = np.append(arc.most, arc.most[-1])
            if index in steered:
                own["asked"], own["ordered"] = (
                    steered[index] + shift,
                    (Aim.ORDER,) in self.segments[steered[index]].costs,
                )
            if arc.rating:
                own["piece"], data["factor"][:, source] = (
                    len(self.pieces),
                    np.append(arc.rating.factor, arc.rating.factor[-1]),
                )
                self.pieces += pieces_of(network.storages[arc.tail].curve(arc.rating.points))
        return valves.ravel(), data

    def _groups(self, levels: list[Level], sites: Records) -> tuple[Records, Ints]:
        found = [
            (levels.index(level), False, [index for index, column in enumerate(self.columns) if level in column.costs])
            for level in sorted({level for level, _ in self.demands.values()})
        ]
        heights, present = self.network.height[list(self.network.storages)], sites[sites["offset"] == 0]
        if len(set(heights)) < len(heights):
            for zone, aim in (("reserve", Aim.STORAGE), ("main", Aim.SPILL)):
                found.append((levels.index((aim,)), True, [index for index in present[zone] if index >= 0]))
        found = [group for group in found if len(group[2]) > 1]
        ends = np.cumsum([0, *(len(members) for *_, members in found)])
        groups = [(level, stores, ends[n], ends[n + 1]) for n, (level, stores, _) in enumerate(found)]
        return np.array(groups, arrays.GROUP), np.array([index for *_, members in found for index in members], np.int64)

    def _places(self) -> dict[str, np.ndarray]:
        network, places = self.network, np.zeros(self.count, arrays.PLACE)
        above: list[list[int]] = [[] for _ in network.nodes]
        feeders: list[int] = []
        for node, place in enumerate(places):
            arc, stores = network.arcs[network.way_out[node]], node in network.storages
            place["below"], place["way_out"] = (
                -1 if delay_of(arc) else arc.head,
                self._columns_of(network.way_out[node], 0)[0],
            )
            place["site"], place["first_feeder"] = self._site_of(node) if stores else -1, len(feeders)
            feeders += sorted(above[node], key=lambda each: network.height[each])
            place["end_feeder"] = len(feeders)
            if place["below"] >= 0:
                above[arc.head] += above[node] + [node] * stores
        return {"places": places, "feeders": np.array(feeders, np.int64)}

    def _program(self, levels: list[Level], most_members: int) -> Program:
        count, place = self.offsets * self.count, {level: index for index, level in enumerate(levels)}
        for node in range(count):
            self._add(node, count, arrays.SLACK, {})
        columns, costs = np.zeros(len(self.columns) + 1, arrays.COLUMN), np.zeros((len(self.columns) + 1, len(levels)))
        touching: list[list[int]] = [[] for _ in range(count + 1)]
        for index, (entry, column) in enumerate(zip(columns, self.columns, strict=False)):
            for name, value in (
                column.fields | {"tail": column.tail, "head": column.head, "kind": column.kind}
            ).items():
                entry[name] = value
            costs[index, [place[level] for level in column.costs]] = list(column.costs.values())
            touching[column.tail].append(index)
            touching[column.head].append(index)
        costs[: -count - 1, -1] = np.random.default_rng(0).uniform(1, 2, len(costs) - count - 1)
        nodes, ends = np.zeros(count + 1, arrays.NODE), np.cumsum([0, *map(len, touching[:-1]), 0])
        nodes["first_entry"], nodes["end_entry"], nodes["column"] = ends[:-1], ends[1:], -1
        nodes["tolerance"] = np.append(np.tile(TOLERANCE * self.network.scales, self.offsets), np.inf)
        rows = min(most_members, count)
        return Program(
            columns,
            nodes,
            np.zeros(1, arrays.STATE),
            costs,
            np.zeros((count + 1, len(levels))),
            entries=np.array([index for each in touching[:-1] for index in each], np.int64),
            order=np.zeros(count, np.int64),
            branch=np.zeros(count, np.int64),
            touched=np.zeros(len(columns), np.int64),
            candidates=np.zeros(len(columns), np.int64),
            rows=np.zeros(count, np.int64),
            alphas=np.zeros((rows, len(columns))),
            matrix=np.zeros((rows, rows)),
            slopes=np.zeros(rows),
        )


def _may_lose(network: Network, node: int) -> bool:
    """Whether losses, or a floor that rises, can leave it with less than it must keep."""
    if (storage := network.storages.get(node)) is None:
        return bool(network.inflow[:, node].min() < 0)
    starts = np.append(storage.floor[-1] if storage.cyclic else storage.initial, storage.floor[:-1])
    rises = (storage.floor > starts).any() or storage.final > storage.floor[-1]
    return bool(rises or storage.cyclic or storage.depth.max() > 0 or network.inflow[:, node].min() < 0)
