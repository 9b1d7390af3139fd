"""An operating policy as arrays: the standard one, a rule, or one that follows a plan."""

from dataclasses import dataclass, replace

import numpy as np

from mirab.arrays import Floats, Ints
from mirab.model.rule import Rule
from mirab.network.plan import Plan
from mirab.network.table import ROUNDING, Network

# The last axis of `guides`, and that of `hedging`.
GUIDE_CURVES = ("reserve", "top", "release", "share")
RESERVE, TOP, RELEASE, SHARE = range(4)
HEDGING_CURVES = ("trigger", "cut")
TRIGGER, CUT = range(2)


@dataclass(frozen=True)
class Policy:
    """Storages are in MCM. The curves are described in `mirab.model.rule`."""

    row: Ints
    """By step, the row of the curves that holds for it."""
    guides: Floats
    """By row and node."""
    release_unit: Floats
    """By step, the MCM that a release of 1 stands for."""
    hedging: Floats
    """By row and group of demands."""
    watches: Floats
    """By group and node, 1 where the group's hedging looks at that storage."""
    gradual: Ints
    group_of: Ints
    """By arc; -1 for none."""


def standard_policy(network: Network) -> Policy:
    return policy_of(network, Rule())


def policy_of(network: Network, rule: Rule) -> Policy:
    """Each step goes by the calendar month in which it begins."""
    nodes, groups, mcm = len(network.nodes), len(rule.rationing), network.units.mcm
    guides = np.zeros((12, nodes, len(GUIDE_CURVES)))
    guides[..., TOP], guides[..., SHARE] = np.inf, usual_shares(network) / mcm
    for name, guide in rule.reservoirs.items():
        for index, curve in enumerate(GUIDE_CURVES):
            if values := getattr(guide, curve):
                guides[:, network.place[name], index] = values
    guides[..., [RESERVE, TOP, SHARE]] *= mcm
    hedging, watches = np.zeros((12, groups, len(HEDGING_CURVES))), np.zeros((groups, nodes))
    group_of, supplies = np.full(len(network.arcs), -1), network.by_role("supply")
    for index, group in enumerate(rule.rationing):
        hedging[:, index, TRIGGER], hedging[:, index, CUT] = np.multiply(group.trigger, mcm), group.cut
        watches[index, [network.place[name] for name in group.reservoirs]] = 1.0
        group_of[[supplies[name] for name in group.demands]] = index
    gradual = np.array([group.gradual for group in rule.rationing], np.int64)
    unit = network.units.mcm_by_step(network.timeline)
    return Policy(network.timeline.months % 12, guides, unit, hedging, watches, gradual, group_of)


def usual_shares(network: Network) -> Floats:
    """By node, its mean active storage."""
    active: Floats = network.stored(lambda each: each.ceiling - each.floor).mean(axis=0)
    return active + ROUNDING * network.scales


def following(network: Network, plan: Plan) -> Policy:
    """It holds each storage where the plan has it, as far as the limits allow."""
    standard = standard_policy(network)
    guides = np.repeat(standard.guides[:1], network.steps, axis=0)
    guides[..., RESERVE] = guides[..., TOP] = plan.storage[1:]
    return replace(standard, row=np.arange(network.steps), guides=guides, hedging=np.zeros((network.steps, 0, 2)))
