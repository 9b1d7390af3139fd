"""The network as arrays for the compiled search: the same volumes and balances in every step."""

from typing import NamedTuple

import numpy as np

from mirab.arrays import Floats, Records, record

# A volume in a step. It costs price × value + weight × (value − aim)². A frozen one is the slack of a limit that
# a direction may not move.
VOLUME = record("frozen", "value lower upper price weight aim min_flow max_flow full")
# A kind of volume. `lasts` is 1 for a storage. The spillway of a storage that spills only when it is full is a
# further volume, beside its outlet; or else -1. `water` is its size in MCM, which differs only for a load.
KIND = record("lasts cyclic spillway outlet", "size water")
# A volume counts in a balance, so many steps later.
ENTRY = record("volume balance delay", "")
# A part of a balance that is not linear: factor × flow × (curve(mean storage) − rise(outflow)).
# The fields from `bend` on are -1 where they do not apply. Those with "by" are entries.
CURVE = record(
    "balance storage cyclic pieces by_start by_end "
    "bend by_bend bend_by_start bend_by_end spare flow rise release spill by_flow by_release by_spill load",
    "initial",
)
CURVE_STEP = record("", "factor per_volume")
# How much more of the minimum flows and flood limits the last trial missed, and how much more a plan may miss.
# The ranges of the volumes usually see to that. Where they do not, directions charge `penalty` typical values for it.
MISSES = record("", "missed flooded may_miss may_flood rounding penalty")


class Table(NamedTuple):
    volumes: Records
    """By step and kind: the arcs, then the storages, then what the curves need."""
    kinds: Records
    entries: Records
    shares: Floats
    """By the volume's step and by entry: how much of it the balance gains."""
    sizes: Floats
    """By balance: the nodes, and then one for each rating, plant and limit of a plant's flow."""
    curves: Records
    curve_steps: Records
    pieces: Records
    values: Floats
    """By step and balance, what one more MCM is worth there. Each window starts from those that the last has left."""
    misses: Records
    """One record."""


def records(kind: np.dtype[np.void], rows: list[dict[str, float]]) -> Records:
    """A field that a row leaves out is -1."""
    return np.array([tuple(row.get(name, -1) for name in kind.names or ()) for row in rows], kind)
