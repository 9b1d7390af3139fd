"""One evaluation: the window is simulated step by step, under the values of stored water that a point gives."""

import numpy as np

from mirab.jit.kernels import inlined, inner, routine
from mirab.optimizers.search import Search
from mirab.planning.search.allocation import TOLERANCE, allocate, largest_error
from mirab.planning.search.curves import follow_curves
from mirab.planning.search.directions import set_limits
from mirab.planning.search.spillways import decide, room_and_spill
from mirab.planning.search.window import Window, step_at

_MOST_ROUNDS, _MOST_TANGENTS = 12, 5


@routine
def try_point(search: Search, window: Window) -> float:
    """The change of the cost. Infinite if a limit breaks, or more of a minimum flow or flood limit is missed."""
    table, changes, steps = window.table, window.changes, len(window.changes)
    cost, missed, flooded = 0.0, 0.0, 0.0
    if window.frame[0]["cyclic"]:
        _set_step(search, window, steps - 1)
    for offset in range(steps):
        _set_step(search, window, offset)
        if not _simulate(window, offset):
            return np.inf
        for index in range(len(table.kinds)):
            volume, change = table.volumes[step_at(window, offset), index], changes[offset, index]["change"]
            if change != 0.0:
                old, new = volume["value"], volume["value"] + change
                cost += change * (volume["price"] + volume["weight"] * (2.0 * (old - volume["aim"]) + change))
                missed += max(volume["min_flow"] - new, 0.0) - max(volume["min_flow"] - old, 0.0)
                flooded += max(new - volume["max_flow"], 0.0) - max(old - volume["max_flow"], 0.0)
    misses = table.misses[0]
    misses["missed"], misses["flooded"] = missed, flooded
    return cost if missed <= misses["may_miss"] and flooded <= misses["may_flood"] else np.inf


@inner
def _set_step(search: Search, window: Window, offset: int) -> None:
    set_limits(window, offset)
    is_last = window.frame[0]["cyclic"] and offset == len(window.changes) - 1
    for index in range(len(window.table.kinds)):
        each, wish = window.changes[offset, index], 0.0
        for direction in range(len(window.directions)):
            wish += search.point[direction] * window.directions[direction, offset, index]
        each["wish"] = wish if wish != 0.0 else each["hold"]
        each["change"] = min(max(each["wish"], each["low"]), each["high"])
        # The period began with this storage.
        if is_last and window.table.kinds[index]["cyclic"]:
            each["low"] = each["high"] = each["change"]


@inlined
def _simulate(window: Window, offset: int) -> bool:
    holds, storage = _allocate_step(window, offset), 0
    while holds and storage < len(window.table.kinds):
        if window.table.kinds[storage]["spillway"] >= 0 and min(room_and_spill(window, offset, storage)) > 0.0:
            # That may move water at any other storage.
            holds, storage = _end_early_spill(window, offset, storage), 0
        else:
            storage += 1
    return holds


@inlined
def _end_early_spill(window: Window, offset: int, storage: int) -> bool:
    """The outlet takes the spill. If it cannot, the storage fills."""
    changes, kind = window.changes[offset], window.table.kinds[storage]
    spill, outlet = changes[kind["spillway"]], changes[kind["outlet"]]
    low, high, before = spill["low"], spill["high"], spill["change"]
    if decide(window, offset, storage, False):
        outlet["wish"] = outlet["change"] + before - spill["change"]
        outlet["change"] = min(outlet["wish"], outlet["high"])
        if _allocate_step(window, offset):
            return True
    spill["low"], spill["high"] = low, high
    for each in changes:
        each["wish"] = each["change"] = min(max(0.0, each["low"]), each["high"])
    return decide(window, offset, storage, True) and _allocate_step(window, offset)


@inner
def _allocate_step(window: Window, offset: int) -> bool:
    if not len(window.table.curves):
        return allocate(window, window.single, offset, _MOST_ROUNDS, False)
    for _ in range(_MOST_TANGENTS):
        follow_curves(window, offset, True)
        if largest_error(window, offset, offset + 1) <= TOLERANCE:
            return True
        if not allocate(window, window.single, offset, _MOST_ROUNDS, False):
            return False
    return False
