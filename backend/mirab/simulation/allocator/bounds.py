"""The numbers of one step's program: each node's water, and each column's bounds."""

import numpy as np

from mirab.jit.kernels import inlined, inner
from mirab.simulation.allocator.arrays import (
    ASKING,
    BARRED,
    BARRED_FOR_GOOD,
    FREE,
    FULL,
    OPEN,
    SHUT,
    Operation,
    Record,
    Window,
)
from mirab.simulation.evaporation import curve_at, water_to_end_at
from mirab.simulation.policy import RELEASE, RESERVE, SHARE, TOP


@inner
def begin_step(operation: Operation, window: Window, record: Record, step: int) -> float:
    """Returns a flow that no column can exceed."""
    program, places, steps = window.program, len(window.places), len(operation.row)
    nodes = program.nodes
    for at in range(places):
        nodes[at]["water"] = operation.inflow[step, at] + operation.arriving[step, at]
    if window.offsets > 1:
        _foresee(operation, window, step)
    for index in range(len(window.sites)):
        _begin_site(operation, window, record, step, index)
    for valve in window.valves:
        if valve["piece"] >= 0:
            factor = window.valve_data[min(step + valve["offset"], steps), valve["source"]]["factor"]
            valve["cap"] = factor * curve_at(window.pieces, valve["piece"], window.sites[valve["site"]]["start"])
            valve["last_cap"] = -1.0
    if len(window.gain) > 1 or len(window.value) > 1:
        _follow_gains_and_values(window, step, steps)
    total = window.reserve
    for at in range(len(nodes) - 1):
        total += abs(nodes[at]["water"])
    return float(4.0 * total)


@inner
def _foresee(operation: Operation, window: Window, step: int) -> None:
    """Each inflow is taken to stay as it is, or if it is falling, to go on falling at the same rate."""
    nodes, places, days = window.program.nodes, len(window.places), operation.days
    for at in range(places):
        rate, recession = operation.inflow[step, at] / days[step], 1.0
        if step > 0 and 0.0 < rate < operation.inflow[step - 1, at] / days[step - 1]:
            recession = rate * days[step - 1] / operation.inflow[step - 1, at]
        for offset in range(1, window.offsets):
            rate, later = rate * recession, step + offset
            nodes[offset * places + at]["water"] = rate * days[later] + operation.foreseen[later, at]
    for lag in operation.lags:
        nodes[lag["head"]]["water"] += lag["at_once"] * lag["expected"]


@inlined
def _begin_site(operation: Operation, window: Window, record: Record, step: int, index: int) -> None:
    site, steps = window.sites[index], len(operation.row)
    node, at = window.program.nodes[site["node"]], min(step + site["offset"], steps - 1)
    if site["stores"]:
        data, guide = window.site_data[at, site["source"]], operation.guides[operation.row[at], site["place"]]
        start, floor, ceiling = record.storage[step, site["place"]], data["floor"], data["ceiling"]
        top = min(max(guide[TOP], floor), ceiling)
        reserve = min(max(guide[RESERVE], floor), top)
        pieces, piece, depth = window.pieces, site["piece"], data["depth"]
        if site["offset"] == 0:
            site["at_floor"] = water_to_end_at(pieces, piece, depth, start, floor)
            site["at_ceiling"] = water_to_end_at(pieces, piece, depth, start, ceiling)
            site["at_top"] = water_to_end_at(pieces, piece, depth, start, top) if top < ceiling else site["at_ceiling"]
            site["at_reserve"] = (
                water_to_end_at(pieces, piece, depth, start, reserve) if reserve > floor else site["at_floor"]
            )
            node["water"] += start - site["at_floor"]
            window.places[site["place"]]["share"] = guide[SHARE]
        else:
            site["at_floor"], site["at_reserve"], site["at_top"], site["at_ceiling"] = floor, reserve, top, ceiling
            before = window.site_data[min(step + site["offset"] - 1, steps - 1), site["source"]]["floor"]
            node["water"] += before - floor - depth * curve_at(pieces, piece, start)
            if not window.sites[site["source"]]["released"]:
                node["water"] = max(node["water"], 0.0)
        site["start"] = start
    site["gate"], site["spills"], site["debt"] = OPEN, FREE, 0.0
    if node["water"] < -node["tolerance"]:
        site["gate"], site["debt"] = ASKING if site["offset"] == 0 else OPEN, -node["water"]
    elif node["water"] < 0.0:
        node["water"] = 0.0


@inner
def _follow_gains_and_values(window: Window, step: int, steps: int) -> None:
    program = window.program
    for index in range(window.arc_columns):
        column = program.columns[index]
        row = min(step + column["offset"], steps - 1)
        gain = window.gain[min(row, len(window.gain) - 1), column["source"], min(column["offset"], 1)]
        program.state[0]["repriced"] |= gain != column["gain"]
        column["gain"] = gain
        if window.value_level >= 0:
            value = window.value[min(row, len(window.value) - 1), column["source"]]
            program.state[0]["repriced"] |= value != program.costs[index, window.value_level]
            program.costs[index, window.value_level] = value


