"""An arc as columns that lie side by side: one for each stretch of its flow that has a cost of its own."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mirab.arrays import Floats
from mirab.network.table import Arc
from mirab.simulation.allocator import arrays
from mirab.simulation.allocator.levels import Aim, Level


@dataclass(frozen=True)
class Segment:
    arc: int
    kind: int
    high: Floats
    """By step."""
    costs: dict[Level, float]
    beyond_the_end: float
    """Its `high` in the steps after the last, in which nothing is needed."""
    steered: bool = False
    """Its `high` is what a rule or the window asks for."""

    @property
    def is_need(self) -> bool:
        """Whether water from upstream is sent for it."""
        return self.kind == arrays.DEMAND or (Aim.MIN_FLOW,) in self.costs


def segments_of(index: int, arc: Arc, asked_worth: float, is_ordered: bool) -> Iterator[Segment]:
    """`asked_worth` is that of a rule's release through the arc. The window decides the flow of an ordered arc."""
    usual: dict[Level, float] = {(Aim.RELUCTANCE,): arc.reluctance} if arc.reluctance else {}
    usual |= {(Aim.SPILL,): 1.0} if arc.bypass else {}
    plain = (
        arrays.DEMAND if arc.need else arrays.NATURAL if arc.natural else arrays.BYPASS if arc.bypass else arrays.PLAIN
    )
    needed = arrays.NEEDED if arc.natural else plain

    def segment(
        kind: int, high: Floats, costs: dict[Level, float], beyond: float = 0.0, steered: bool = False
    ) -> Segment:
        return Segment(index, kind, high, usual | costs, beyond, steered)

    if is_ordered:
        yield segment(needed, arc.most, {(Aim.ORDER,): -1.0}, steered=True)
        yield segment(plain, arc.most, {(Aim.ORDER,): 1.0})
        return
    if arc.least.any():
        yield segment(needed, arc.least, {(Aim.LEAST,): -1.0})
    if (below := np.maximum(arc.least, arc.min_flow)).any() and arc.min_flow.any():
        yield segment(needed, below - arc.least, {(Aim.MIN_FLOW,): -1.0})
    if asked_worth:
        yield segment(arrays.ASKED, arc.most, {(Aim.STORAGE,): -asked_worth}, steered=True)
    safe = np.minimum(arc.most, arc.max_flow)
    yield segment(plain, np.maximum(safe - below, 0.0), {}, 0.0 if arc.need else safe[-1])
    if (floods := np.where(arc.max_flow < arc.most, np.inf, 0.0)).any():
        yield segment(plain, floods, {(Aim.FLOOD,): 1.0}, floods[-1])
    if arc.only_when_full:
        yield segment(plain, arc.most, {(Aim.OVERFLOW,): 1.0})
