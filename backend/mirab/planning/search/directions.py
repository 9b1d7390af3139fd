"""Where a window's values of stored water should go. They come from the search's own allocation, and nothing else."""

import numpy as np
from numpy.random import Generator

from mirab.jit.kernels import inlined, inner
from mirab.planning.search.allocation import TOLERANCE, allocate, largest_error
from mirab.planning.search.curves import follow_curves
from mirab.planning.search.spillways import end_early_spills, keep_choices
from mirab.planning.search.window import Window, step_at

_MOST_ROUNDS, _MOST_TANGENTS = 60, 4
# Spillways that need a full storage do as in the present plan. These are the chances that one does the opposite for
# some steps, and that all are free at first.
_OTHER_SPILLS, _FREE_SPILLS = 0.2, 0.35


@inner
def typical_value(window: Window) -> float:
    """Of an MCM, among the volumes that have a cost and could lower it. Zero if there are none."""
    table, total, sizes = window.table, 0.0, 0.0
    window.frame[0]["work"] += 100 + len(window.changes) * len(table.kinds)
    for offset in range(len(window.changes)):
        for index in range(len(table.kinds)):
            volume = table.volumes[step_at(window, offset), index]
            slope = volume["price"] + 2.0 * volume["weight"] * (volume["value"] - volume["aim"])
            if (slope < 0.0 and volume["value"] < volume["upper"]) or (
                slope > 0.0 and volume["value"] > volume["lower"]
            ):
                total += abs(slope) * table.kinds[index]["size"]
                sizes += table.kinds[index]["water"]
    return total / sizes if sizes > 0.0 else 0.0


@inner
def set_limits(window: Window, offset: int) -> None:
    """What would arrive after the window's end stays as it is, so that the later steps do too."""
    table, step, changes = window.table, step_at(window, offset), window.changes
    for index in range(len(table.kinds)):
        volume, each = table.volumes[step, index], changes[offset, index]
        each["low"], each["high"] = (
            min(volume["lower"] - volume["value"], 0.0),
            max(volume["upper"] - volume["value"], 0.0),
        )
        if volume["frozen"]:
            each["low"] = each["high"] = 0.0
            changes[offset, index - 1]["high"] = np.inf
    if offset + window.frame[0]["longest_delay"] >= len(changes) and not window.frame[0]["cyclic"]:
        for index in range(len(table.entries)):
            entry = table.entries[index]
            if offset + entry["delay"] >= len(changes) and table.shares[step, index] != 0.0:
                changes[offset, entry["volume"]]["low"] = changes[offset, entry["volume"]]["high"] = 0.0


@inner
def find_direction(window: Window, direction: int, value: float, pull: float, bonus: float, rng: Generator) -> bool:
    """Levels the values over the window, until no water would be worth more in another step or place.

    Each volume is pulled towards the present plan: a change by its size costs `pull` more for each MCM. The second
    direction goes on from the first, and is pulled towards that one's end.
    A `bonus` is added to the value of one storage, over some steps. `value` is the typical value of water.
    """
    table, changes, steps = window.table, window.changes, len(window.changes)
    for offset in range(steps):
        set_limits(window, offset)
        for index in range(len(table.entries)):
            window.shares[offset, index] = table.shares[step_at(window, offset), index]
        for index in range(len(table.kinds)):
            changes[offset, index]["change"] = changes[offset, index]["hold"] = 0.0
            window.directions[direction, offset, index] = 0.0
        for index in range(len(table.sizes)):
            window.balances[offset, index]["before"] = table.values[step_at(window, offset), index]
    for offset in range(steps):
        follow_curves(window, offset, False)
    chosen, begin, end = _draw_block(window, rng)
    spilling = rng.random()
    for offset in range(steps):
        _set_wishes(window, offset, pull, value * table.misses[0]["penalty"], direction)
        in_block = begin <= offset < end and chosen >= 0
        if in_block:
            changes[offset, chosen]["wish"] += bonus * changes[offset, chosen]["give"]
        if spilling < 1 - _FREE_SPILLS:
            keep_choices(window, offset, chosen if in_block and spilling < _OTHER_SPILLS else -1, rng)
        for index in range(len(table.kinds)):
            each = changes[offset, index]
            each["change"] = min(max(each["wish"], each["low"]), each["high"])
    is_guess = spilling < _OTHER_SPILLS and chosen >= 0 and table.kinds[chosen]["spillway"] >= 0
    return _level(window, direction, is_guess, rng)