@inner
def set_bounds(operation: Operation, window: Window, step: int, largest: float) -> None:
    """`low` and `high`, for the present state of the gates, the valves and the spillways."""
    columns, last = window.program.columns, len(window.high) - 1
    for index in range(window.arc_columns):
        column = columns[index]
        high = window.high[min(step + column["offset"], last), column["source"], min(column["offset"], 1)]
        column["low"], column["high"] = 0.0, min(high, largest)
    for index in window.demands:
        column = columns[index]
        row, later = min(step + column["offset"], last), min(column["offset"], 1)
        column["aim"] = whole_demand(operation, window, step, index)
        if column["group"] >= 0:
            column["aim"] -= operation.cuts[column["group"]] * column["aim"]
        column["high"], column["curvature"] = (
            min(column["aim"], largest),
            window.curvature[row, column["source"], later],
        )
    for index in range(len(window.valves)):
        _set_valve(operation, window, step, index)
    for spillway in window.spillways:
        site = window.sites[spillway["site"]]
        if spillway["offset"] > 0:
            is_full = site["start"] >= window.site_data[step, site["source"]]["ceiling"] * (1 - 1e-9)
            columns[spillway["column"]]["high"] *= is_full
        is_barred = spillway["offset"] == 0 and (site["spills"] == BARRED or site["spills"] == BARRED_FOR_GOOD)
        columns[spillway["column"]]["high"] *= not is_barred
        columns[spillway["forced"]]["high"] *= is_barred
    for index in range(len(window.sites)):
        _set_site(window, step, index, largest)


@inlined
def whole_demand(operation: Operation, window: Window, step: int, index: int) -> float:
    """Of a column, before hedging."""
    column = window.program.columns[index]
    row = min(step + column["offset"], len(window.high) - 1)
    return float(window.high[row, column["source"], min(column["offset"], 1)] * operation.demand_factor[0])


@inlined
def _set_valve(operation: Operation, window: Window, step: int, index: int) -> None:
    """The arc's columns take, in their order, what it can pass."""
    valve, columns, steps = window.valves[index], window.program.columns, len(operation.row)
    left = window.valve_data[min(step + valve["offset"], steps), valve["source"]]["most"]
    left, asked = min(left, valve["cap"] if valve["piece"] >= 0 else np.inf), 0.0
    if valve["ordered"]:
        asked = operation.orders[columns[valve["first"]]["arc"]]
    elif valve["asked"] >= 0 and step + valve["offset"] < steps:
        at = step + valve["offset"]
        asked = (
            operation.guides[operation.row[at], window.sites[valve["site"]]["place"], RELEASE]
            * operation.release_unit[at]
        )
    for at in range(valve["first"], valve["end"]):
        high = min(columns[at]["high"], left, max(asked, 0.0) if at == valve["asked"] else np.inf)
        columns[at]["high"], left, asked = high, left - high, asked - high


@inlined
def _set_site(window: Window, step: int, index: int, largest: float) -> None:
    program, site = window.program, window.sites[index]
    columns, is_open = program.columns, site["gate"] != ASKING and site["gate"] != SHUT
    zoned, debt = is_open and site["spills"] != FULL, site["debt"] if site["gate"] == ASKING or site["offset"] else 0.0
    is_needed = not site["stores"] or (site["offset"] == 0 and window.site_data[step, site["source"]]["required"])
    _bound(window, site["reserve"], 0.0, min(site["at_reserve"] - site["at_floor"], largest) * zoned)
    _bound(window, site["main"], 0.0, min(site["at_top"] - site["at_reserve"], largest) * zoned)
    _bound(window, site["above"], 0.0, min(site["at_ceiling"] - site["at_top"], largest) * zoned)
    _bound(window, site["fill"], 0.0, (site["at_ceiling"] - site["at_floor"]) * (is_open and not zoned))
    _bound(window, site["overflow"], 0.0, largest * is_open)
    _bound(window, site["surplus"], -site["debt"] * (site["gate"] == SHUT), largest * (not is_open))
    _bound(window, site["needed"], 0.0, debt * is_needed)
    _bound(window, site["spare"], 0.0, debt * (not is_needed))
    node = program.nodes[site["node"]]
    for entry in range(node["first_entry"], node["first_entry"] if is_open else node["end_entry"]):
        if program.entries[entry] < window.arc_columns and columns[program.entries[entry]]["tail"] == site["node"]:
            columns[program.entries[entry]]["high"] = 0.0


@inlined
def _bound(window: Window, index: int, low: float, high: float) -> None:
    """-1 is a column that the site does not have."""
    if index >= 0:
        column = window.program.columns[index]
        column["low"], column["high"] = low, max(high, 0.0)
