"""What to tell a user when a hard limit cannot hold."""

from typing import Literal

import numpy as np

from mirab.arrays import Floats
from mirab.errors import InfeasibleError
from mirab.planning.network import Network
from mirab.planning.plan import ROUNDING

Breach = Literal["overflow", "under_release", "under_final"]

_WORDS: dict[Breach, tuple[str, str]] = {
    "overflow": (
        "overflows by {volume} in {month}: it is full, has no spillway, and its outlet is at its limit",
        "Set 'spill' to true, or raise 'max_release' or 'max_storage'",
    ),
    "under_release": (
        "falls {volume} short of its 'min_release' in {month}",
        "Lower 'min_release', or make it a 'min_flow', which gives way in a drought",
    ),
    "under_final": (
        "ends {volume} below its 'final_storage' in {month}",
        "Lower 'final_storage'",
    ),
}
_FIELDS: dict[Breach, str] = {"overflow": "spill", "under_release": "min_release", "under_final": "final_storage"}


def refuse_breaches(network: Network, breaches: dict[Breach, Floats], under: str, or_else: str = "") -> None:
    """Raise for the first breach. Each array holds the volumes of the horizon's last months, by node."""
    for kind, volumes in breaches.items():
        breached = volumes > ROUNDING * network.scale
        if not breached.any():
            continue
        row, lake = np.argwhere(breached)[0]
        month = network.horizon.labels[network.months - len(volumes) + row]
        fault, mend = _WORDS[kind]
        fault = fault.format(volume=f"{volumes[row, lake]:,.6g} MCM", month=month)
        count = breached[:, lake].sum()
        total = f" ({volumes[:, lake].sum():,.6g} MCM over {count} months in all)" if count > 1 else ""
        raise InfeasibleError(
            f"{under}, reservoir '{network.node_ids[lake]}' {fault}{total}. {mend}{or_else}.",
            ("reservoirs", network.listed_at[lake], _FIELDS[kind]),
        )
