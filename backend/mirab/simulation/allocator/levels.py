"""The order of a step's aims. Each is one level of the costs, and a network has only those that it needs."""

from enum import IntEnum, auto

import numpy as np

from mirab.arrays import Floats
from mirab.network.cost import Square
from mirab.network.objectives import proportional_deficit
from mirab.network.table import OUTSIDE, Network

# Weights that are further apart than this are served one after the other, since one solve cannot tell both.
_WIDEST_WEIGHTS = 1e7


class Aim(IntEnum):
    OVERFLOW = auto()
    """It comes first, so that a spillway does not flow early even to cover a loss."""
    LOSS = auto()
    LEAST = auto()
    ORDER = auto()
    """What the window has decided to send, for the needs of later steps."""
    MIN_FLOW = auto()
    REFILL_FOR_MIN_FLOW = auto()
    FLOOD = auto()
    RESERVE = auto()
    PRIORITY = auto()
    VALUE = auto()
    DEMAND = auto()
    REFILL = auto()
    RELUCTANCE = auto()
    STORAGE = auto()
    SPILL = auto()
    TIE = auto()
    """A different cost for each column, so that there is one answer and the simplex cannot cycle."""


Level = tuple[int, ...]
"""An aim; and for demands their priority, and their rank among the weights."""


def demand_levels(network: Network) -> dict[int, tuple[Level, Square]]:
    """By arc. Within a priority its own cost decides; demands without one lose equal shares, by their weights."""
    needs = [(index, arc, arc.need) for index, arc in enumerate(network.arcs) if arc.need]
    found, heaviest = dict[int, tuple[Level, Square]](), dict[int, tuple[float, int]]()
    for index, arc, need in sorted(needs, key=lambda each: -each[2].weight):
        weight, rank = heaviest.setdefault(need.priority or 0, (need.weight, 0))
        if need.weight * _WIDEST_WEIGHTS < weight:
            weight, rank = heaviest[need.priority or 0] = need.weight, rank + 1
        if need.priority:
            found[index] = (Aim.PRIORITY, need.priority, rank), network.priorities[need.priority].squares[index]
        else:
            found[index] = (Aim.DEMAND, 0, rank), proportional_deficit(arc, need.weight)
    return found


def refill_level(network: Network, node: int) -> Level:
    """At which a storage below its floor may call for water: after the first priority that it serves, or else last."""
    served = [arc for arc in network.arcs if arc.tail != OUTSIDE and network.reaches[node, arc.tail]]
    if network.priorities and any(arc.min_flow.any() for arc in served):
        return (Aim.REFILL_FOR_MIN_FLOW,)
    first = min((arc.need.priority for arc in served if arc.need and arc.need.priority), default=None)
    return (Aim.REFILL,) if first is None else (Aim.PRIORITY, first, len(network.arcs))


def step_values(network: Network) -> dict[int, Floats]:
    """By arc, the objective's prices on supplies and links, scaled to at most 1. A release earns nothing here."""
    prices = {arc: price for arc, price in network.objective.prices.items() if not network.arcs[arc].natural}
    largest = max((np.abs(price).max() for price in prices.values()), default=1.0)
    return {arc: price / largest for arc, price in prices.items()}


def storage_worth(network: Network, *, steep: bool) -> Floats:
    """By node. Water is worth a little more higher up, so the lowest storage is drawn on first.

    A rule's release must outweigh its own storage but none above it, and for that the steps have to be steep.
    """
    worth: Floats = (
        4.0 ** np.maximum(network.height - network.height.max(), -12) if steep else 1 + 1e-5 * network.height
    )
    return worth
