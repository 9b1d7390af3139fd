"""One step of the water model, node by node down the river.

Each demand takes what the rule lets it. A node that is short calls on the nearest reservoirs above it, down to their
reserves. Then it rations the demands at and above it, and only then draws on the reserves.

It is compiled both for one scenario and for many: see `mirab.jit.lanes`.
"""

import numpy as np

from mirab.jit.kernels import inlined, inner
from mirab.jit.lanes import Real, Truth, no, some, where
from mirab.simulation.evaporation import end_storage, water_to_end_at
from mirab.simulation.tree.layout import System
from mirab.simulation.tree.rationing import ration, wanted_supply
from mirab.simulation.tree.river import call_on, deliverable, nearest_water


@inlined
def run_step(system: System, step: int) -> Real:
    """Move each node's `storage` on by a step. Returns the volume by which limits are missed."""
    _set_levels(system, step)
    for demand in range(len(system.uses)):
        system.uses[demand]["cap"], system.uses[demand]["granted"] = np.inf, 0.0
    attempts, may_offer = 4.0 * len(system.nodes) + 8.0, system.policy[0]["hedges"] != 0
    while True:
        again = _route(system, step)
        if not some(again):
            if not (may_offer and _offer_what_is_unused(system, step)):
                return _close(system, step)
            attempts, may_offer = 4.0 * len(system.nodes) + 8.0, False
        attempts -= where(again, 1.0, 0.0)
        # Return flows chase each other. A cap of zero cannot be lowered, so this ends it.
        for index in range(len(system.users)):
            use = system.uses[system.users[index]["demand"]]
            if system.users[index]["returns_aside"]:
                use["cap"] = where(attempts > 0.0, use["cap"], 0.0)


@inner
def _offer_what_is_unused(system: System, step: int) -> bool:
    """Where a rule hedges while water leaves unused, the step is routed again with no hedging and the storages held."""
    hedges, wastes, rounding = False, False, system.policy[0]["rounding"]
    for demand in range(len(system.uses)):
        hedges |= system.uses[demand]["withheld"] > 0.0
        wastes |= system.uses[demand]["return_fraction"] == 1.0
    for at in range(len(system.nodes)):
        if system.nodes[at]["to"] < 0:
            wastes |= system.nodes[at]["flow"] > system.cells[step, at]["min_flow"] + rounding
    is_due = hedges & wastes
    if not some(is_due):
        return False
    for demand in range(len(system.uses)):
        use = system.uses[demand]
        use["cap"], use["granted"] = np.inf, where(is_due, use["supply"], 0.0)
        use["withheld"] = where(is_due, 0.0, use["withheld"])
    for at in range(len(system.nodes)):
        node = system.nodes[at]
        if node["is_reservoir"]:
            is_open = is_due & (node["kept"] >= node["at_floor"] - rounding)
            node["held"], node["at_reserve"] = where(is_due, 1.0, 0.0), where(is_due, node["kept"], node["at_reserve"])
            node["at_floor"] = where(is_open, node["kept"], node["at_floor"])
            node["at_top"] = where(is_open, node["kept"], node["at_top"])
    return True


@inlined
def _set_levels(system: System, step: int) -> None:
    for at in range(len(system.nodes)):
        node, cell = system.nodes[at], system.cells[step, at]
        if not node["is_reservoir"]:
            continue
        floor, ceiling = cell["floor"], cell["ceiling"]
        top = min(max(ceiling - node["headroom"], floor), ceiling)
        reserve = min(max(floor + node["buffer"], floor), top)
        node["held"] = 0.0
        piece, depth, start = node["first_piece"], cell["depth"], node["storage"]
        at_floor = water_to_end_at(system.pieces, piece, depth, start, floor)
        node["at_floor"] = at_floor
        node["at_reserve"] = (
            water_to_end_at(system.pieces, piece, depth, start, reserve) if reserve > floor else at_floor
        )
        node["at_top"] = water_to_end_at(system.pieces, piece, depth, start, top)


@inlined
def _route(system: System, step: int) -> Truth:
    """True if the step has to be routed again, with a lower cap on some supply."""
    for at in range(len(system.nodes)):
        system.nodes[at]["arriving"], system.nodes[at]["drawn"] = system.inflow[step, at], 0.0
    for demand in range(len(system.uses)):
        use = system.uses[demand]
        use["supply"] = max(min(wanted_supply(system, step, demand), use["cap"]), 0.0)
        system.nodes[use["source"]]["drawn"] += use["supply"]
        if use["return_to"] >= 0:
            system.nodes[use["return_to"]]["arriving"] += use["supply"] * use["return_fraction"]
    for at in range(len(system.nodes)):
        node = system.nodes[at]
        again = _meet_needs(system, step, at)
        if some(again):
            return again
        _let_out(system, step, at)
        if node["to"] >= 0:
            system.nodes[node["to"]]["arriving"] += node["flow"]
    return False


