"""A policy as the tree kernel reads it."""

import numpy as np

from mirab.simulation.policy import GUIDE_CURVES, HEDGING_CURVES, RELEASE, Policy
from mirab.simulation.tree.layout import lay_out
from mirab.simulation.tree.operation import CURVES_PER_GROUP, CURVES_PER_NODE, Operation
from mirab.simulation.tree.river_tree import RiverTree


def column_of(tree: RiverTree, curve: str, owner: int) -> int:
    """`owner` is a node of the network, or a group of the rule's."""
    if curve in GUIDE_CURVES:
        return CURVES_PER_NODE * tree.places.index(owner) + GUIDE_CURVES.index(curve)
    return CURVES_PER_NODE * len(tree.nodes) + CURVES_PER_GROUP * owner + HEDGING_CURVES.index(curve)


def operation_for(tree: RiverTree, policy: Policy) -> Operation:
    """The steps must be months, in which a release of 1 is always the same volume."""
    system, guides = lay_out(tree), policy.guides[:, tree.places]
    system.policy["hedges"] = len(policy.gradual) > 0
    guides[..., RELEASE] *= policy.release_unit[0]
    curves = np.hstack([guides.reshape(12, -1), policy.hedging.reshape(12, -1)])
    watches = np.ascontiguousarray(policy.watches[:, tree.places])
    return Operation(
        system,
        int(policy.row[0]),
        np.ascontiguousarray(curves),
        watches,
        policy.gradual,
        policy.group_of[tree.supplies],
    )
