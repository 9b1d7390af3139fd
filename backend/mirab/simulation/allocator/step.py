"""One step: its program is solved again until what is not linear agrees with the flows.

That is: nothing leaves a node that losses have taken below its floor, an outlet passes what its rating allows at the
mean storage, and a spillway that needs a full storage flows only from one.
"""

from mirab.jit.kernels import inlined, inner
from mirab.simulation.allocator.arrays import (
    ASKING,
    BARRED,
    BARRED_FOR_GOOD,
    DEMAND,
    FREE,
    FULL,
    OPEN,
    SHUT,
    STORED,
    TRYING,
    Operation,
    Record,
    Window,
)
from mirab.simulation.allocator.bounds import begin_step, set_bounds, whole_demand
from mirab.simulation.allocator.drawdown import aim_storages
from mirab.simulation.allocator.sharing import share
from mirab.simulation.allocator.simplex import optimise
from mirab.simulation.evaporation import curve_at, end_storage

# After so many solves a rating's cap only falls, and after twice as many it is that of an empty storage.
_PATIENCE = 40


@inner
def allocate(operation: Operation, window: Window, record: Record, step: int) -> None:
    """Leaves the flows in the window's columns."""
    largest, solves = begin_step(operation, window, record, step), 0
    while True:
        set_bounds(operation, window, step, largest)
        _solve(window, True)
        solves += 1
        # Gates come last, since one that has opened counts on the water that covered its losses.
        if not (_move_caps(window, step, solves) or _move_spillways(window) or _move_gates(window)):
            break
    hedges = False
    for cut in operation.cuts:
        hedges |= cut > 0.0
    if hedges:
        _offer_what_is_unused(operation, window, step, largest)


@inner
def _solve(window: Window, with_storages: bool) -> None:
    program, members = window.program, window.members
    for index in range(len(program.columns) - 1):
        column = program.columns[index]
        column["lower"], column["upper"] = column["low"], column["high"]
    optimise(program)
    for group in window.groups:
        if group["stores"]:
            is_due = with_storages and aim_storages(window)
        else:
            movable, is_due = 0, False
            for turn in range(group["first"], group["end"]):
                column = program.columns[members[turn]]
                movable, is_due = movable + (column["lower"] < column["upper"]), is_due or column["x"] < column["aim"]
            is_due &= movable > 1
        if is_due and share(program, group["level"], members, group["first"], group["end"]):
            optimise(program)


@inlined
def kept_above_floor(window: Window, index: int) -> float:
    """Before evaporation. It is negative by what a site lacks."""
    site, columns = window.sites[index], window.program.columns
    zones = columns[site["reserve"]]["x"] + columns[site["main"]]["x"] + columns[site["above"]]["x"]
    others = columns[site["fill"]]["x"] + columns[site["surplus"]]["x"]
    return float(zones + others - columns[site["needed"]]["x"] - columns[site["spare"]]["x"])


@inlined
def last_storage(window: Window, step: int, index: int) -> float:
    site = window.sites[index]
    depth, kept = window.site_data[step, site["source"]]["depth"], site["at_floor"] + kept_above_floor(window, index)
    return float(max(end_storage(window.pieces, site["piece"], depth, site["start"], kept), 0.0))


@inner
def carried(window: Window, at: int, leaving: bool) -> float:
    """What the present step's arcs take from a node, or bring to it."""
    program, total = window.program, 0.0
    for entry in range(program.nodes[at]["first_entry"], program.nodes[at]["end_entry"]):
        column = program.columns[program.entries[entry]]
        if program.entries[entry] < window.present and (column["tail"] == at) == leaving:
            total += column["x"]
    return total


@inner
def _move_gates(window: Window) -> bool:
    """A storage below its floor is refilled only if that lets it release. True if the step has to be solved again."""
    sites, again = window.sites, False
    for index in range(len(sites)):
        site = sites[index]
        is_closed = site["gate"] == ASKING or site["gate"] == SHUT
        if is_closed and kept_above_floor(window, index) >= _margin(window, index) * (
            1 if site["gate"] == SHUT else -1
        ):
            site["gate"], again = TRYING if site["gate"] == ASKING and site["stores"] else OPEN, True
    for index in range(0 if again else len(sites)):
        site = sites[index]
        if site["gate"] == TRYING:
            is_idle = max(carried(window, site["node"], True), kept_above_floor(window, index)) <= _margin(
                window, index
            )
        else:
            is_idle = site["gate"] == ASKING and site["stores"] != 0
        if is_idle:
            site["gate"], again = SHUT, again or carried(window, site["node"], False) > 0.0
    return again


