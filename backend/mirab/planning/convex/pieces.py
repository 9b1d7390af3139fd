"""What is not convex in a network, made linear: bent area curves, ratings that bend upwards, and fullness."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Flags, Floats, Ints
from mirab.network.curve import Curve
from mirab.network.plan import Plan, capacity_of, is_full
from mirab.network.table import ROUNDING, Arc, Network, Rating
from mirab.planning.convex.linear import Linear
from mirab.planning.convex.most_spill import most_spill
from mirab.planning.convex.program import Program

# Of a node's scale: how closely a plan has to follow the true curves.
_AGREEMENT = ROUNDING / 100


@dataclass(frozen=True)
class Pieces:
    """With no field, each curve is widened to its hull: a true relaxation. The arrays are by step and node."""

    near: Floats | None = None
    """Each step uses the piece of a curve that holds this mean storage."""
    decided: Ints | None = None
    """For spillways that need a full storage: 1 where the step ends full, -1 where nothing spills, or else 0."""
    pinned: bool = False
    """Whether each mean storage must stay on its piece. With every step decided, a solution is then a true plan."""


class Linearisation:
    def __init__(self, program: Program, network: Network, pieces: Pieces) -> None:
        self._program, self._network, self.pieces = program, network, pieces
        self._areas: dict[int, Curve] = {}
        self._rated: list[int] = []
        self._ratings: list[tuple[int, Flags, Ints]] = []
        self._pins: list[tuple[int, Floats, Floats]] = []
        self._spillways = [index for index, arc in enumerate(network.arcs) if arc.only_when_full]
        self._most_spill = most_spill(network) if self._spillways and not pieces.pinned else {}

    @property
    def has_bent_curves(self) -> bool:
        return bool(self._areas or self._rated)

    @property
    def causes(self) -> list[str]:
        """Why the program is not the network itself, if it is not."""
        network = self._network
        found = [f"the area curve of '{network.nodes[node].label}' is not straight" for node in sorted(self._areas)]
        found += [f"the outlet curve of '{network.arcs[arc].label}' bends upwards" for arc in self._rated]
        return found + [f"'{network.arcs[arc].label}' spills only when it is full" for arc in self._spillways]

    def area(self, node: int, mean_storage: Linear, lowest: float) -> Linear:
        curve, near = self._network.storages[node].surface(lowest), self.pieces.near
        if curve.straight:
            return mean_storage * float(curve.slopes[0]) + float(curve.intercepts[0])
        self._areas[node] = curve
        if near is not None:
            piece = curve.piece(near[:, node])
            self._pin(node, mean_storage, curve.knots[piece], curve.knots[piece + 1])
            return mean_storage * curve.slopes[piece] + curve.intercepts[piece]
        # As the volume that evaporates in the deepest step, since a row should hold numbers of one size.
        depth, network = float(np.abs(self._network.storages[node].depth).max()), self._network
        loss = self._program.variables(network.steps, 0.0, np.inf, network.scales[node])
        for side in (1, -1):
            hull = curve.hull(side)
            for slope, intercept in zip(hull.slopes, hull.intercepts, strict=True):
                self._program.require((loss - (mean_storage * slope + intercept) * depth) * side, lower=0.0)
        return loss * (1 / depth)

    def add_rating(self, index: int, rating: Rating, flow: Linear, mean_storage: Linear, lowest: float) -> None:
        """A concave curve is the least of its pieces' lines. Another is, within each of its concave parts."""
        node, near = self._network.arcs[index].tail, self.pieces.near
        curve = self._network.storages[node].curve(rating.points, lowest)
        if curve.concave_parts().any():
            self._rated.append(index)
            curve = curve.hull(-1) if near is None else curve
        parts = curve.concave_parts()
        chosen = np.zeros(self._network.steps, np.int64) if near is None else parts[curve.piece(near[:, node])]
        if parts.any():
            ends = (curve.knots[np.searchsorted(parts, chosen, side)] for side in ("left", "right"))
            self._pin(node, mean_storage, *ends)
        for part, slope, intercept in zip(parts, curve.slopes, curve.intercepts, strict=True):
            above = flow - (mean_storage * slope + intercept) * rating.factor
            self._ratings.append((index, chosen == part, self._program.require(above[chosen == part], upper=0.0)))

    def at_capacity(self) -> dict[int, Flags]:
        """For each arc with a rating, the steps in which an earlier aim holds it there."""
        found = {index: np.zeros(self._network.steps, bool) for index, _, _ in self._ratings}
        for index, steps, rows in self._ratings:
            found[index][steps] |= np.isfinite(self._program.ranges[0, rows])
        return found

    def most_flow(self, index: int, arc: Arc) -> Floats:
        if not arc.only_when_full:
            return arc.most
        most, decided = self._most_spill.get(index, arc.most), self.pieces.decided
        return most if decided is None else np.where(decided[:, arc.tail] < 0, 0.0, most)

    def add_fullness(self, index: int, spill: Linear, room: Linear, depth: Floats) -> None:
        """`room` is what the storage lacks of being full at the step's end, and `depth` the most that this can be."""
        if self.pieces.decided is not None:
            self._program.require(room[self.pieces.decided[:, self._network.arcs[index].tail] > 0], 0.0, 0.0)
        if (most := self._most_spill.get(index)) is not None:
            # Between "full, and any spill" and "no spill" lies no point with more of both.
            steps = (most > 0) & (most < 1e3 * depth)
            self._program.require(
                (spill + room * np.divide(most, depth, out=0 * most, where=steps) - most)[steps], upper=0.0
            )

    def _pin(self, node: int, mean_storage: Linear, low: Floats, high: Floats) -> None:
        if self.pieces.pinned:
            self._pins.append((node, low, high))
            self._program.require(mean_storage, low, high)

    def follows_curves(self, plan: Plan) -> bool:
        """Whether a plan from this program has the true evaporation, and keeps to the true ratings."""
        network, mean, near = self._network, plan.mean_storage, self.pieces.near
        for node, curve in self._areas.items():
            if near is None:
                return False
            piece = curve.piece(near[:, node])
            error = curve.intercepts[piece] + curve.slopes[piece] * mean[:, node] - curve.at(mean[:, node])
            if np.abs(error * network.storages[node].depth).max() > _AGREEMENT * network.scales[node]:
                return False
        over = (plan.flow[:, arc] - capacity_of(network, plan, arc) for arc in self._rated)
        return all(
            each.max() <= 10 * _AGREEMENT * network.arc_scales[arc] for arc, each in zip(self._rated, over, strict=True)
        )

    def early_spill(self, plan: Plan) -> Floats:
        """By step and node, the water that passes a spillway while its storage has room."""
        early: Floats = self._spill(plan) * ~is_full(self._network, plan)
        return early

    def spills_early(self, plan: Plan) -> bool:
        return bool(self._spillways and self.early_spill(plan).any())

    def _spill(self, plan: Plan) -> Floats:
        network, spill = self._network, np.zeros_like(plan.unmet_loss)
        for arc in self._spillways:
            spill[:, network.arcs[arc].tail] = plan.flow[:, arc]
        return np.where(spill > 10 * _AGREEMENT * network.scales, spill, 0.0)

    def beyond(self, plan: Plan) -> Pieces:
        """For the next pinned program: each step that presses against the end of its piece gets the piece beyond."""
        network, near, full = self._network, plan.mean_storage, is_full(self._network, plan)
        for node, low, high in self._pins:
            step, mean = 10 * _AGREEMENT * network.scales[node], plan.mean_storage[:, node]
            near[:, node] = np.select([mean > high - step, mean < low + step], [high + step, low - step], near[:, node])
        spill = self._spill(plan)
        for node in (network.arcs[arc].tail for arc in self._spillways):
            if (outlet := network.way_out[node]) not in network.objective.arcs:
                spill[:, node] -= np.maximum(capacity_of(network, plan, outlet) - plan.flow[:, outlet], 0.0)
        # A full step that needs no spillway is tried both ways in turn.
        return Pieces(near, np.where(full & ((spill > 0) | (self.pieces.decided == -1)), 1, -1), pinned=True)


def pinned_to(network: Network, plan: Plan) -> Pieces:
    """A true plan is a solution of the program with these pieces."""
    return Pieces(plan.mean_storage, np.where(is_full(network, plan), 1, -1), pinned=True)
