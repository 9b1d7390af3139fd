"""Sending more water down reaches whose month is already worked out."""

import numpy as np

from mirab.kernels import inlined, inner
from mirab.planning.simulation.layout import CONTROLS_PER_NODE, SHARE, System


@inlined
def way_down(system: System, month: int, start: int, end: int) -> tuple[float, float]:
    """Between two nodes: what lakes under their floor would keep, and the most that the outlets pass."""
    debt, room = 0.0, np.inf
    if system.policy[0]["has_obstacles"]:
        at = system.nodes[start]["to"]
        while at != end:
            node = system.nodes[at]
            debt += max(node["at_floor"] - node["kept"] - system.policy[0]["rounding"], 0.0)
            if not node["spills"]:
                room = min(room, system.cells[month, at]["max_release"] - node["outflow"])
            at = node["to"]
    return debt, room


@inner
def send(system: System, month: int, start: int, end: int, volume: float, returns_to: int, returned: float) -> None:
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
        if system.policy[0]["has_obstacles"] and node["is_lake"]:
            passed = max(volume - max(node["at_floor"] - node["kept"], 0.0), 0.0)
            if not node["spills"]:
                passed = min(passed, system.cells[month, at]["max_release"] - node["outflow"])
            node["kept"] += volume - passed
            volume = passed
        node["outflow"] += volume
        node["flow"] += volume
        at = node["to"]


@inlined
def deliverable(system: System, month: int, lake: int, end: int, into_reserve: bool) -> float:
    """The most that a lake could still get to the node `end`."""
    node = system.nodes[lake]
    spare = node["kept"] - (node["at_floor"] if into_reserve else node["at_reserve"])
    debt, room = way_down(system, month, lake, end)
    if not node["spills"]:
        spare = min(spare, system.cells[month, lake]["max_release"] - node["outflow"])
    return float(min(spare - debt, room))


@inner
def cheapest_water(system: System, month: int, end: int, into_reserve: bool) -> tuple[float, int]:
    """The price and tier of the lakes to call on next: the cheapest, and among those the lowest."""
    price, tier = np.inf, 0
    for index in range(system.nodes[end]["first_feeder"], system.nodes[end]["end_feeder"]):
        feeder = system.feeders[index]
        feeder["spare"] = deliverable(system, month, feeder["lake"], end, into_reserve)
        asked = system.nodes[feeder["lake"]]["price"]
        if feeder["spare"] > system.policy[0]["rounding"] and (
            asked < price or (asked == price and feeder["tier"] < tier)
        ):
            price, tier = asked, feeder["tier"]
    return price, tier


@inner
def call_on(system: System, month: int, end: int, volume: float, price: float, tier: int) -> None:
    """Share a call among the lakes that `cheapest_water` has just found."""
    first, last = system.nodes[end]["first_feeder"], system.nodes[end]["end_feeder"]
    total = 0.0
    for index in range(first, last):
        total += _share(system, month, index, price, tier)
    for index in range(first, last):
        share = _share(system, month, index, price, tier)
        if share > 0.0:
            lake = system.feeders[index]["lake"]
            debt, room = way_down(system, month, lake, end)
            given = min(volume * share / total, system.feeders[index]["spare"], room) + debt
            system.nodes[lake]["kept"] -= given
            system.nodes[lake]["outflow"] += given
            send(system, month, lake, end, given, -1, 0.0)


@inlined
def _share(system: System, month: int, index: int, price: float, tier: int) -> float:
    feeder = system.feeders[index]
    lake = system.nodes[feeder["lake"]]
    if feeder["spare"] <= system.policy[0]["rounding"] or lake["price"] != price or feeder["tier"] != tier:
        return 0.0
    eagerness = 1.0 + system.controls[month, CONTROLS_PER_NODE * feeder["lake"] + SHARE]
    return float(lake["share"] * eagerness * eagerness)


@inlined
def take_offers(system: System, month: int, end: int) -> None:
    """Fill the room in a lake with the water that lakes above it offer."""
    node = system.nodes[end]
    for index in range(node["first_feeder"], node["end_feeder"]):
        lake = system.feeders[index]["lake"]
        giver = system.nodes[lake]
        if giver["offered"] > 0.0:
            given = min(giver["offered"], node["at_top"] - node["kept"], deliverable(system, month, lake, end, False))
            if given > 0.0:
                giver["offered"] -= given
                giver["kept"] -= given
                giver["outflow"] += given
                send(system, month, lake, end, given, -1, 0.0)
                node["kept"] += given
