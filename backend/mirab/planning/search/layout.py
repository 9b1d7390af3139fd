"""From a network and a first plan to the search's table, and back."""

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.network.cost import Cost
from mirab.network.curve import Curve
from mirab.network.plan import Plan
from mirab.network.power import Turbines
from mirab.network.table import OUTSIDE, ROUNDING, Arc, Storage
from mirab.planning.convex.start import Start
from mirab.planning.search.table import CURVE, CURVE_STEP, ENTRY, KIND, MISSES, VOLUME, Table, records
from mirab.simulation.evaporation import PIECE, pieces_of

Values = Floats | float


class Layout:
    def __init__(self, start: Start) -> None:
        self._start, network = start, start.network
        self._network, self._steps = network, network.steps
        self._volumes: list[np.ndarray] = []
        self._kinds: list[dict[str, float]] = []
        self._shares: dict[tuple[int, int, int], Floats] = {}
        self._sizes = network.scales.tolist()
        self._curves: list[dict[str, float]] = []
        self._curve_steps: list[np.ndarray] = []
        self._pieces: list[tuple[float, float, float]] = []
        for index, arc in enumerate(network.arcs):
            self._add_arc(index, arc)
        self._stored = {node: self._add_storage(node, storage) for node, storage in network.storages.items()}
        for index, arc in enumerate(network.arcs):
            if arc.only_when_full:
                self._kinds[self._stored[arc.tail]] |= {"spillway": index, "outlet": network.way_out[arc.tail]}
            self._add_rating(index, arc)
        self._loads = [self._add_plant(turbines, worth) for turbines, worth in network.objective.loads]
        self.table = Table(
            np.column_stack(self._volumes),
            records(KIND, self._kinds),
            np.array(list(self._shares), ENTRY),
            np.column_stack(list(self._shares.values())),
            np.array(self._sizes),
            records(CURVE, self._curves),
            np.column_stack([np.zeros((self._steps, 0), CURVE_STEP), *self._curve_steps]),
            np.array(self._pieces, PIECE),
            np.zeros((self._steps, len(self._sizes))),
            np.array([(0.0, 0.0, *[ROUNDING / 10 * network.scale] * 3, 0.0)], MISSES),
        )

    def aim_at(self, cost: Cost) -> None:
        volumes = self.table.volumes
        volumes["price"] = volumes["weight"] = volumes["aim"] = self.table.values[:] = 0.0
        self.table.misses["penalty"] = 0.0
        for arc, square in cost.squares.items():
            volumes["weight"][:, arc], volumes["aim"][:, arc] = square
        for arc, price in cost.prices.items():
            volumes["price"][:, arc] = price
        for load, (_, worth) in zip(self._loads, cost.loads, strict=False):
            volumes["price"][:, load] = -worth

    def total(self, cost: Cost) -> float:
        """Of the cost that the table aims at. Summed in one order, whatever the number of cores."""
        volumes = self.table.volumes
        value = volumes["value"]
        return cost.constant + float(
            (volumes["price"] * value + volumes["weight"] * (value - volumes["aim"]) ** 2).sum()
        )

    def keep(self, supplies: set[int]) -> None:
        """From now on, they are at least what they are."""
        for arc in supplies:
            self.table.volumes["lower"][:, arc] = self.table.volumes["value"][:, arc]

    def plan(self) -> Plan:
        values, storage = self.table.volumes["value"], self._start.plan.storage.copy()
        for node, volume in self._stored.items():
            storage[1:, node] = values[:, volume]
            if self._network.storages[node].cyclic:
                storage[0, node] = storage[-1, node]
        return Plan(storage, values[:, : len(self._network.arcs)].copy(), self._start.plan.unmet_loss)

    def _add_volume(self, value: Values, lower: Values, upper: Values, size: float, **fields: Values | Flags) -> int:
        volume = np.zeros(self._steps, VOLUME)
        for name, given in ({"value": value, "lower": lower, "upper": upper, "max_flow": np.inf} | fields).items():
            volume[name] = given
        volume["min_flow"] = fields.get("min_flow", -np.inf)
        self._volumes.append(volume)
        self._kinds.append({"size": size, "water": size, "lasts": 0, "cyclic": 0})
        return len(self._volumes) - 1

    def _add_balance(self, size: float) -> int:
        self._sizes.append(size)
        return len(self._sizes) - 1

    def _enter(self, volume: int, balance: int, share: Values, delay: int = 0, *, cyclic: bool = False) -> int:
        """Returns the entry. What would arrive after the last step is lost, unless the period is a cycle."""
        key, arrives = (volume, balance, delay), cyclic | (np.arange(self._steps) + delay < self._steps)
        self._shares[key] = self._shares.get(key, 0.0) + arrives * share
        return list(self._shares).index(key)

    def _add_arc(self, index: int, arc: Arc) -> None:
        flow, (lower, upper) = self._start.plan.flow[:, index], self._start.flows[:, :, index]
        size = self._network.arc_scales[index]
        self._add_volume(flow, lower, upper, size, min_flow=arc.min_flow, max_flow=arc.max_flow)
        if arc.tail != OUTSIDE:
            self._enter(index, arc.tail, -1.0)
        if arc.head != OUTSIDE:
            for delay, share in arc.travel.by_delay() if arc.travel else [(0, np.ones(self._steps))]:
                if delay < self._steps and (share * arc.gain).any():
                    self._enter(index, arc.head, share * arc.gain, delay)

    def _add_storage(self, node: int, storage: Storage) -> int:
        lower, upper = self._start.storages[:, :, node]
        ends, size = self._start.plan.storage[1:, node], self._network.scales[node]
        volume = self._add_volume(ends, lower, upper, size, full=storage.ceiling)
        self._kinds[volume] |= {"lasts": 1, "cyclic": storage.cyclic}
        area = storage.surface(self._start.limits.floor[:, node].min())
        lost = storage.depth * area.slopes[0] / 2 * area.straight
        self._enter(volume, node, -1 - lost)
        self._enter(volume, node, 1 - np.roll(lost, -1), 1, cyclic=storage.cyclic)
        if not area.straight:
            self._add_curve(node, volume, storage, area, -storage.depth)
        return volume

    def _add_rating(self, index: int, arc: Arc) -> None:
        if arc.rating is None:
            return
        network, plan, storage = self._network, self._start.plan, self._network.storages[arc.tail]
        curve, size = storage.curve(arc.rating.points), network.arc_scales[index]
        spare = arc.rating.factor * curve.at(plan.mean_storage[:, arc.tail]) - plan.flow[:, index]
        balance = self._add_balance(size)
        self._enter(index, balance, -1.0)
        most = np.where(self._start.at_capacity[index], 0.0, np.inf)
        self._enter(volume := self._add_volume(spare, 0.0, most, size), balance, -1.0)
        self._add_curve(balance, self._stored[arc.tail], storage, curve, arc.rating.factor)
        self._curves[-1] |= {"spare": volume, "release": index}
        self._add_bend(curve, upper=most)

    def _add_plant(self, turbines: Turbines, worth: Floats) -> int:
        """Returns the volume that is its load. The flow through it, and its load, are each the lesser of two."""
        plan, storage, flow = self._start.plan, self._network.storages[turbines.node], turbines.arc
        size, release, costs = self._network.arc_scales[flow], plan.flow[:, flow], worth < 0
        if np.isfinite(turbines.most_flow).any():
            balance = self._add_balance(size)
            self._enter(flow, balance, 1.0)
            flow = self._add_lesser(balance, release, turbines.most_flow, size, costs)
        power = turbines.unlimited_load(release, turbines.outflow_in(plan.flow), plan.mean_storage[:, turbines.node])
        size *= turbines.load_rate.max() * (max(turbines.head.values.max(), 0.0) or 1.0)
        balance = self._add_balance(size)
        load = self._add_lesser(balance, power, 1.0, size, costs)
        water = self._network.arc_scales[turbines.arc]
        self._kinds[load]["water"] = self._kinds[load + 1]["water"] = water
        self._add_curve(balance, self._stored[turbines.node], storage, turbines.head, turbines.load_rate)
        self._add_bend(turbines.head, frozen=costs)
        self._curve_steps[-1]["per_volume"] = 1 / turbines.per_flow_unit
        curve = self._curves[-1]
        curve |= {"load": load, "flow": flow, "by_flow": self._enter(flow, balance, 0.0), "release": turbines.arc}
        if turbines.rise.values.any():
            curve["rise"] = self._add_pieces(turbines.rise)
            for name, arc in zip(("release", "spill"), turbines.outflow_arcs, strict=False):
                curve |= {name: arc, f"by_{name}": self._enter(arc, balance, 0.0)}
        return load

    def _add_lesser(self, balance: int, whole: Floats, most: Values, size: float, costs: Flags) -> int:
        """The part of `whole` up to `most`, with the rest as the next volume.

        Where power costs, a direction would call all of it the rest. So there the rest is frozen.
        """
        part = self._add_volume(np.minimum(whole, most), -np.inf, most, size)
        rest = self._add_volume(np.maximum(whole - most, 0.0), 0.0, np.inf, size, frozen=costs)
        self._enter(part, balance, -1.0)
        self._enter(rest, balance, -1.0)
        return part

    def _add_curve(self, balance: int, volume: int, storage: Storage, curve: Curve, factor: Floats) -> None:
        ends = {"by_end": self._enter(volume, balance, 0.0), "by_start": self._enter(volume, balance, 0.0, 1)}
        first = {"cyclic": storage.cyclic, "initial": storage.initial}
        self._curves.append({"balance": balance, "storage": volume, "pieces": self._add_pieces(curve)} | ends | first)
        self._curve_steps.append(np.zeros(self._steps, CURVE_STEP))
        self._curve_steps[-1]["factor"] = factor

    def _add_bend(self, curve: Curve, upper: Values = np.inf, frozen: Flags | bool = False) -> None:
        """For the last curve. A best plan often rests where a curve bends downwards, which no tangent can show.

        So a change of the mean storage is split into the part up to the nearest such bend, and the part beyond it.
        """
        if (np.diff(curve.slopes) < 0).any():
            storage = int(self._curves[-1]["storage"])
            balance = self._add_balance(size := self._kinds[storage]["size"])
            self._enter(self._add_volume(0.0, -np.inf, np.inf, 100 * size), balance, -1.0)
            self._enter(beyond := self._add_volume(0.0, 0.0, upper, size, frozen=frozen), balance, -1.0)
            self._curves[-1] |= {
                "bend": beyond,
                "by_bend": self._enter(beyond, int(self._curves[-1]["balance"]), 0.0),
                "bend_by_end": self._enter(storage, balance, 0.0),
                "bend_by_start": self._enter(storage, balance, 0.0, 1),
            }

    def _add_pieces(self, curve: Curve) -> int:
        """Flat beyond both its ends. Returns the first piece."""
        first, pieces = len(self._pieces), pieces_of(curve)
        # A plan often rests on an end, and can then move only inwards.
        (low, high), margin = curve.knots[[0, -1]], 1e-9 * np.ptp(curve.knots)
        pieces[-1] = (high + margin, *pieces[-1][1:])
        self._pieces += [(low - margin, 0.0, curve.values[0]), *pieces, (np.inf, 0.0, curve.values[-1])]
        return first
