"""What to tell a user when a hard limit cannot hold."""

from dataclasses import replace
from typing import Literal

import numpy as np

from mirab.arrays import Floats
from mirab.errors import InfeasibleError, InputError
from mirab.network.plan import Plan, outflows
from mirab.network.table import OUTSIDE, ROUNDING, Arc, Network
from mirab.words import number

Breach = Literal["overflow", "under_release", "under_final"]
Breaches = dict[Breach, Floats]
"""By step and node."""

_WORDS: dict[Breach, tuple[str, str, str]] = {
    "overflow": (
        "spill",
        "overflows by {volume} {step}: it is full, has no spillway, and its outlet is at its limit",
        "Set 'spill' to true, or raise 'max_release' or 'max_storage'",
    ),
    "under_release": (
        "min_release",
        "falls {volume} short of its 'min_release' {step}",
        "Lower 'min_release', or make it a 'min_flow', which gives way in a drought",
    ),
    "under_final": ("final_storage", "ends {volume} below its 'final_storage' {step}", "Lower 'final_storage'"),
}


def breaches_of(network: Network, plan: Plan, overflow: Floats) -> Breaches:
    """Only the volumes that are more than rounding. `overflow` is the water that the plan made vanish."""
    rounding, end = ROUNDING * network.scales, plan.storage[1:]
    is_low = (network.stored(lambda each: each.floor) - end > rounding / 100) | (plan.unmet_loss > rounding / 100)
    is_closed = is_low & (outflows(network, plan) <= rounding)
    under_release, under_final = np.zeros((2, *end.shape))
    for index, arc in enumerate(network.arcs):
        if arc.least.any():
            under_release[:, arc.tail] += np.where(is_closed[:, arc.tail], 0.0, arc.least - plan.flow[:, index])
    under_final[-1] = network.stored(lambda each: each.final)[-1] - end[-1]
    found: Breaches = {"overflow": overflow, "under_release": under_release, "under_final": under_final}
    return {kind: np.where(volumes > rounding, volumes, 0.0) for kind, volumes in found.items()}


def refuse_breaches(network: Network, breaches: Breaches, under: str, or_else: str = "") -> None:
    """Raise for the first breach."""
    units, timeline = network.units, network.timeline
    for kind, volumes in breaches.items():
        if not volumes.any():
            continue
        step, index = np.argwhere(volumes)[0]
        node, count, (key, error, fix) = network.nodes[index], np.count_nonzero(volumes[:, index]), _WORDS[kind]
        volume = units.volume_text(volumes[step, index], 6)
        if kind == "under_release" and units.has_rate:
            volume = f"{number(volumes[step, index] / units.mcm_by_step(timeline)[step], 6)} {units.flow_label}"
        error = error.format(volume=volume, step=timeline.when(step))
        total = f" ({units.volume_text(volumes[:, index].sum(), 6)} over {count:,} {timeline.noun}s in all)"
        raise InfeasibleError(
            f"{under}, reservoir '{node.id}' {error}{total if count > 1 else ''}. {fix}{or_else}.", (*node.path, key)
        )


def refuse_endless_loop(network: Network) -> None:
    """Raise if water can earn without end, by going round a loop that has no limit, loss or travel time."""

    def is_free(arc: Arc) -> bool:
        unlimited = np.isinf(arc.most) & np.isinf(arc.max_flow) & (arc.gain == 1)
        return OUTSIDE not in (arc.tail, arc.head) and not (arc.travel or arc.rating) and bool(unlimited.any())

    free = replace(network, arcs=list(filter(is_free, network.arcs)))
    earning = [network.arcs[index] for index, price in network.objective.prices.items() if price.min() < 0]
    for arc in filter(is_free, earning):
        for link in free.arcs:
            if link.reluctance and free.reaches[arc.head, link.tail] and free.reaches[link.head, arc.tail]:
                raise InputError(
                    f"Link '{link.id}' can bring the release of '{arc.id}' back without limit, so that it earns its "
                    "'benefit' again and again. Give the link a 'capacity'.",
                    ("links",),
                )
