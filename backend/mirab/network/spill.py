"""Which part of a dam's outflow is called release, and which spill."""

from dataclasses import dataclass

import numpy as np

from mirab.arrays import Floats
from mirab.model.case import Case
from mirab.network.plan import Plan, capacity_of, is_full
from mirab.network.table import Network


@dataclass(frozen=True)
class Outflows:
    release: Floats
    """This and the spill are by step and node."""
    spill: Floats
    flow: Floats
    """The plan's flows with these releases and spills, for its cost."""


def split_outflow(case: Case, network: Network, plan: Plan, *, may_bypass: bool) -> Outflows:
    """Outflow is spill only at a full reservoir or a full outlet; or, if allowed, where a release would cost."""
    cost, full, flow = network.objective, is_full(network, plan), plan.flow.copy()
    releases, spills = np.zeros((2, network.steps, len(network.nodes)))
    arcs = {role: network.by_role(role) for role in ("release", "spill", "reach")}
    for dam in case.reservoirs:
        node, index = network.place[dam.id], arcs["release"][dam.id]
        arc, bypass = network.arcs[index], arcs["spill"].get(dam.id)
        drawn = plan.flow[:, [each for each in network.leaving[arc.head] if network.arcs[each].need]].sum(axis=1)
        release = outflow = np.maximum(plan.flow[:, index] + (0.0 if bypass is None else plan.flow[:, bypass]), drawn)
        if dam.spill:
            most = np.minimum(outflow, np.maximum(capacity_of(network, plan, index), drawn))
            least = np.minimum(np.maximum(drawn, arc.least), most)
            # Nobody spills water that a turbine could take.
            usual = np.inf if dam.plant else drawn + network.arcs[arcs["reach"][dam.id]].min_flow
            wanted, costs = _best_release(network, plan, index, usual) if index in cost.arcs else (usual, False)
            is_free = full[:, node] | (costs & may_bypass & (dam.spill is True))
            release = np.where(is_free, np.clip(wanted, least, most), most)
        flow[:, index] = releases[:, node] = release
        spills[:, node] = outflow - release
        if bypass is not None:
            flow[:, bypass] = spills[:, node]
    return Outflows(releases, spills, flow)


def _best_release(network: Network, plan: Plan, arc: int, usual: Floats | float) -> tuple[Floats, np.ndarray]:
    """By step: the release that the objective favours, and whether a larger one would cost."""
    cost = network.objective
    if arc in cost.squares:
        return cost.squares[arc].aim, np.ones(network.steps, bool)
    price = cost.prices.get(arc, np.zeros(network.steps))
    wanted, costs = np.select([price < 0, price > 0], [np.inf, 0.0], usual), price > 0
    for turbines, worth in cost.loads:
        if turbines.arc == arc:
            # With a benefit of one sign and a price of the other, the plan's own split stands.
            wanted = np.select([price * worth > 0, worth < 0], [plan.flow[:, arc], 0.0], wanted)
            costs = costs | (worth < 0)
    return wanted, costs
