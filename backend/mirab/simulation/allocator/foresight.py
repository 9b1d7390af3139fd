"""How far the allocator looks ahead, and what it takes the later steps to need."""

from typing import Any

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.network.table import OUTSIDE, Arc, Network
from mirab.simulation.allocator.arrays import LAG
from mirab.simulation.allocator.segments import Segment


def delay_of(arc: Arc) -> int:
    """After how many steps more than half of what enters has arrived."""
    if arc.travel is None:
        return 0
    delay = int(arc.travel.first.min())
    while arc.travel.share_after(delay).mean() <= 0.5 + 1e-9:
        delay += 1
    return delay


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


def travel_tables(network: Network, offsets: int) -> dict[str, Any]:
    """The fields of `Operation` for water that is under way."""
    lagged = [(index, arc, arc.travel) for index, arc in enumerate(network.arcs) if arc.travel]
    lags, first = np.zeros(len(lagged), LAG), np.zeros((network.steps, len(lagged)), np.int64)
    shares = np.zeros((*first.shape, max((travel.shares.shape[1] for *_, travel in lagged), default=0)))
    under_way = np.zeros((2, network.steps + offsets, len(network.nodes)))
    ordered = [arc.tail for _, arc, _ in lagged if delay_of(arc) and arc.tail != OUTSIDE]
    for number, (index, arc, travel) in enumerate(lagged):
        lag, delay = lags[number], delay_of(arc)
        lag["arc"], lag["head"], lag["delay"], lag["initial"] = index, arc.head, delay, travel.initial_flow
        lag["feeds_orders"] = network.reaches[arc.head, ordered].any()
        first[:, number], shares[:, number, : travel.shares.shape[1]] = travel.first, travel.shares * arc.gain[:, None]
        under_way[:, : network.steps, arc.head] += travel.under_way * arc.gain[0]
        if 0 < delay <= under_way.shape[1]:
            under_way[1, delay - 1, arc.head] += travel.initial_flow * travel.share_after(delay - 1)[0] * arc.gain[0]
    days = np.diff(network.timeline.edges_at(np.arange(under_way.shape[1] + 1))).astype(float)
    found = {"days": days, "lags": lags, "lag_first": first, "lag_shares": shares, "under_way": under_way}
    return found | {"arriving": under_way[0].copy(), "foreseen": under_way[1].copy()}


def tables_ahead(
    network: Network, segments: list[Segment], squares: list[Floats], *, later: bool
) -> tuple[Floats, Floats]:
    """Each segment's upper bound and curvature by step, on a last axis for the present step and for a later one.

    They go on past the last step, where the limits stay and nothing is needed. The window takes all water to arrive
    after `delay_of` steps. Below an arc where some comes a step sooner, each step thus counts on what is sent for the
    next one. So a need that falls is kept up for one more step, and for as many days as the sending takes.
    """
    held, delays = _early_arrivals(network)
    steps, rows = network.steps, np.arange(network.steps + held.max() + 1)
    days = np.diff(network.timeline.edges_at(np.arange(len(rows) + 1)))
    high, curvature = np.zeros((2, len(rows), len(segments), 1 + later))
    for source, (segment, square) in enumerate(zip(segments, squares, strict=True)):
        high[:steps, source], high[steps:, source] = segment.high[:, None], segment.beyond_the_end
        curvature[:steps, source] = square[:, None]
        if later and segment.is_need and held[node := network.arcs[segment.arc].tail]:
            rate, recent = high[:, source, 0] / days, np.maximum(rows[:, None] - np.arange(held[node] + 1), 0)
            largest = recent[rows, rate[recent].argmax(axis=1)]
            high[:, source, 1] = rate[largest] * np.maximum(days, days[np.maximum(rows - delays[node], 0)])
            curvature[:, source, 1] = curvature[largest, source, 0]
    return high, curvature


def _early_arrivals(network: Network) -> tuple[Ints, Ints]:
    """By node, and last for the outside: the most arcs on one way to it that bring water early, and their delay."""
    counts, delays = np.zeros((2, len(network.nodes) + 1), np.int64)
    inner = [arc for arc in network.arcs if arc.head != OUTSIDE]
    early = [delay_of(arc) if arc.travel and arc.travel.share_after(delay_of(arc) - 1).any() else 0 for arc in inner]
    for _ in network.nodes if any(early) else ():
        before = counts.sum() + delays.sum()
        for arc, delay in zip(inner, early, strict=True):
            counts[arc.head] = min(max(counts[arc.head], counts[arc.tail] + (delay > 0)), np.count_nonzero(early))
            delays[arc.head] = max(delays[arc.head], delays[arc.tail], delay)
        if counts.sum() + delays.sum() == before:
            break
    return counts, delays
