"""One month of the water model, node by node down the river.

Each lake puts a price on its water, never lower than the next lake's. Demands buy at the price of the lake
they would otherwise fill. A node that is short calls on the cheapest lake above it, and rations the demands
above it as the price rises. At a price of zero everywhere, this meets demand while water lasts.
"""

import numpy as np

from mirab.kernels import inner
from mirab.planning.simulation.evaporation import curve_at, end_storage, water_to_end_at
from mirab.planning.simulation.layout import CONTROLS_PER_NODE, HEADROOM, PRICE, RELEASE, RESERVE, YIELD, System
from mirab.planning.simulation.rationing import ration, return_credit, wanted_supply
from mirab.planning.simulation.river import call_on, cheapest_water, deliverable, take_offers


@inner
def run_month(system: System, month: int, close_cycle: bool) -> tuple[float, float]:
    """Move each node's `storage` on by a month. Returns the cost, and the volume by which limits are missed.

    With `close_cycle`, cyclic lakes aim to end at their first storage.
    """
    _set_levels(system, month, close_cycle)
    for use in system.uses:
        use["cap"] = np.inf
    attempts = 4 * len(system.nodes) + 8
    while _route(system, month):
        attempts -= 1
        if attempts == 0:
            # Return flows chase each other. A cap of zero cannot be lowered, so this ends it.
            for user in system.users:
                if user["returns_aside"]:
                    system.uses[user["demand"]]["cap"] = 0.0
    missed = _close(system, month)
    return month_cost(system, month), missed


@inner
def _set_levels(system: System, month: int, close_cycle: bool) -> None:
    for at in range(len(system.nodes) - 1, -1, -1):
        node, cell, column = system.nodes[at], system.cells[month, at], CONTROLS_PER_NODE * at
        node["price"], node["bid"] = system.controls[month, column + PRICE], 0.0
        if node["to"] >= 0:
            node["price"] += system.nodes[node["to"]]["price"]
            node["bid"] = system.nodes[node["to"]]["bid"]
        if not node["is_lake"]:
            continue
        node["bid"] = node["price"]
        floor, ceiling = cell["floor"], cell["ceiling"]
        if close_cycle and node["cyclic"]:
            floor = ceiling = node["first_storage"]
        top = min(max(cell["top"] - system.controls[month, column + HEADROOM], floor), ceiling)
        reserve = min(max(cell["reserve"] + system.controls[month, column + RESERVE], floor), top)
        node["floor"], node["ceiling"] = floor, ceiling
        piece, depth, start = node["first_piece"], cell["depth"], node["storage"]
        node["at_floor"] = water_to_end_at(system.pieces, piece, depth, start, floor)
        node["at_reserve"] = water_to_end_at(system.pieces, piece, depth, start, reserve)
        node["at_top"] = water_to_end_at(system.pieces, piece, depth, start, top)


@inner
def _route(system: System, month: int) -> bool:
    """True if the month has to be routed again, with a lower cap on some supply."""
    for at in range(len(system.nodes)):
        system.nodes[at]["arriving"], system.nodes[at]["drawn"] = system.cells[month, at]["inflow"], 0.0
    for demand in range(len(system.uses)):
        use = system.uses[demand]
        price = system.nodes[use["source"]]["bid"] - return_credit(system, demand)
        wanted = wanted_supply(system, month, demand, price)
        use["supply"] = max(min(wanted, system.needs[month, demand]["demand"], use["cap"]), 0.0)
        system.nodes[use["source"]]["drawn"] += use["supply"]
        if use["return_to"] >= 0:
            system.nodes[use["return_to"]]["arriving"] += use["supply"] * use["return_fraction"]
    for at in range(len(system.nodes)):
        node = system.nodes[at]
        if _meet_needs(system, month, at):
            return True
        _let_out(system, month, at)
        if node["to"] >= 0:
            system.nodes[node["to"]]["arriving"] += node["flow"]
    return False


@inner
def _meet_needs(system: System, month: int, at: int) -> bool:
    policy, node, cell = system.policy[0], system.nodes[at], system.cells[month, at]
    if cell["max_release"] < np.inf:
        _hold_supplies_to(system, month, at, cell["max_release"] - (0 if node["spills"] else cell["min_flow"]))
    water = node["storage"] + node["arriving"] - node["at_reserve"]
    if water >= max(cell["min_release"], cell["min_flow"] + node["drawn"]):
        return False
    if node["is_lake"] and not policy["refills"] and not _worth_refilling(system, month, at):
        return False
    if policy["by_release"]:
        return _cover(system, month, at, max(cell["min_release"], cell["min_flow"]), False)
    if cell["min_release"] > 0.0 and _cover(system, month, at, cell["min_release"], False):
        return True
    return _cover(system, month, at, cell["min_flow"], True)


@inner
def _worth_refilling(system: System, month: int, at: int) -> bool:
    """Whether calling for water would let a lake release some, and not merely make up its losses."""
    node, cell = system.nodes[at], system.cells[month, at]
    debt = node["at_floor"] - node["storage"] - node["arriving"]
    if debt <= 0.0:
        return True
    for index in range(node["first_feeder"], node["end_feeder"]):
        debt -= max(deliverable(system, month, system.feeders[index]["lake"], at, True), 0.0)
    required = cell["min_flow"] + cell["min_release"]
    if required > 0.0:
        for index in range(node["end_own_user"], node["end_user"]):
            debt -= system.users[index]["saving"] * system.uses[system.users[index]["demand"]]["supply"]
    return bool(debt < 0.0 < required + node["drawn"])


