"""One window: a few months of the present plan, offered to an optimiser as a small problem."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Ints, Records, record
from mirab.jit.kernels import inlined, inner
from mirab.optimizers.search import Search
from mirab.planning.search.levers import CORRECTION, MAIN
from mirab.planning.simulation.cost import month_cost
from mirab.planning.simulation.evaporation import end_storage
from mirab.planning.simulation.layout import CONTROLS_PER_NODE, HEADROOM, RELEASE, RESERVE, System
from mirab.planning.simulation.month import call_month
from mirab.planning.simulation.record import Record, write_month

# The months run from `first`, and wrap round the end of a cyclic horizon. With `follows_end`, the `follower`
# (or if that is -1, every cyclic lake) starts where it would end.
# `start_lake` has a coordinate that shifts its first storage besides. With `keep`, a point that is tried is kept.
FRAME = record(
    "first length moves spelt_out levels_to follows_end follower start_lake start_coordinate "
    "simulated valid keep moved",
    "start_reach penalty toll",
)
# What a block is levelled to. An end's value removes a spike, which would drag the mean with it.
MEAN, TREND, FIRST, LAST = range(4)
MOVE = record("lever first_coordinate level_coordinate", "amplitude")


class Window(NamedTuple):
    system: System
    record: Record
    """The present plan."""
    controls: Floats
    """The present plan's. The system's own are the same, but for the window's months."""
    levers: Records
    arms: Records
    frame: Records
    """One record."""
    moves: Records
    """The levers in play."""
    block: Ints
    """By move and month of the window, the block that the month is in."""
    slope: Floats
    """By move and month of the window, how far the month moves with its block."""
    promise: Floats
    """By month, the recent gains of windows there."""


@inner
def try_point(search: Search, window: Window) -> float:
    return _apply_point(window, search.point, window.frame[0]["keep"] != 0)


@inner
def _apply_point(window: Window, point: Floats, keep: bool) -> float:
    """By how much the plan at `point` is worse than the present one. With `keep`, it takes that one's place."""
    frame, nodes = window.frame[0], window.system.nodes
    copy_controls(window, window.controls, window.system.controls)
    if frame["spelt_out"]:
        _spell_out(window)
    clutter, frame["moved"] = 0.0, frame["spelt_out"] or frame["follows_end"] or frame["start_lake"] >= 0
    for move in range(frame["moves"]):
        clutter += _shift(window, move, point)
    if not frame["moved"]:
        return 0.0

    for at in range(len(nodes)):
        nodes[at]["first_storage"] = window.record.storage[0, at]
    if frame["follows_end"]:
        _replay(window, False, False)
    for at in range(len(nodes)):
        node, last = nodes[at], window.system.cells[-1, at]
        if node["cyclic"]:
            follows = frame["follows_end"] and (frame["follower"] < 0 or frame["follower"] == at)
            first = node["storage"] if follows else node["first_storage"]
            if at == frame["start_lake"]:
                first += point[frame["start_coordinate"]] * frame["start_reach"]
            node["first_storage"] = min(max(first, last["floor"]), last["ceiling"])
    if keep:
        copy_controls(window, window.system.controls, window.controls)
    return float(_replay(window, True, keep) + clutter * frame["toll"])


@inlined
def month_at(window: Window, offset: int) -> int:
    month = int(window.frame[0]["first"] + offset)
    return month if month < len(window.controls) else month - len(window.controls)


@inner
def copy_controls(window: Window, source: Floats, target: Floats) -> None:
    """Copy the controls of the window's months."""
    for offset in range(window.frame[0]["length"]):
        month = month_at(window, offset)
        for column in range(source.shape[1]):
            target[month, column] = source[month, column]


@inner
def _spell_out(window: Window) -> None:
    """Give the same plan by stating each release outright, with no reserve or headroom to bend a move."""
    system = window.system
    for offset in range(window.frame[0]["length"]):
        month = month_at(window, offset)
        for at in range(len(system.nodes)):
            cell, column = system.cells[month, at], CONTROLS_PER_NODE * at
            system.controls[month, column + RELEASE] = window.record.outflow[month, at] - cell["target"]
            system.controls[month, column + RESERVE] = cell["floor"] - cell["reserve"]
            system.controls[month, column + HEADROOM] = cell["top"] - cell["ceiling"]


