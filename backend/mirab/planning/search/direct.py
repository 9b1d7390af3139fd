"""The papers' own formulation: every storage and allocation is a variable, and broken limits are penalised.

A point holds, step by step, each last storage and then the flow of each arc that is decided. The natural arcs take
what the balances leave. Where the objective is blind to a demand, it is no variable, and takes what is there.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Ints, Records, record
from mirab.jit.kernels import inlined, inner
from mirab.network.plan import Plan
from mirab.network.table import OUTSIDE, ROUNDING, Network
from mirab.network.travel import Travel
from mirab.optimizers.optimiser import Optimiser
from mirab.optimizers.search import Search
from mirab.planning.convex.attainable import Attainable
from mirab.planning.convex.nearest import nearest_plan
from mirab.simulation.evaporation import PIECE, curve_at, pieces_of, water_to_end_at

DEFAULT_EVALUATIONS = 300_000
# For each MCM beyond a limit, in costs of a typical step's water. That is more than the water can gain.
_PENALTY = 10.0

# `place` is that of a variable within a step, or -1. A node's `first` to `end` are its demands that take what is there.
_NODE = record("place cyclic internal piece way_out bypass first end", "initial")
_ARC = record("tail head place lag head_piece rise_piece", "rise_end")
_FLOW = record("", "gain least most weight aim price load_rate worth most_turbined per_flow_unit")


class Variables(NamedTuple):
    nodes: Records
    arcs: Records
    flows: Records
    """By step and arc: the limits, and the terms of the cost."""
    inflow: Floats
    depth: Floats
    decided: Ints
    passive: Ints
    lag_first: Ints
    lag_shares: Floats
    pieces: Records
    width: int
    penalty: float
    constant: float
    water: Floats
    """By step and node, with one more for the outside."""
    storage: Floats
    """With `flow`, the plan of the point that was last tried."""
    flow: Floats
    violation: Floats
    """One entry: the MCM by which that plan breaks limits."""


class DirectSearch:
    def __init__(self, attainable: Attainable) -> None:
        self._attainable, network, limits = attainable, attainable.network, attainable.limits
        stores, cost = list(network.storages), network.objective
        free = [index for index, arc in enumerate(network.arcs) if not (arc.natural or arc.bypass)]
        self._decided = decided = [index for index in free if index in cost.arcs or not network.arcs[index].need]
        self._passive = sorted(set(free) - set(decided), key=lambda index: (network.arcs[index].tail, index))
        flows, floor = _flow_table(attainable), limits.floor.copy()
        floor[-1] = np.maximum(floor[-1], limits.final)
        ceiling = limits.ceiling(network)
        plenty = max(ceiling.max(axis=0).sum() + np.abs(network.inflow).sum(axis=1).max(), flows["least"].max())
        most = np.where(np.isinf(flows["most"]), plenty, flows["most"])
        lower = np.hstack([floor[:, stores], flows["least"][:, decided]])
        upper = np.hstack([ceiling[:, stores], most[:, decided]])
        self.box = np.array([lower.ravel(), np.maximum(upper, lower).ravel()])
        volume = max([network.scale, *(arc.most.max() for arc in network.arcs if arc.need)])
        penalty = _PENALTY * max(cost.sizes(np.full(len(network.arcs), volume))) / volume
        self.variables = self._lay_out(network, flows, lower.shape[1], penalty)

    def _lay_out(self, network: Network, flows: Records, width: int, penalty: float) -> Variables:
        nodes, arcs, pieces = (
            np.zeros(len(network.nodes), _NODE),
            np.zeros(len(network.arcs), _ARC),
            [(np.inf, 0.0, 0.0)],
        )
        nodes["place"] = nodes["bypass"] = arcs["place"] = arcs["lag"] = -1
        nodes["way_out"], nodes["internal"] = network.way_out, [node.internal for node in network.nodes]
        tails = [network.arcs[arc].tail for arc in self._passive]
        nodes["first"], nodes["end"] = (
            np.searchsorted(tails, np.arange(len(nodes)), side) for side in ("left", "right")
        )
        for place, (node, storage) in enumerate(network.storages.items()):
            nodes[["place", "cyclic", "piece", "initial"]][node] = place, storage.cyclic, len(pieces), storage.initial
            pieces += pieces_of(storage.surface())
        for turbines, _ in network.objective.loads:
            arcs["head_piece"][turbines.arc] = len(pieces)
            pieces += pieces_of(turbines.head)
            arcs[["rise_piece", "rise_end"]][turbines.arc] = len(pieces), turbines.rise.knots[-1]
            pieces += pieces_of(turbines.rise)
        arcs["tail"], arcs["head"] = np.array([(arc.tail, arc.head) for arc in network.arcs]).T % (len(nodes) + 1)
        arcs["place"][self._decided] = len(network.storages) + np.arange(len(self._decided))
        inflow, travels = network.inflow + self._attainable.limits.unmet_loss, list[Travel]()
        for index, arc in enumerate(network.arcs):
            if arc.bypass:
                nodes["bypass"][arc.tail] = index
            if arc.travel and arc.head != OUTSIDE:
                arcs["lag"][index] = len(travels)
                inflow[:, arc.head] += arc.travel.under_way * arc.gain[0]
                travels.append(arc.travel)
        shares = np.zeros((len(travels), network.steps, max((each.shares.shape[1] for each in travels), default=0)))
        for own, travel in zip(shares, travels, strict=True):
            own[:, : travel.shares.shape[1]] = travel.shares
        return Variables(
            nodes,
            arcs,
            flows,
            inflow,
            network.stored(lambda each: each.depth),
            decided=np.array(self._decided, np.int64),
            passive=np.array(self._passive, np.int64),
            lag_first=np.array([each.first for each in travels], np.int64).reshape(len(travels), network.steps),
            lag_shares=shares,
            pieces=np.array(pieces, PIECE),
            width=width,
            penalty=penalty,
            constant=float(network.objective.constant),
            water=np.zeros((network.steps, len(nodes) + 1)),
            storage=np.zeros((network.steps + 1, len(nodes))),
            flow=np.zeros((network.steps, len(arcs))),
            violation=np.zeros(1),
        )

    def pose(self, optimiser: Optimiser) -> None:
        optimiser.pose(penalised_cost, self.variables)
        # This compiles the rest, so that the run is timed without it.
        optimiser.value_at(self.box[0])

    def run(self, optimiser: Optimiser, evaluations: int, report: Callable[[], None]) -> tuple[Plan, float]:
        """The valid plan nearest to the best point, and the MCM by which that point broke limits."""
        optimiser.prepare(self.box, evaluations)
        optimiser.run_watched(report)
        optimiser.value_at(optimiser.search.best)
        violation = float(self.variables.violation[0])
        return self.repaired(), violation if violation > 100 * ROUNDING * self._attainable.network.scale else 0.0

    def repaired(self) -> Plan:
        """The valid plan nearest to the point that was last tried. Demands that were no variables give way first."""
        wanted = Plan(self.variables.storage, self.variables.flow, self._attainable.limits.unmet_loss)
        weights = dict.fromkeys(self._decided, 1.0) | dict.fromkeys(self._passive, 1e-3)
        return nearest_plan(self._attainable, wanted, weights)


def _flow_table(attainable: Attainable) -> Records:
    network, limits = attainable.network, attainable.limits
    flows = np.zeros((network.steps, len(network.arcs)), _FLOW)
    least = np.column_stack([limits.least(network, arc) for arc in range(len(network.arcs))])
    flows["gain"], flows["least"] = network.across(lambda arc: arc.gain), np.maximum(least, limits.min_flow)
    flows["most"] = np.minimum(network.across(lambda arc: arc.most), limits.max_flow)
    for arc, square in network.objective.squares.items():
        flows["weight"][:, arc], flows["aim"][:, arc] = square
    for arc, price in network.objective.prices.items():
        flows["price"][:, arc] = price
    for turbines, worth in network.objective.loads:
        flows["load_rate"][:, turbines.arc], flows["worth"][:, turbines.arc] = turbines.load_rate, worth
        flows["most_turbined"][:, turbines.arc] = turbines.most_flow
        flows["per_flow_unit"][:, turbines.arc] = turbines.per_flow_unit
    return flows


@inner
def penalised_cost(search: Search, variables: Variables) -> float:
    storage, point, nodes, steps = variables.storage, search.point, variables.nodes, len(variables.flow)
    for at in range(len(nodes)):
        for step in range(steps):
            variables.water[step, at] = variables.inflow[step, at]
        if nodes[at]["place"] >= 0:
            for step in range(steps):
                storage[step + 1, at] = point[step * variables.width + nodes[at]["place"]]
            storage[0, at] = storage[steps, at] if nodes[at]["cyclic"] else nodes[at]["initial"]
    cost, violation = variables.constant, 0.0
    for step in range(steps):
        for arc in variables.decided:
            cost += _carry(variables, step, arc, point[step * variables.width + variables.arcs[arc]["place"]])
        lacking = 0.0
        for at in range(len(nodes)):
            # Water that a dam lacks is lacking at each of its nodes, but counts once.
            if not nodes[at]["internal"]:
                violation, lacking = violation + lacking, 0.0
            paid, below, above = _balance(variables, step, at)
            cost, lacking, violation = cost + paid, max(lacking, below), violation + above
        violation += lacking
    variables.violation[0] = violation
    return cost + variables.penalty * violation


@inlined
def _balance(variables: Variables, step: int, at: int) -> tuple[float, float, float]:
    """The cost of what leaves a node, and by how much its natural arc is below and above its limits."""
    node, water, cost = variables.nodes[at], variables.water[step], 0.0
    way_out, head = variables.flows[step, node["way_out"]], variables.arcs[node["way_out"]]["head"]
    if node["place"] >= 0:
        start, end = variables.storage[step, at], variables.storage[step + 1, at]
        water[at] += start - water_to_end_at(variables.pieces, node["piece"], variables.depth[step, at], start, end)
    needed = way_out["least"]
    if head < len(variables.nodes) and variables.nodes[head]["internal"] and node["place"] < 0:
        needed = max(variables.flows[step, variables.nodes[head]["way_out"]]["least"] - water[head], 0.0)
    for turn in range(node["first"], node["end"]):
        arc = variables.passive[turn]
        _carry(variables, step, arc, min(max(water[at] - needed, 0.0), variables.flows[step, arc]["most"]))
    flow = outflow = water[at]
    if node["bypass"] >= 0:
        flow = min(outflow, way_out["most"])
        if way_out["weight"] > 0.0 or way_out["price"] > 0.0 or way_out["worth"] < 0.0:
            flow = min(flow, max(way_out["aim"], way_out["least"], -water[head]))
        cost += _carry(variables, step, node["bypass"], outflow - flow)
    cost += _carry(variables, step, node["way_out"], flow)
    if way_out["worth"] != 0.0:
        cost -= way_out["worth"] * _load(variables, step, node["way_out"], flow, outflow)
    return cost, max(way_out["least"] - outflow, 0.0), max(flow - way_out["most"], 0.0)


@inlined
def _carry(variables: Variables, step: int, index: int, flow: float) -> float:
    """Moves water along an arc, and returns the cost."""
    arc, terms, water = variables.arcs[index], variables.flows[step, index], variables.water
    variables.flow[step, index] = flow
    water[step, arc["tail"]] -= flow
    if arc["lag"] < 0:
        water[step, arc["head"]] += terms["gain"] * flow
    for part in range(variables.lag_shares.shape[2] if arc["lag"] >= 0 else 0):
        later = step + variables.lag_first[arc["lag"], step] + part
        if later < len(water):
            water[later, arc["head"]] += terms["gain"] * flow * variables.lag_shares[arc["lag"], step, part]
    return float(terms["weight"] * (flow - terms["aim"]) ** 2 + terms["price"] * flow)


@inlined
def _load(variables: Variables, step: int, index: int, release: float, outflow: float) -> float:
    arc, terms = variables.arcs[index], variables.flows[step, index]
    mean = 0.5 * (variables.storage[step, arc["tail"]] + variables.storage[step + 1, arc["tail"]])
    rate = min(max(outflow / terms["per_flow_unit"], 0.0), arc["rise_end"])
    head = curve_at(variables.pieces, arc["head_piece"], mean) - curve_at(variables.pieces, arc["rise_piece"], rate)
    return float(min(max(terms["load_rate"] * min(release, terms["most_turbined"]) * head, 0.0), 1.0))