@inner
def _cover(system: System, month: int, at: int, required: float, with_own: bool) -> bool:
    """Get a node `required` above its reserve; `with_own`, its own supplies too, though they may be cut."""
    node, rounding = system.nodes[at], system.policy[0]["rounding"]
    first_user = node["first_user"] if with_own else node["end_own_user"]
    rationed_to = node["bid"]
    into_reserve = False
    for _ in range(3 * (node["end_feeder"] - node["first_feeder"]) + 4):
        level = node["at_floor"] if into_reserve else node["at_reserve"]
        short = required + with_own * node["drawn"] + level - node["storage"] - node["arriving"]
        if short <= 0.1 * rounding:
            break
        price, tier = cheapest_water(system, month, at, into_reserve)
        if price > rationed_to:
            if ration(system, month, at, first_user, node["end_user"], short, price):
                return True
            rationed_to = price
        elif price < np.inf:
            call_on(system, month, at, short, price, tier)
        elif into_reserve:
            break
        else:
            into_reserve = True
    return False


@inner
def _let_out(system: System, month: int, at: int) -> None:
    policy, node, cell = system.policy[0], system.nodes[at], system.cells[month, at]
    outflow = max(node["arriving"], 0.0)
    if node["is_lake"]:
        outlet = np.inf if node["spills"] else cell["max_release"]
        extra = system.controls[month, CONTROLS_PER_NODE * at + RELEASE]
        if policy["by_release"]:
            needed, wanted = max(cell["min_release"], cell["min_flow"]), min(cell["target"] + extra, outlet)
            if policy["calls_upstream"]:
                _call_for(system, month, at, wanted + node["at_reserve"] - node["storage"])
        else:
            needed = max(cell["min_release"], cell["min_flow"] + node["drawn"])
            wanted = max(needed, min(cell["release"], cell["max_release"]))
            node["offered"] = extra
        water = node["storage"] + node["arriving"]
        outflow = max(min(needed, water - node["at_floor"]), min(wanted, water - node["at_reserve"]))
        outflow = max(min(max(outflow, water - node["at_top"]), outlet), 0.0)
    node["outflow"], node["kept"] = outflow, node["storage"] + node["arriving"] - outflow
    if node["drawn"] > outflow - cell["min_flow"]:
        _hold_supplies_to(system, month, at, outflow - cell["min_flow"])
    node["flow"] = outflow - node["drawn"]
    if node["is_lake"] and not policy["by_release"]:
        node["offered"] += max(
            node["kept"] - node["at_top"] + system.controls[month, CONTROLS_PER_NODE * at + YIELD], 0.0
        )
        take_offers(system, month, at)


@inner
def _call_for(system: System, month: int, at: int, arriving: float) -> None:
    node = system.nodes[at]
    for _ in range(node["first_feeder"], node["end_feeder"]):
        price, tier = cheapest_water(system, month, at, False)
        if price == np.inf or node["arriving"] >= arriving - system.policy[0]["rounding"]:
            return
        call_on(system, month, at, arriving - node["arriving"], price, tier)


@inner
def _hold_supplies_to(system: System, month: int, at: int, most: float) -> None:
    node = system.nodes[at]
    excess = node["drawn"] - max(most, 0.0)
    if excess > 0.1 * system.policy[0]["rounding"]:
        ration(system, month, at, node["first_user"], node["end_own_user"], excess, np.inf)


@inner
def month_cost(system: System, month: int) -> float:
    cost = 0.0
    for demand in range(len(system.uses)):
        use = system.uses[demand]
        cost += use["deficit_weight"] * (system.needs[month, demand]["demand"] - use["supply"]) ** 2
    policy = system.policy[0]
    if policy["costs_releases"]:
        for at in range(len(system.nodes)):
            node, cell = system.nodes[at], system.cells[month, at]
            release = min(node["outflow"], cell["max_release"])
            if cell["load_rate"] > 0.0:
                head = curve_at(system.pieces, node["first_head"], 0.5 * (node["start"] + node["storage"]))
                cost += 1.0 - min(max(cell["load_rate"] * release * head, 0.0), 1.0)
            may_spill = policy["by_release"] or node["storage"] >= cell["ceiling"] - policy["rounding"]
            if node["spills"] and may_spill and cell["benefit"] <= 0.0:
                best = cell["target"] if node["deviation_weight"] > 0.0 else 0.0
                release = min(max(best, node["drawn"], cell["min_release"]), release)
            cost += node["deviation_weight"] * (release - cell["target"]) ** 2 - cell["benefit"] * release
    return cost


@inner
def _close(system: System, month: int) -> float:
    missed, allowed = 0.0, 10 * system.policy[0]["rounding"]
    for at in range(len(system.nodes)):
        node, cell = system.nodes[at], system.cells[month, at]
        missed += max(cell["min_flow"] - node["flow"] - allowed, 0.0)
        end = node["kept"]
        if node["is_lake"]:
            end = end_storage(system.pieces, node["first_piece"], cell["depth"], node["storage"], end)
            missed += max(cell["min_release"] - node["outflow"] - allowed, 0.0)
            node["start"], node["storage"] = node["storage"], max(end, 0.0)
        missed += max(node["floor"] - end - allowed, 0.0) + max(end - node["ceiling"] - allowed, 0.0)
    return missed
