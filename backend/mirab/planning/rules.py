"""A network under an operating rule."""

import numpy as np

from mirab.jit.cache import compiling
from mirab.jit.callbacks import address_of, invoke
from mirab.model.rule import Guide, Rule
from mirab.planning.network import Network
from mirab.planning.plan import Plan
from mirab.planning.progress import Listener, Progress
from mirab.planning.simulation.month import link_month
from mirab.planning.simulation.operation import CURVES_PER_GROUP, CURVES_PER_NODE, Operation, follow_rule
from mirab.planning.simulation.record import Record, new_record
from mirab.planning.sop import plan_under, without_foresight

# In the order of their columns.
GUIDE_CURVES = ("reserve", "top", "release", "share")
GROUP_CURVES = ("trigger", "cut")


def column_of(network: Network, curve: str, owner: int) -> int:
    """`owner` is a node, or a group of the rule's."""
    if curve in GUIDE_CURVES:
        return CURVES_PER_NODE * owner + GUIDE_CURVES.index(curve)
    return CURVES_PER_NODE * len(network.nodes) + CURVES_PER_GROUP * owner + GROUP_CURVES.index(curve)


def operation_for(network: Network, rule: Rule) -> Operation:
    system, nodes, groups = without_foresight(network), len(network.nodes), len(rule.rationing)
    curves = np.zeros((12, CURVES_PER_NODE * nodes + CURVES_PER_GROUP * groups))
    watches, group_of = np.zeros((groups, nodes)), np.full(len(network.demand_ids), -1)
    for node, name in enumerate(network.node_ids):
        guide, usual = rule.reservoirs.get(name, Guide()), {"top": np.inf, "share": system.nodes[node]["share"]}
        for curve in GUIDE_CURVES:
            curves[:, column_of(network, curve, node)] = getattr(guide, curve) or usual.get(curve, 0.0)
    for index, group in enumerate(rule.rationing):
        watches[index, [network.node_ids.index(lake) for lake in group.reservoirs]] = 1.0
        group_of[[network.demand_ids.index(demand) for demand in group.demands]] = index
        for curve in GROUP_CURVES:
            curves[:, column_of(network, curve, index)] = getattr(group, curve)
    gradual = np.array([group.gradual for group in rule.rationing], np.int64)
    return Operation(system, int(network.horizon.months[0]) % 12, curves, watches, gradual, group_of)


class Operator:
    def __init__(self, network: Network, rule: Rule, listen: Listener) -> None:
        self.network, self.rule, self.operation = network, rule, operation_for(network, rule)
        self.system, self.record = self.operation.system, new_record(network)
        with compiling("rules", lambda: listen(Progress("compiling"))):
            link_month(self.system)
            self.address = address_of(follow_rule, self.operation, self.record)
            self.simulate()

    def simulate(self) -> Record:
        """From the first storages. The next call writes over the record."""
        invoke(self.address, self.operation, self.record)
        return self.record

    def plan(self, policy: str) -> Plan:
        """`policy` names it in a message."""
        return plan_under(policy, self.network, self.system, self.simulate)
