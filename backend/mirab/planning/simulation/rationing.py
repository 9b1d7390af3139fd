"""Cutting supplies at one common price, which leaves each with the same marginal loss."""

import numpy as np

from mirab.kernels import inlined, inner
from mirab.planning.simulation.layout import CONTROLS_PER_NODE, System
from mirab.planning.simulation.river import send, way_down


@inlined
def wanted_supply(system: System, month: int, demand: int, price: float) -> float:
    """A demand's supply at a price, before it is held between nothing and the whole demand."""
    need = system.needs[month, demand]
    own_cut = system.controls[month, CONTROLS_PER_NODE * len(system.nodes) + demand]
    return float(need["demand"] - price * need["give"] - own_cut)


@inlined
def return_credit(system: System, demand: int) -> float:
    """What the return flow of one MCM supplied is worth where it arrives."""
    use = system.uses[demand]
    return float(use["return_fraction"] * system.nodes[use["return_to"]]["bid"]) if use["return_to"] >= 0 else 0.0


@inner
def ration(system: System, month: int, at: int, first: int, last: int, volume: float, limit: float) -> bool:
    """Save `volume` at node `at` among its users `first` to `last`, raising the price to `limit` at most.

    True if that took a return flow from another reach, so that the month has to be worked out again.
    """
    for index in range(first, last):
        _describe(system, month, at, index)
    price = min(_clearing_price(system, first, last, volume), limit)
    again = False
    for index in range(first, last):
        user = system.users[index]
        if user["most"] <= 0.0 or price <= user["start"]:
            continue
        cut = min((price - user["start"]) * user["rate"], user["most"])
        use = system.uses[user["demand"]]
        if not user["returns_aside"]:
            _forgo(system, month, at, user["demand"], cut)
        elif cut > 0.01 * system.policy[0]["rounding"]:
            use["cap"] = use["supply"] - cut
            again = True
    return again


@inner
def _describe(system: System, month: int, at: int, index: int) -> None:
    """From which price on a user is cut, how fast, and by how much at most."""
    user = system.users[index]
    demand = user["demand"]
    use = system.uses[demand]
    user["most"] = use["supply"] if user["saving"] > 0.0 else 0.0
    if user["most"] > 0.0 and use["source"] != at:
        debt, room = way_down(system, month, use["source"], at)
        user["most"] = 0.0 if debt > 0.0 else min(user["most"], room)
    if user["most"] > 0.0:
        credit = 0.0 if user["returns_inside"] else return_credit(system, demand)
        user["rate"] = user["saving"] * system.needs[month, demand]["give"]
        user["start"] = (wanted_supply(system, month, demand, -credit) - use["supply"]) / user["rate"]


@inner
def _clearing_price(system: System, first: int, last: int, volume: float) -> float:
    """The saving is piecewise linear in the price, so walk from one bend to the next."""
    price = -np.inf
    while True:
        slope, bend = 0.0, np.inf
        for index in range(first, last):
            user = system.users[index]
            if user["most"] > 0.0:
                end = user["start"] + user["most"] / user["rate"]
                if price < user["start"]:
                    bend = min(bend, user["start"])
                elif price < end:
                    bend = min(bend, end)
                    slope += user["saving"] * user["rate"]
        if bend == np.inf:
            return bend
        if slope > 0.0:
            if slope * (bend - price) >= volume:
                return price + volume / slope
            volume -= slope * (bend - price)
        price = bend


@inner
def _forgo(system: System, month: int, at: int, demand: int, cut: float) -> None:
    use = system.uses[demand]
    use["supply"] -= cut
    system.nodes[use["source"]]["drawn"] -= cut
    returned = cut * use["return_fraction"]
    if use["return_to"] > at:
        system.nodes[use["return_to"]]["arriving"] -= returned
    if use["source"] != at:
        send(system, month, use["source"], at, cut, use["return_to"], returned)