@inner
def _shift(window: Window, index: int, point: Floats) -> float:
    """Level each block by the share that one coordinate gives, and shift it by its own coordinate.

    Returns how much further from zero that takes the lesser controls.
    """
    move, controls, length = window.moves[index], window.system.controls, window.frame[0]["length"]
    lever = window.levers[move["lever"]]
    leading = window.arms[lever["first_arm"]]
    levelling = point[move["level_coordinate"]] if move["level_coordinate"] >= 0 else 0.0
    clutter, start = 0.0, 0
    while start < length:
        block, end = window.block[index, start], start
        while end < length and window.block[index, end] == block:
            end += 1
        # A correction is best at zero. A price is best when level, or rising steadily with evaporation.
        level, trend = (0.0, 0.0) if lever["rank"] == CORRECTION else _fit(window, leading["column"], start, end)
        shift = point[move["first_coordinate"] + block] * move["amplitude"]
        for offset in range(start, end):
            month = month_at(window, offset)
            value = controls[month, leading["column"]]
            step = levelling * (level + trend * offset - value) + shift * window.slope[index, offset]
            step = max(step, leading["lowest"] - value)
            window.frame[0]["moved"] |= step != 0.0
            for each in range(lever["first_arm"], lever["end_arm"]):
                arm = window.arms[each]
                before = controls[month, arm["column"]]
                controls[month, arm["column"]] = max(before + step * arm["factor"], arm["lowest"])
                clutter += abs(controls[month, arm["column"]]) - abs(before)
        start = end
    return 0.0 if lever["rank"] == MAIN else float(clutter / lever["reach"])


@inner
def roughness(window: Window, column: int) -> float:
    """How far a control lies from its level over the window, on average."""
    length, total = window.frame[0]["length"], 0.0
    level, trend = _fit(window, column, 0, length)
    for offset in range(length):
        total += abs(window.system.controls[month_at(window, offset), column] - level - trend * offset)
    return float(total / length)


@inlined
def _fit(window: Window, column: int, start: int, end: int) -> tuple[float, float]:
    """The intercept and slope of the line that a control is levelled to, against the offset in the window."""
    kind = window.frame[0]["levels_to"]
    if kind >= FIRST:
        return window.system.controls[month_at(window, start if kind == FIRST else end - 1), column], 0.0
    count, middle = end - start, 0.5 * (start + end - 1)
    total = moment = 0.0
    for offset in range(start, end):
        value = window.system.controls[month_at(window, offset), column]
        total += value
        moment += (offset - middle) * value
    trend = 12 * moment / (count**3 - count) if count > 3 and kind == TREND else 0.0
    return total / count - trend * middle, trend


@inner
def _replay(window: Window, close_cycle: bool, keep: bool) -> float:
    """Simulate only the months that differ from the present plan's, and leave the last storages in the nodes."""
    system, record, frame = window.system, window.record, window.frame[0]
    nodes, months = system.nodes, len(record.cost)
    first, end = frame["first"], frame["first"] + frame["length"]
    for node in nodes:
        node["storage"] = node["first_storage"]
    month, change = 0, 0.0
    rejoined = _rejoins(window, 0)
    # The last month differs whenever its target does.
    last_differs = not close_cycle or not rejoined
    if keep:
        for at in range(len(nodes)):
            record.storage[0, at] = nodes[at]["storage"]
    while month < months:
        inside = first <= month < end or month < end - months
        if rejoined and not inside:
            month, inside = first if month < first else months - last_differs, True
            for at in range(len(nodes)):
                nodes[at]["storage"] = record.storage[month, at]
            if month == months:
                break
        if not (keep or inside or month == months - 1) and _passes_through(window, month):
            rejoined = _rejoins(window, month + 1)
            month += 1
            continue
        missed = call_month(system, month, close_cycle and month == months - 1)
        frame["simulated"] += 1
        change += month_cost(system, month) - record.cost[month] + frame["penalty"] * (missed - record.missed[month])
        # No gain makes up for missing a limit, however slightly.
        if missed > 0.0 and frame["valid"] and close_cycle and not keep:
            return float(frame["penalty"] * (1.0 + missed))
        rejoined = _rejoins(window, month + 1)
        if keep:
            write_month(system, record, month, missed)
        month += 1
    return change


@inlined
def _passes_through(window: Window, month: int) -> bool:
    """Most months decide the same with a little more or less water in the lakes. Such a one only hands it on."""
    system, record = window.system, window.record
    nodes, tolerance = system.nodes, 0.01 * system.policy[0]["rounding"]
    for at in range(len(nodes)):
        more, margin = nodes[at]["storage"] - record.storage[month, at], record.margins[month, at]
        if more > margin["more"] + tolerance or -more > margin["less"] + tolerance:
            return False
    for at in range(len(nodes)):
        node, start = nodes[at], nodes[at]["storage"]
        more, node["storage"] = start - record.storage[month, at], record.storage[month + 1, at]
        if abs(more) > tolerance:
            kept, depth = record.margins[month, at]["kept"] + more, system.cells[month, at]["depth"]
            node["storage"] = end_storage(system.pieces, node["first_piece"], depth, start, kept)
    return True


@inlined
def _rejoins(window: Window, month: int) -> bool:
    nodes, tolerance = window.system.nodes, 0.01 * window.system.policy[0]["rounding"]
    apart = 0.0
    for at in range(len(nodes)):
        apart = max(apart, np.abs(nodes[at]["storage"] - window.record.storage[month, at]))
    return bool(apart <= tolerance)
