"""The warnings that go with a result."""

from collections.abc import Iterator, Sequence

import numpy as np

from mirab.arrays import Flags, Floats
from mirab.hydrology.reliability import relative_deficit, spells
from mirab.network.plan import Plan, capacity_of, flood_excess, is_full, open_water_loss, outflows, shortfalls
from mirab.network.spill import Outflows
from mirab.network.table import ROUNDING, Network
from mirab.words import count

_MOST_PERIODS = 6


def plan_warnings(network: Network, plan: Plan, split: Outflows, *, with_foresight: bool) -> list[str]:
    arcs = [f"{'in the link' if arc.role == 'link' else 'below'} '{arc.label}'" for arc in network.arcs]
    nodes, noise = [f"'{node.label}'" for node in network.nodes], 10 * ROUNDING * network.scales
    early, at_limit = split.spill * ~is_full(network, plan), _outlet_at_limit(network, plan, split)
    by_arc = (
        (shortfalls(network, plan), "The minimum flow {what} is missed by {total} in all, {when}."),
        (flood_excess(network, plan), "The flow {what} is above its flood limit by {total} in all, {when}."),
    )
    by_node = (
        (
            network.stored(lambda each: each.floor) - plan.storage[1:],
            "Reservoir {what} is below its minimum storage, by up to {most}, and releases nothing {when}.",
        ),
        (plan.unmet_loss, "{what} runs dry, so {total} of its losses find no water to take, {when}."),
        (
            early * ~at_limit,
            "Reservoir {what} passes {total} around its outlet while it is not full, because the objective counts "
            "against releasing it, {when}. Set 'spill' to \"when_full\" or false if the dam cannot do that.",
        ),
        (
            early * at_limit,
            "Reservoir {what} spills {total} while it is not full, because its outlet is at its limit, {when}. "
            "Set 'spill' to \"when_full\" if water can pass the spillway only when the reservoir is full.",
        ),
        (
            _held_at_floor(network, plan) * with_foresight,
            "Reservoir {what} takes {total} from upstream only to stay at its minimum storage, {when}, while "
            "a demand that could use this water goes short. Lower 'min_storage' if losses may take it below that.",
        ),
    )
    warnings = [each for volumes, words in by_arc for each in _worded(network, arcs, volumes, words)]
    for volumes, words in by_node:
        warnings += _worded(network, nodes, np.where(volumes > noise, volumes, 0.0), words)
    return warnings


def _outlet_at_limit(network: Network, plan: Plan, split: Outflows) -> Flags:
    at_limit = np.zeros(split.release.shape, bool)
    for node in network.storages:
        most = capacity_of(network, plan, network.way_out[node])
        at_limit[:, node] = split.release[:, node] >= most - ROUNDING * network.scales[node]
    return at_limit


def _held_at_floor(network: Network, plan: Plan) -> Floats:
    """By step and node: the water from upstream that makes up the losses of a storage which lets nothing out."""
    noise, floor = 10 * ROUNDING * network.scales, network.stored(lambda each: each.floor)
    is_shut = outflows(network, plan) <= noise
    is_idle = (plan.storage[1:] <= floor + noise) & (floor > 0) & is_shut
    if not is_idle.any():
        return np.zeros_like(floor)
    # Water that came a few steps before it evaporated counts too.
    for step in reversed(range(network.steps - 1)):
        is_idle[step] |= is_idle[step + 1] & is_shut[step]
    needs = [(arc, flow) for arc, flow in zip(network.arcs, plan.flow.T, strict=True) if arc.need]
    serves = np.flatnonzero(
        network.reaches[:, [arc.tail for arc, flow in needs if relative_deficit(arc.most, flow).any()]].any(axis=1)
    )
    is_fed = network.reaches[serves].sum(axis=0) > np.isin(np.arange(len(network.nodes)), serves)
    taken = np.diff(plan.storage, axis=0) + open_water_loss(network, plan) - network.inflow - plan.unmet_loss
    held: Floats = taken * is_idle * is_fed
    return held


def _worded(network: Network, names: Sequence[str], volumes: Floats, wording: str) -> Iterator[str]:
    timeline, text = network.timeline, network.units.volume_text
    for index in np.flatnonzero(volumes.any(axis=0)).tolist():
        column = volumes[:, index]
        periods = spells(column > 0)
        # Months are named in full, as a record has few. Days could fill pages.
        named = periods if timeline.monthly else periods[:_MOST_PERIODS]
        when = ", ".join(timeline.period(*each) for each in named)
        if len(named) < len(periods):
            later, total = count(len(periods) - len(named), "later period"), int(np.count_nonzero(column))
            when += f" and {later} ({count(total, timeline.noun)} in all)"
        when = f"{'in' if timeline.monthly else 'on'} {when}"
        yield wording.format(what=names[index], total=text(column.sum()), most=text(column.max()), when=when)