@inlined
def _level(window: Window, direction: int, is_guess: bool, rng: Generator) -> bool:
    """Again and again, until the curves and spillways hold too. Returns False if the balances proved too hard."""
    table, steps, holds = window.table, len(window.changes), False
    for tangent in range(_MOST_TANGENTS):
        holds = allocate(window, window.whole, 0, _MOST_ROUNDS, True)
        if not holds:
            break
        if tangent == 0 and not is_guess:
            _take(window, direction)
        has_choices = end_early_spills(window, rng)
        is_guess |= has_choices
        if not (has_choices or len(table.curves)):
            break
        for offset in range(steps):
            follow_curves(window, offset, False)
        if largest_error(window, 0, steps) <= TOLERANCE:
            break
    if holds or not is_guess:
        _take(window, direction)
        return holds
    # No plan spills in that way, so the values have run wild.
    for offset in range(steps):
        for index in range(len(table.sizes)):
            table.values[step_at(window, offset), index] = window.balances[offset, index]["before"]
    return True


@inner
def _take(window: Window, direction: int) -> None:
    """The changes become the direction."""
    for offset in range(len(window.changes)):
        for index in range(len(window.table.kinds)):
            each = window.changes[offset, index]
            gone = window.directions[0, offset, index] if direction else 0.0
            window.directions[direction, offset, index] = each["change"] - gone
            each["hold"] = each["wish"] if each["change"] == 0.0 and each["low"] < each["high"] else 0.0


@inlined
def _draw_block(window: Window, rng: Generator) -> tuple[int, int, int]:
    """A storage, or -1 if there is none, and a run of steps."""
    chosen, seen, steps = -1, 0, len(window.changes)
    for index in range(len(window.table.kinds)):
        if window.table.kinds[index]["lasts"]:
            seen += 1
            chosen = index if rng.random() * seen < 1.0 else chosen
    begin = int(rng.random() * steps)
    return chosen, begin, begin + int(steps ** rng.random())


@inlined
def _set_wishes(window: Window, offset: int, pull: float, penalty: float, direction: int) -> None:
    table, step, changes, steps = window.table, step_at(window, offset), window.changes, len(window.changes)
    for index in range(len(table.kinds)):
        volume, kind, each = table.volumes[step, index], table.kinds[index], changes[offset, index]
        each["wish"] = -volume["price"] - 2.0 * volume["weight"] * (volume["value"] - volume["aim"])
        rounding = table.misses[0]["rounding"]
        each["wish"] += penalty * (volume["upper"] <= volume["min_flow"] + rounding)
        each["wish"] -= penalty * (volume["lower"] >= volume["max_flow"] - rounding)
        # Water that is moved through many steps feels the pull in each.
        stiffness = pull * kind["water"] / kind["size"] ** 2 / (steps if kind["lasts"] else 1)
        each["give"] = 1.0 / max(2.0 * volume["weight"], stiffness)
    for index in range(len(table.entries)):
        entry = table.entries[index]
        arrival = offset + entry["delay"]
        if arrival < steps or (arrival == steps and window.frame[0]["cyclic"]):
            value = table.values[step_at(window, arrival), entry["balance"]]
            changes[offset, entry["volume"]]["wish"] += window.shares[offset, index] * value
    for index in range(len(table.kinds)):
        each, gone = changes[offset, index], window.directions[0, offset, index] if direction else 0.0
        each["wish"] = gone + each["give"] * (each["wish"] - 2.0 * table.volumes[step, index]["weight"] * gone)
