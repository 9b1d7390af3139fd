"""The warnings that go with a result."""

import numpy as np

from mirab.arrays import Floats
from mirab.hydrology.reliability import spells
from mirab.planning.network import Network
from mirab.planning.plan import ROUNDING, Outflows, Plan
from mirab.words import number


def plan_warnings(network: Network, plan: Plan, outflows: Outflows) -> list[str]:
    kinds = (
        (network.min_flow - plan.flow, "The minimum flow below '{node}' is missed by {total} MCM in all, in {when}."),
        (
            network.min_storage - plan.storage[1:],
            "Reservoir '{node}' is below its minimum storage, by up to {most} MCM, and releases nothing in {when}.",
        ),
        (plan.unmet_loss, "'{node}' runs dry, so {total} MCM of its losses find no water to take, in {when}."),
        (
            outflows.spill * outflows.bypassed,
            "Reservoir '{node}' passes {total} MCM around its outlet while it is not full, because the objective "
            "counts against releasing it, in {when}. Set 'spill' to false if the dam cannot do that.",
        ),
    )
    return [warning for volumes, wording in kinds for warning in _by_node(network, volumes, wording)]


def _by_node(network: Network, volumes: Floats, wording: str) -> list[str]:
    warnings = []
    for name, column in zip(network.node_labels, volumes.T, strict=True):
        found = column > 10 * ROUNDING * network.scale
        if not found.any():
            continue
        labels = network.horizon.labels
        periods = [labels[a] if b == a + 1 else f"{labels[a]} to {labels[b - 1]}" for a, b in spells(found)]
        warnings.append(
            wording.format(
                node=name,
                total=number(np.sum(column, where=found)),
                most=number(column.max()),
                when=", ".join(periods),
            )
        )
    return warnings
