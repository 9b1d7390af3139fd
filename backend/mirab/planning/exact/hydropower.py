"""Good plans where power counts. Head times release is not convex, so each is only a local best."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.network.cost import Cost
from mirab.network.plan import Limits, Plan, capacity_of, flood_excess, shortfalls
from mirab.network.power import Turbines
from mirab.network.table import Network
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.linearise import Solved, solve
from mirab.planning.convex.pieces import Pieces
from mirab.planning.convex.solvers import NoSolutionError
from mirab.planning.convex.ties import break_ties
from mirab.planning.convex.water import Leeway, WaterProgram

_MOST_ROUNDS, _PATIENCE = 60, 5


def through_turbines(network: Network, cost: Cost, plan: Plan) -> Plan:
    """With as much of the spill through the plants as their outlets take, wherever that earns."""
    flow = plan.flow.copy()
    for turbines, worth in cost.loads:
        outlet, earns = turbines.arc, (worth >= 0) & (cost.prices.get(turbines.arc, 0.0) <= 0)
        for arc in (arc for arc in network.leaving[turbines.node] if network.arcs[arc].bypass):
            moved = np.clip(capacity_of(network, plan, outlet) - flow[:, outlet], 0.0, np.maximum(flow[:, arc], 0.0))
            flow[:, arc], flow[:, outlet] = flow[:, arc] - moved * earns, flow[:, outlet] + moved * earns
    return replace(plan, flow=flow)


class LocalSearch:
    """Convex programs that each hold near the plan before, and keep what `start` gives to the aims before the cost."""

    def __init__(self, network: Network, limits: Limits, cost: Cost, start: Plan) -> None:
        self._network, self._limits, self._cost, self._start = network, limits, cost, start
        self._leeway = Leeway(flows=bool(shortfalls(network, start).any() or flood_excess(network, start).any()))

    def improved(self, rounds: int = _MOST_ROUNDS) -> Plan:
        """Each storage has its own reach, which shrinks where it swings back and grows where it keeps its way."""
        network, cost = self._network, self._cost
        plan = through_turbines(network, cost, self._start)
        least, reach, before = cost.total(plan.flow, plan.storage), np.ones_like(plan.storage), 0 * plan.storage
        idle = 0
        for _ in range(rounds):
            try:
                trial = through_turbines(network, cost, self._near(plan, reach))
            except NoSolutionError:
                break
            gain, move = least - cost.total(trial.flow, trial.storage), trial.storage - plan.storage
            idle = idle + 1 if gain <= 1e-7 * abs(least) else 0
            if gain > 0:
                reach = np.minimum(reach * np.select([move * before < 0, move * before > 0], [0.4, 2.0], 1.0), 1.0)
                plan, least, before = trial, least - gain, move
            else:
                reach /= 3
            if idle >= _PATIENCE:
                break
        return plan

    def finished(self, plan: Plan, storage: Floats) -> Plan:
        """The best flows for these storages, with which the heads are known and the program is exact."""
        with suppress(NoSolutionError):
            return self._near(replace(plan, storage=storage), 0 * storage)
        return plan

    def _near(self, plan: Plan, reach: Floats) -> Plan:
        """`reach` is, by step and node, the share of its range by which a plant's storage may move."""
        network, cost = self._network, self._cost

        def attempt(pieces: Pieces) -> Solved:
            program = WaterProgram(network, self._limits, self._leeway, pieces)
            sums, squares = program.parts_of(cost)
            for turbines, worth in cost.loads:
                room = reach[:, turbines.node] * np.ptp(turbines.head.knots) + 1e-9 * network.scales[turbines.node]
                program.require(program.storage[turbines.node] - plan.storage[:, turbines.node], -room, room)
                # Without links, the storages already hold the outflow near the plan's.
                if turbines.rise.values.any() and any(arc.reluctance for arc in network.arcs):
                    room = room[1:] + room[:-1] + reach[1:, turbines.node] * network.scales[turbines.node]
                    program.require(program.outflow_of(turbines) - turbines.outflow_in(plan.flow), -room, room)
                is_close = reach[1:, turbines.node] < 1
                sums.append(_load_near(program, turbines, plan, np.sign(worth), is_close) * -worth)
            for arc in (arc for priority in network.priorities.values() for arc in priority.squares):
                program.require(program.flow[arc], lower=self._start.flow[:, arc] - 1e-10 * network.arc_scales[arc])
            program.settle_flows()
            found = program.minimise(program.terms(sums, squares)) if squares else program.settle(sums)
            if not reach.any():
                break_ties(program)
            return Solved(program, [found.cost / max(cost.sizes(network.arc_scales))])

        return solve(network, attempt, plan).plan


def _load_near(program: WaterProgram, turbines: Turbines, plan: Plan, sign: Floats, is_close: Flags) -> Linear:
    """`sign` says by step whether the load is to be as high as it can be, or as low."""
    curve, mean, release = turbines.head, plan.mean_storage[:, turbines.node], plan.flow[:, turbines.arc]
    level, own, parts, highest = curve.at(mean), curve.piece(mean), curve.concave_parts(), max(curve.values.max(), 1e-9)
    rise, lost = _tailwater_near(program, turbines, plan)
    head, is_limited = np.maximum(level - rise, 0.0), np.isfinite(turbines.most_flow)
    turbined, most = np.minimum(release, turbines.most_flow) * (head > 0), np.where(is_limited, turbines.most_flow, 0.0)
    # As a volume at the highest head, since a row should hold numbers of one size.
    per_volume: Floats = turbines.load_rate * highest
    # At a negative price, a plant at its limit loses no more by a larger release. A long move may still stop it.
    is_stuck = (
        (sign < 0) & is_close & all(program.network.arcs[arc].only_when_full for arc in turbines.outflow_arcs[1:])
    )
    at_capacity = is_stuck & (turbines.load_in(plan.flow, plan.storage) >= 1)
    at_most = is_stuck & ~at_capacity & (release > turbines.most_flow)
    least = np.select([sign > 0, at_capacity], [-np.inf, 1 / per_volume], 0.0)
    useful = program.by_step(least, np.select([sign > 0, sign < 0], [1 / per_volume, np.inf], 0.0), turbines.node)
    # Where the head bends downwards, it lies below the line of each piece, so a step can rest on a bend.
    for piece, (slope, intercept) in enumerate(zip(curve.slopes, curve.intercepts, strict=True)):
        gained = (program.mean_storage(turbines.node) * slope + intercept - level - lost) * turbined
        steps = (own == piece) | ((sign > 0) & (np.abs(own - piece) == 1) & (parts[own] == parts[piece]))
        for fall, holds in (
            (program.flow[turbines.arc] * head + gained, ~at_capacity & ~at_most),
            (gained + most * head, at_most | (is_limited & (sign > 0))),
        ):
            program.require(((fall * (1 / highest) - useful) * sign)[steps & holds], lower=0.0)
    return useful * per_volume


def _tailwater_near(program: WaterProgram, turbines: Turbines, plan: Plan) -> tuple[Floats, Linear]:
    """The plan's rise of the tailwater, and how much more it rises in the program."""
    curve, outflow = turbines.rise, turbines.outflow_in(plan.flow)
    rate = outflow / turbines.per_flow_unit
    slope = curve.slopes[curve.piece(rate)] * (rate < curve.knots[-1]) / turbines.per_flow_unit
    return curve.at(rate), (program.outflow_of(turbines) - outflow) * slope
