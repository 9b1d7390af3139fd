"""A run of steps in which the plan is being changed. Its arrays are by the step within it."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records, record
from mirab.jit.kernels import inlined
from mirab.planning.search.factor import Factor, factor_for
from mirab.planning.search.scheme import MOST_COORDINATES, Scheme
from mirab.planning.search.table import Table

# A volume changes by its wish, within `low` and `high`. The wish grows by `give` for each unit by which the volume
# is worth more where it arrives than where it leaves. `gain` and `lead` are for one round of the allocation.
# `hold` is the wish of a volume that the directions leave at a limit.
CHANGE = record("", "change wish low high give gain lead hold")
# The balance's error is `offset` plus the shares of the changes. `rise` is the change of its value in one round,
# and `before` its value before a direction was sought.
BALANCE = record("", "offset error rise before")
# The next window begins `stride` steps after this one.
# `cyclic` says that the window is the whole period, and that its end joins its start.
FRAME = record("first stride cyclic longest_delay work rounds", "pull")


class Window(NamedTuple):
    table: Table
    whole: Factor
    single: Factor
    """For one step."""
    frame: Records
    changes: Records
    balances: Records
    shares: Floats
    """The table's, with the slopes of its curves."""
    directions: Floats
    """By direction, the wishes that it gives."""


def open_windows(table: Table, scheme: Scheme) -> list[Window]:
    """One of each length, the longest first."""
    steps, single, longest_delay = len(table.volumes), factor_for(table, 1), int(table.entries["delay"].max())
    # Water that is still under way at a window's end cannot change, so a window has to outlast the travel times.
    shortest = max(scheme.shortest, 2 * longest_delay)
    lengths, windows = [min(steps, max(scheme.most_balances // len(table.sizes), 2 * shortest))], []
    while lengths[-1] > 1.5 * shortest:
        lengths.append(max(lengths[-1] // 4, shortest))
    for length in lengths:
        frame, cyclic = np.zeros(1, FRAME), length == steps and bool(table.kinds["cyclic"].any())
        frame["cyclic"], frame["longest_delay"] = cyclic, longest_delay
        frame["stride"] = steps if length == steps else length * 3 // 4
        changes, balances = np.zeros((length, len(table.kinds)), CHANGE), np.zeros((length, len(table.sizes)), BALANCE)
        shares, directions = np.zeros((length, len(table.entries))), np.zeros((MOST_COORDINATES, *changes.shape))
        whole = factor_for(table, length, cyclic=cyclic)
        windows.append(Window(table, whole, single, frame, changes, balances, shares, directions))
    return windows


@inlined
def step_at(window: Window, offset: int) -> int:
    """A window that passes the last step goes on with the first."""
    step: int = window.frame[0]["first"] + offset
    return step if step < len(window.table.volumes) else step - len(window.table.volumes)