@inlined
def _margin(window: Window, index: int) -> float:
    return float(10 * window.program.nodes[window.sites[index]["node"]]["tolerance"])


@inlined
def _rated(window: Window, step: int, index: int, end: float) -> float:
    valve = window.valves[index]
    mean = 0.5 * (window.sites[valve["site"]]["start"] + end)
    return float(window.valve_data[step, valve["source"]]["factor"] * curve_at(window.pieces, valve["piece"], mean))


@inner
def _move_caps(window: Window, step: int, solves: int) -> bool:
    """By the secant method on rating − cap, which falls at least as fast as the cap rises."""
    again = False
    for index in range(len(window.valves)):
        valve = window.valves[index]
        if valve["piece"] < 0 or valve["offset"] > 0:
            continue
        flow, margin, end = 0.0, _margin(window, valve["site"]), last_storage(window, step, valve["site"])
        for at in range(valve["first"], valve["end"]):
            flow += window.program.columns[at]["x"]
        rated = _rated(window, step, index, end)
        is_too_low = flow >= valve["cap"] - margin and valve["cap"] < rated - margin and solves < _PATIENCE
        if flow <= rated + margin and not is_too_low:
            continue
        miss, again = rated - flow, True
        if solves >= _PATIENCE:
            valve["cap"] = rated if solves < 2 * _PATIENCE else _rated(window, step, index, 0.0)
            continue
        if valve["last_cap"] >= 0.0 and abs(flow - valve["last_cap"]) > margin / 10:
            steepness = (valve["last_miss"] - miss) / (flow - valve["last_cap"])
        else:
            steepness = 1.0 + (rated - _rated(window, step, index, end - miss)) / miss
        valve["last_cap"], valve["last_miss"] = flow, miss
        valve["cap"] = max(flow + miss / max(steepness, 1.0), 0.0)
    return again


@inlined
def _has_room(window: Window, index: int) -> bool:
    site = window.sites[index]
    return bool(kept_above_floor(window, index) < site["at_ceiling"] - site["at_floor"] - _margin(window, index))


@inner
def _move_spillways(window: Window) -> bool:
    columns, again = window.program.columns, False
    for spillway in window.spillways:
        site, margin = window.sites[spillway["site"]], _margin(window, spillway["site"])
        if spillway["offset"] > 0:
            continue
        if columns[spillway["column"]]["x"] > margin and _has_room(window, spillway["site"]):
            site["spills"], again = BARRED if site["spills"] == FREE else BARRED_FOR_GOOD, True
        elif columns[spillway["forced"]]["x"] > margin and site["spills"] == BARRED:
            site["spills"], again = FULL, True
    return again


@inner
def _offer_what_is_unused(operation: Operation, window: Window, step: int, largest: float) -> None:
    """Hedging is to keep water in store. So with the storages and the outside sources held, no demand is hedged."""
    columns, outside = window.program.columns, len(window.program.nodes) - 1
    for index in range(len(window.valves)):
        valve = window.valves[index]
        if valve["piece"] >= 0 and valve["offset"] == 0:
            rated = _rated(window, step, index, last_storage(window, step, valve["site"]))
            valve["cap"] = rated + _margin(window, valve["site"])
    for spillway in window.spillways:
        site = window.sites[spillway["site"]]
        if site["spills"] == FREE and _has_room(window, spillway["site"]):
            site["spills"] = BARRED
    set_bounds(operation, window, step, largest)
    for index in range(len(columns) - len(window.program.nodes)):
        column = columns[index]
        if column["kind"] == DEMAND:
            column["aim"] = whole_demand(operation, window, step, index)
            column["high"] = min(column["aim"], largest) * _is_open(window, column["tail"])
            column["low"] = min(max(column["x"], 0.0), column["high"])
        elif column["kind"] == STORED:
            column["low"] = column["high"] = column["x"]
        elif column["tail"] == outside:
            column["high"] = max(column["x"], 0.0)
    _solve(window, False)


@inlined
def _is_open(window: Window, at: int) -> bool:
    for site in window.sites:
        if site["node"] == at:
            return bool(site["gate"] != ASKING and site["gate"] != SHUT)
    return True
