"""Cutting supplies at one common price, which leaves each with the same marginal loss."""

import numpy as np

from mirab.jit.kernels import inlined, inner
from mirab.jit.lanes import Real, Truth, no, some, where
from mirab.simulation.tree.layout import System
from mirab.simulation.tree.river import send, way_down


@inlined
def wanted_supply(system: System, step: int, demand: int) -> Real:
    """What the rule lets a demand ask for."""
    return system.demand[step, demand] - system.uses[demand]["withheld"]


@inner
def ration(system: System, step: int, at: int, first: int, last: int, volume: Real) -> Truth:
    """Save `volume`, if any, at node `at` among its users `first` to `last`.

    True if that took a return flow from another reach, so that the step has to be worked out again.
    """
    for index in range(first, last):
        _describe(system, step, at, index)
    price = where(volume > 0.0, _clearing_price(system, first, last, volume), -np.inf)
    again = False
    for index in range(first, last):
        user = system.users[index]
        is_cut = (user["most"] > 0.0) & (price > user["start"])
        if not some(is_cut):
            continue
        cut = where(is_cut, min((price - user["start"]) * user["rate"], user["most"]), 0.0)
        use = system.uses[user["demand"]]
        if user["returns_aside"]:
            is_capped = cut > 0.01 * system.policy[0]["rounding"]
            use["cap"] = where(is_capped, use["supply"] - cut, use["cap"])
            again |= is_capped
        else:
            _forgo(system, step, at, user["demand"], cut)
    return again


@inlined
def _describe(system: System, step: int, at: int, index: int) -> None:
    """Between which prices a user is cut, how fast, and by how much at most."""
    user = system.users[index]
    demand = user["demand"]
    use = system.uses[demand]
    user["most"] = use["supply"] - use["granted"] if user["saving"] > 0.0 else 0.0
    if some(user["most"] > 0.0):
        if use["source"] != at:
            debt, room = way_down(system, step, use["source"], at)
            user["most"] = where(debt > 0.0, 0.0, min(user["most"], room))
        user["rate"] = user["saving"] * system.give[step, demand]
        per_unit = 1.0 / user["rate"]
        user["start"] = (wanted_supply(system, step, demand) - use["supply"]) * per_unit
        user["end"] = user["start"] + user["most"] * per_unit


@inlined
def _clearing_price(system: System, first: int, last: int, volume: Real) -> Real:
    """The saving is piecewise linear in the price, so walk from one bend to the next."""
    price, found, going = np.inf, np.inf, volume > 0.0
    for index in range(first, last):
        user = system.users[index]
        price = where(user["most"] > 0.0, min(price, user["start"]), price)
    while some(going):
        slope, bend = 0.0, np.inf
        for index in range(first, last):
            user = system.users[index]
            ahead, waits = (user["most"] > 0.0) & (price < user["end"]), price < user["start"]
            bend = where(ahead, min(bend, where(waits, user["start"], user["end"])), bend)
            slope += where(ahead & no(waits), user["saving"] * user["rate"], 0.0)
        saved = where(slope > 0.0, slope * (bend - price), 0.0)
        clears = going & (saved >= volume)
        if some(clears):
            found = where(clears, price + volume / slope, found)
        going &= (bend < np.inf) & no(clears)
        price, volume = bend, volume - saved
    return found


@inlined
def _forgo(system: System, step: int, at: int, demand: int, cut: Real) -> None:
    use = system.uses[demand]
    use["supply"] -= cut
    system.nodes[use["source"]]["drawn"] -= cut
    returned = cut * use["return_fraction"]
    if use["return_to"] > at:
        system.nodes[use["return_to"]]["arriving"] -= returned
    if use["source"] != at:
        send(system, step, use["source"], at, cut, use["return_to"], returned)
