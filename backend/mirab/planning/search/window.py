"""One window: a few steps of the present plan, offered to an optimiser as a small problem."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Ints, Records, record
from mirab.jit.kernels import inlined, inner
from mirab.optimizers.search import Search
from mirab.planning.search.levers import CORRECTION, MAIN
from mirab.simulation.evaporation import end_storage
from mirab.simulation.tree.cost import step_cost
from mirab.simulation.tree.layout import CONTROLS_PER_NODE, HEADROOM, RELEASE, RESERVE, System
from mirab.simulation.tree.record import Record, write_step
from mirab.simulation.tree.step import call_step

# The steps run from `first`, and wrap round the end of a cyclic horizon. With `follows_end`, the `follower`
# (or if that is -1, every cyclic reservoir) starts where it would end.
# `start_reservoir` has a coordinate that shifts its first storage besides. With `keep`, a point that is tried is kept.
FRAME = record(
    "first length moves spelt_out levels_to follows_end follower start_reservoir start_coordinate "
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
    """The present plan's. The system's own are the same, but for the window's steps."""
    levers: Records
    arms: Records
    frame: Records
    """One record."""
    moves: Records
    """The levers in play."""
    block: Ints
    """By move and step of the window, the block that the step is in."""
    slope: Floats
    """By move and step of the window, how far the step moves with its block."""
    promise: Floats
    """By step, the recent gains of windows there."""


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
    clutter, frame["moved"] = 0.0, frame["spelt_out"] or frame["follows_end"] or frame["start_reservoir"] >= 0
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
            if at == frame["start_reservoir"]:
                first += point[frame["start_coordinate"]] * frame["start_reach"]
            node["first_storage"] = min(max(first, last["floor"]), last["ceiling"])
    if keep:
        copy_controls(window, window.system.controls, window.controls)
    return float(_replay(window, True, keep) + clutter * frame["toll"])


@inlined
def step_at(window: Window, offset: int) -> int:
    step = int(window.frame[0]["first"] + offset)
    return step if step < len(window.controls) else step - len(window.controls)


@inner
def copy_controls(window: Window, source: Floats, target: Floats) -> None:
    """Copy the controls of the window's steps."""
    for offset in range(window.frame[0]["length"]):
        step = step_at(window, offset)
        for column in range(source.shape[1]):
            target[step, column] = source[step, column]


@inner
def _spell_out(window: Window) -> None:
    """Give the same plan by stating each release outright, with no reserve or headroom to bend a move."""
    system = window.system
    for offset in range(window.frame[0]["length"]):
        step = step_at(window, offset)
        for at in range(len(system.nodes)):
            cell, column = system.cells[step, at], CONTROLS_PER_NODE * at
            system.controls[step, column + RELEASE] = window.record.outflow[step, at] - cell["target"]
            system.controls[step, column + RESERVE] = cell["floor"] - cell["reserve"]
            system.controls[step, column + HEADROOM] = cell["top"] - cell["ceiling"]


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
            step = step_at(window, offset)
            value = controls[step, leading["column"]]
            change = levelling * (level + trend * offset - value) + shift * window.slope[index, offset]
            change = max(change, leading["lowest"] - value)
            window.frame[0]["moved"] |= change != 0.0
            for each in range(lever["first_arm"], lever["end_arm"]):
                arm = window.arms[each]
                before = controls[step, arm["column"]]
                controls[step, arm["column"]] = max(before + change * arm["factor"], arm["lowest"])
                clutter += abs(controls[step, arm["column"]]) - abs(before)
        start = end
    return 0.0 if lever["rank"] == MAIN else float(clutter / lever["reach"])


@inner
def roughness(window: Window, column: int) -> float:
    """How far a control lies from its level over the window, on average."""
    length, total = window.frame[0]["length"], 0.0
    level, trend = _fit(window, column, 0, length)
    for offset in range(length):
        total += abs(window.system.controls[step_at(window, offset), column] - level - trend * offset)
    return float(total / length)


@inlined
def _fit(window: Window, column: int, start: int, end: int) -> tuple[float, float]:
    """The intercept and slope of the line that a control is levelled to, against the offset in the window."""
    kind = window.frame[0]["levels_to"]
    if kind >= FIRST:
        return window.system.controls[step_at(window, start if kind == FIRST else end - 1), column], 0.0
    count, middle = end - start, 0.5 * (start + end - 1)
    total = moment = 0.0
    for offset in range(start, end):
        value = window.system.controls[step_at(window, offset), column]
        total += value
        moment += (offset - middle) * value
    trend = 12 * moment / (count**3 - count) if count > 3 and kind == TREND else 0.0
    return total / count - trend * middle, trend


@inner
def _replay(window: Window, close_cycle: bool, keep: bool) -> float:
    """Simulate only the steps that differ from the present plan's, and leave the last storages in the nodes."""
    system, record, frame = window.system, window.record, window.frame[0]
    nodes, steps = system.nodes, len(record.cost)
    first, end = frame["first"], frame["first"] + frame["length"]
    for node in nodes:
        node["storage"] = node["first_storage"]
    step, change = 0, 0.0
    rejoined = _rejoins(window, 0)
    # The last step differs whenever its target does.
    last_differs = not close_cycle or not rejoined
    if keep:
        for at in range(len(nodes)):
            record.storage[0, at] = nodes[at]["storage"]
    while step < steps:
        inside = first <= step < end or step < end - steps
        if rejoined and not inside:
            step, inside = first if step < first else steps - last_differs, True
            for at in range(len(nodes)):
                nodes[at]["storage"] = record.storage[step, at]
            if step == steps:
                break
        if not (keep or inside or step == steps - 1) and _passes_through(window, step):
            rejoined = _rejoins(window, step + 1)
            step += 1
            continue
        missed = call_step(system, step, close_cycle and step == steps - 1)
        frame["simulated"] += 1
        change += step_cost(system, step) - record.cost[step] + frame["penalty"] * (missed - record.missed[step])
        # No gain makes up for missing a limit, however slightly.
        if missed > 0.0 and frame["valid"] and close_cycle and not keep:
            return float(frame["penalty"] * (1.0 + missed))
        rejoined = _rejoins(window, step + 1)
        if keep:
            write_step(system, record, step, missed)
        step += 1
    return change


@inlined
def _passes_through(window: Window, step: int) -> bool:
    """Most steps decide the same with a little more or less water in the reservoirs. Such a one only hands it on."""
    system, record = window.system, window.record
    nodes, tolerance = system.nodes, 0.01 * system.policy[0]["rounding"]
    for at in range(len(nodes)):
        more, margin = nodes[at]["storage"] - record.storage[step, at], record.margins[step, at]
        if more > margin["more"] + tolerance or -more > margin["less"] + tolerance:
            return False
    for at in range(len(nodes)):
        node, start = nodes[at], nodes[at]["storage"]
        more, node["storage"] = start - record.storage[step, at], record.storage[step + 1, at]
        if abs(more) > tolerance:
            kept, depth = record.margins[step, at]["kept"] + more, system.cells[step, at]["depth"]
            node["storage"] = end_storage(system.pieces, node["first_piece"], depth, start, kept)
    return True


@inlined
def _rejoins(window: Window, step: int) -> bool:
    nodes, tolerance = window.system.nodes, 0.01 * window.system.policy[0]["rounding"]
    apart = 0.0
    for at in range(len(nodes)):
        apart = max(apart, np.abs(nodes[at]["storage"] - window.record.storage[step, at]))
    return bool(apart <= tolerance)
