"""Breaking an optimum's ties on a plain river, without a linear program: unused water stays in the storages."""

import numpy as np

from mirab.arrays import Floats
from mirab.hydrology.reliability import LEAST_FAILURE
from mirab.network.plan import Plan
from mirab.network.table import OUTSIDE, ROUNDING, Network
from mirab.planning.convex.water import WaterProgram

_MOST_PASSES = 10


def hold_back(program: WaterProgram) -> Plan | None:
    """The solved program's plan, with the same supplies. None where it takes a linear program."""
    network = program.network
    supplies = [index for index, arc in enumerate(network.arcs) if arc.need]
    if not _is_plain(program) or network.objective.arcs != set(supplies):
        return None
    river = _River(network, program.plan())
    for arc in supplies:
        if not river.supply(arc, program.traces_in(program.flow[arc])):
            return None
    takes_one_pass = len(network.storages) == 1 and not any(each.cyclic for each in network.storages.values())
    for _ in range(_MOST_PASSES):
        # Upstream first, since water higher up can serve more demands.
        gained = max([river.fill(node) / network.scales[node] for node in network.storages], default=0.0)
        if takes_one_pass or gained <= ROUNDING / 10:
            return river.plan
    return None


def _is_plain(program: WaterProgram) -> bool:
    """What a storage holds back may have to be let out later, so there must be one way out, which takes any flow."""
    network = program.network
    if program.curves.causes or program.leeway.flows or program.limits.closed.any() or not network.objective.squares:
        return False
    if any(each.cyclic for each in network.storages.values()) and np.isfinite(program.limits.max_flow).any():
        return False
    return all(
        arc.need or (arc.natural and not (arc.travel or arc.rating) and np.isinf(arc.most).all() and arc.gain.all())
        for arc in network.arcs
    )


class _River:
    def __init__(self, network: Network, plan: Plan) -> None:
        self._network, self.plan = network, plan
        self._needed = network.across(lambda arc: np.maximum(arc.least, arc.min_flow))

    def _course(self, node: int) -> tuple[list[int], Floats]:
        """The arcs from a node out of the system, and by step the share of its water that enters each."""
        arcs = self._network.course(node)
        gains = [np.ones(self._network.steps), *(self._network.arcs[arc].gain for arc in arcs[:-1])]
        return arcs, np.cumprod(np.column_stack(gains), axis=1)

    def _spare(self, node: int) -> Floats:
        """By step, the flow that nothing needs, all the way from this node out of the system."""
        arcs, shares = self._course(node)
        spare: Floats = np.maximum(((self.plan.flow[:, arcs] - self._needed[:, arcs]) / shares).min(axis=1), 0.0)
        return spare

    def _take(self, node: int, volumes: Floats) -> None:
        arcs, shares = self._course(node)
        self.plan.flow[:, arcs] -= volumes[:, None] * shares

    def supply(self, index: int, traces: np.ndarray) -> bool:
        """Makes up the traces of deficit. False if one is left that could count as a shortage."""
        arc, flow = self._network.arcs[index], self.plan.flow
        trace = np.where(traces, arc.most - flow[:, index], 0.0)
        given = np.minimum(trace, self._spare(arc.tail))
        flow[:, index] = np.where(traces & (given == trace), arc.most, flow[:, index] + given)
        self._take(arc.tail, given)
        if arc.head != OUTSIDE:
            self._take(arc.head, -given * arc.gain)
        return bool((trace - given <= LEAST_FAILURE / 1000 * arc.most).all())

    def fill(self, node: int) -> float:
        """Returns the most by which its storage rose."""
        given, storage = self._network.storages[node], self.plan.storage[:, node]
        # Of more water at a step's start and at its end, this share of each evaporates.
        loss = given.depth * given.surface(given.floor.min()).slopes[0] / 2
        carried = (1 - loss) / (1 + loss)
        room = self._room(node, np.maximum(given.ceiling - storage[1:], 0.0), loss, carried)
        steps = list(zip(room.tolist(), carried.tolist(), (self._spare(node) / (1 + loss)).tolist(), strict=True))

        def lap(extra: float) -> list[float]:
            extras = [extra]
            for most, share, spare in steps:
                extra = extra * share + spare
                extras.append(extra := most if extra > most else extra)
            return extras

        extras = lap(lap(room[-1])[-1] if given.cyclic else 0.0)
        if given.cyclic and extras[-1] < extras[0]:
            # It is never full, so its last storage is a straight function of its first.
            whole = carried.prod()
            extras = lap(max(extras[-1] - whole * extras[0], 0.0) / (1 - whole) if whole < 1 else 0.0)
        more = np.array(extras)
        if given.cyclic:
            more[-1] = more[0]
        storage += more
        self._take(node, more[1:] * (1 + loss) - more[:-1] * (1 - loss))
        return float(more.max())

    def _room(self, node: int, room: Floats, loss: Floats, carried: Floats) -> Floats:
        """Less what could not be let out later within the flood limits."""
        arcs, shares = self._course(node)
        safe = np.column_stack([self._network.arcs[arc].max_flow for arc in arcs])
        if np.isinf(safe).all():
            return room
        passes = np.maximum(((safe - self.plan.flow[:, arcs]) / shares).min(axis=1), 0.0) / (1 + loss)
        found, most = [], np.inf
        for own, more, share in zip(*(each[::-1].tolist() for each in (room, passes, carried)), strict=True):
            found.append(most := own if own < most else most)
            most = (most + more) / share if share > 0 else np.inf
        return np.array(found[::-1])
