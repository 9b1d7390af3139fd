"""An arc as columns that lie side by side: one for each stretch of its flow that has a cost of its own."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.network.table import OUTSIDE, Arc, Network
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
    """Its `high` in the steps after the last, once nothing is needed."""
    steered: bool = False
    """Its `high` is what a rule or the window asks for."""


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
    yield segment(plain, np.maximum(np.minimum(arc.most, arc.max_flow) - below, 0.0), {}, 0.0 if arc.need else np.inf)
    if (floods := arc.max_flow < arc.most).any():
        yield segment(plain, np.where(floods, np.inf, 0.0), {(Aim.FLOOD,): 1.0})
    if arc.only_when_full:
        yield segment(plain, arc.most, {(Aim.OVERFLOW,): 1.0})


def delay_of(arc: Arc) -> int:
    """After how many steps more than half of what enters has arrived."""
    if arc.travel is None:
        return 0
    delay = int(arc.travel.first.min())
    while arc.travel.share_after(delay).mean() <= 0.5 + 1e-9:
        delay += 1
    return delay


def steps_needed_after_the_end(network: Network) -> Ints:
    """By node. Where some water arrives a step before the rest, the last step counts on what is sent for the next."""
    steps = np.zeros(len(network.nodes), np.int64)
    for arc in network.arcs:
        if arc.travel and (delay := delay_of(arc)) and arc.travel.share_after(delay - 1)[-delay - 1 :].any():
            steps += network.reaches[arc.head]
    return steps


def steps_ahead(network: Network) -> int:
    """The longest delay on any way through the network. No way takes an arc twice."""
    arcs = [(arc, delay_of(arc)) for arc in network.arcs if arc.head != OUTSIDE]
    total, longest = sum(delay for _, delay in arcs), [0] * (len(network.nodes) + 1)
    for _ in network.nodes if total else ():
        before = list(longest)
        for arc, delay in arcs:
            longest[arc.head] = min(max(longest[arc.head], longest[arc.tail] + delay), total)
        if longest == before:
            break
    return max(longest)
