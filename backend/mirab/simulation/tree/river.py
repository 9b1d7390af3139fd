"""Sending more water down reaches whose step is already worked out."""

import numpy as np

from mirab.jit.kernels import inlined, inner
from mirab.jit.lanes import Real, Truth, some, where
from mirab.simulation.tree.layout import System


@inlined
def way_down(system: System, step: int, start: int, end: int) -> tuple[Real, Real]:
    """Between two nodes: what reservoirs under their floor would keep, and the most that the outlets pass."""
    debt, room = 0.0, np.inf
    at = system.nodes[start]["to"]
    while at != end:
        node = system.nodes[at]
        if node["is_reservoir"]:
            debt += max(node["at_floor"] - node["kept"] - system.policy[0]["rounding"], 0.0)
        if not node["spills"]:
            room = min(room, system.cells[step, at]["max_release"] - node["outflow"])
        at = node["to"]
    return debt, room


@inner
def send(system: System, step: int, start: int, end: int, volume: Real, returns_to: int, returned: Real) -> None:
    """Add `volume` to the flow from `start` to `end`, less `returned` from the node `returns_to` on."""
    system.nodes[start]["flow"] += volume
    at = system.nodes[start]["to"]
    while True:
        node = system.nodes[at]
        if at == returns_to:
            volume -= returned
        node["arriving"] += volume
        if at == end:
            return
        if node["is_reservoir"]:
            passed = volume - max(node["at_floor"] - node["kept"], 0.0)
            if not node["spills"]:
                passed = min(passed, system.cells[step, at]["max_release"] - node["outflow"])
            passed = max(passed, 0.0)
            node["kept"] += volume - passed
            volume = passed
        node["outflow"] += volume
        node["flow"] += volume
        at = node["to"]


@inlined
def deliverable(system: System, step: int, reservoir: int, end: int, into_reserve: Truth) -> Real:
    """The most that a reservoir could still get to the node `end`."""
    node = system.nodes[reservoir]
    spare = node["kept"] - where(into_reserve, node["at_floor"], node["at_reserve"])
    debt, room = way_down(system, step, reservoir, end)
    if not node["spills"]:
        spare = min(spare, system.cells[step, reservoir]["max_release"] - node["outflow"])
    return min(spare - debt, room)


@inner
def nearest_water(system: System, step: int, end: int, into_reserve: Truth) -> Real:
    """The tier of the reservoirs to call on next: the lowest with water to spare. It is infinite if there are none."""
    tier = np.inf
    for index in range(system.nodes[end]["first_feeder"], system.nodes[end]["end_feeder"]):
        feeder = system.feeders[index]
        feeder["spare"] = deliverable(system, step, feeder["reservoir"], end, into_reserve)
        tier = where(feeder["spare"] > system.policy[0]["rounding"], min(tier, feeder["tier"]), tier)
    return tier


@inner
def call_on(system: System, step: int, end: int, volume: Real, tier: Real) -> None:
    """Share a call among the reservoirs that `nearest_water` has just found."""
    first, last = system.nodes[end]["first_feeder"], system.nodes[end]["end_feeder"]
    total = 0.0
    for index in range(first, last):
        total += _share(system, index, tier)
    for index in range(first, last):
        share = _share(system, index, tier)
        if some(share > 0.0):
            reservoir = system.feeders[index]["reservoir"]
            debt, room = way_down(system, step, reservoir, end)
            given = min(volume * share / total, min(system.feeders[index]["spare"], room)) + debt
            _hand_down(system, step, reservoir, end, where(share > 0.0, given, 0.0))


@inlined
def _hand_down(system: System, step: int, reservoir: int, end: int, volume: Real) -> None:
    system.nodes[reservoir]["kept"] -= volume
    system.nodes[reservoir]["outflow"] += volume
    send(system, step, reservoir, end, volume, -1, 0.0 * volume)


@inlined
def _share(system: System, index: int, tier: Real) -> Real:
    feeder = system.feeders[index]
    answers = (feeder["spare"] > system.policy[0]["rounding"]) & (feeder["tier"] == tier)
    return where(answers, system.nodes[feeder["reservoir"]]["share"], 0.0)