@inlined
def _meet_needs(system: System, step: int, at: int) -> Truth:
    node, cell = system.nodes[at], system.cells[step, at]
    if cell["max_release"] < np.inf:
        _hold_supplies_to(system, step, at, cell["max_release"] - (0.0 if node["spills"] else cell["min_flow"]))
    water = node["storage"] + node["arriving"] - node["at_reserve"]
    is_short = water < max(cell["min_release"], cell["min_flow"] + node["drawn"])
    if not some(is_short):
        return False
    if node["is_reservoir"]:
        is_short &= _worth_refilling(system, step, at) | (node["held"] > 0.0)
    if cell["min_release"] > 0.0:
        again = _cover(system, step, at, is_short, cell["min_release"], False)
        if some(again):
            return again
    return _cover(system, step, at, is_short, cell["min_flow"], True)


@inner
def _worth_refilling(system: System, step: int, at: int) -> Truth:
    """Whether calling for water would let a reservoir release some, and not merely make up its losses."""
    node, cell = system.nodes[at], system.cells[step, at]
    debt = node["at_floor"] - node["storage"] - node["arriving"]
    solvent = debt <= 0.0
    if not some(no(solvent)):
        return solvent
    for index in range(node["first_feeder"], node["end_feeder"]):
        debt -= max(deliverable(system, step, system.feeders[index]["reservoir"], at, True), 0.0)
    required = cell["min_flow"] + cell["min_release"]
    if required > 0.0:
        for index in range(node["end_own_user"], node["end_user"]):
            debt -= system.users[index]["saving"] * system.uses[system.users[index]["demand"]]["supply"]
    return solvent | ((debt < 0.0) & (required + node["drawn"] > 0.0))


@inner
def _cover(system: System, step: int, at: int, going: Truth, required: float, with_own: bool) -> Truth:
    """Get a node `required` above its reserve; `with_own`, its own supplies too, though they may be cut."""
    node, rounding = system.nodes[at], system.policy[0]["rounding"]
    first_user = node["first_user"] if with_own else node["end_own_user"]
    has_rationed, into_reserve, reserve = False, False, node["at_reserve"]
    if with_own and system.cells[step, at]["min_release"] > 0.0:
        # The least release leaves anyway, so cutting the supplies that it carries would save nothing.
        kept = node["storage"] + node["arriving"] - system.cells[step, at]["min_release"]
        reserve = min(reserve, max(kept, node["at_floor"]))
    for _ in range(3 * (node["end_feeder"] - node["first_feeder"]) + 4):
        level = where(into_reserve, node["at_floor"], reserve)
        short = required + where(with_own, node["drawn"], 0.0) + level - node["storage"] - node["arriving"]
        going &= short > 0.1 * rounding
        if not some(going):
            break
        tier = nearest_water(system, step, at, into_reserve)
        calls = going & (tier < np.inf)
        rations = going & no(calls | has_rationed)
        if some(rations):
            again = ration(system, step, at, first_user, node["end_user"], where(rations, short, 0.0))
            if some(again):
                return again
            has_rationed |= rations
        if some(calls):
            call_on(system, step, at, short, where(calls, tier, np.inf))
        finds_none = going & no(rations | calls)
        going &= no(finds_none & into_reserve)
        into_reserve |= finds_none
    return False


@inlined
def _let_out(system: System, step: int, at: int) -> None:
    node, cell = system.nodes[at], system.cells[step, at]
    outflow = max(node["arriving"], 0.0)
    if node["is_reservoir"]:
        outlet = np.inf if node["spills"] else cell["max_release"]
        needed = max(cell["min_release"], cell["min_flow"] + node["drawn"])
        wanted = max(needed, min(node["asked"], cell["max_release"]))
        water = node["storage"] + node["arriving"]
        outflow = max(
            min(needed, water - node["at_floor"]), min(wanted, water - max(node["at_reserve"], node["at_floor"]))
        )
        outflow = max(min(max(outflow, water - node["at_top"]), outlet), 0.0)
    node["outflow"], node["kept"] = outflow, node["storage"] + node["arriving"] - outflow
    if some(node["drawn"] > outflow - cell["min_flow"]):
        _hold_supplies_to(system, step, at, outflow - cell["min_flow"])
    node["flow"] = outflow - node["drawn"]


@inner
def _hold_supplies_to(system: System, step: int, at: int, most: Real) -> None:
    node = system.nodes[at]
    excess = node["drawn"] - max(most, 0.0)
    too_much = excess > 0.1 * system.policy[0]["rounding"]
    if some(too_much):
        ration(system, step, at, node["first_user"], node["end_own_user"], where(too_much, excess, 0.0))


@inlined
def _close(system: System, step: int) -> Real:
    missed, allowed = 0.0, 10 * system.policy[0]["rounding"]
    for at in range(len(system.nodes)):
        node, cell = system.nodes[at], system.cells[step, at]
        beyond = max(cell["min_flow"] - node["flow"] - allowed, 0.0)
        end = node["kept"]
        if node["is_reservoir"]:
            end = end_storage(system.pieces, node["first_piece"], cell["depth"], node["storage"], end)
            beyond += max(cell["min_release"] - node["outflow"] - allowed, 0.0)
            node["start"], node["storage"] = node["storage"], max(end, 0.0)
        missed += beyond + (max(cell["floor"] - end - allowed, 0.0) + max(end - cell["ceiling"] - allowed, 0.0))
    return missed
