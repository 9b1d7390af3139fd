"""The standard operating policy: minimum flows, then demand while water lasts, with no foresight."""

from collections.abc import Callable

import numpy as np

from mirab.errors import SolverError
from mirab.planning.breaches import refuse_breaches
from mirab.planning.convex.water import Limits
from mirab.planning.network import Network
from mirab.planning.plan import Plan
from mirab.planning.simulation.layout import System, lay_out
from mirab.planning.simulation.record import Record, repeat_until_cyclic, simulate


def standard_policy(network: Network) -> Plan:
    system = without_foresight(network)
    return plan_under(
        "the standard operating policy", network, system, lambda: simulate(network, system, close_cycle=False)
    )


def without_foresight(network: Network) -> System:
    system = lay_out(network, Limits.declared(network))
    system.policy["has_obstacles"] = True
    # Demands of equal weight lose equal shares.
    system.give[:] = network.demand / network.weight
    return system


def plan_under(policy: str, network: Network, system: System, one_lap: Callable[[], Record]) -> Plan:
    """Raises InfeasibleError where the policy breaks a hard limit."""
    if not repeat_until_cyclic(network, system, one_lap):
        raise SolverError(
            f"Under {policy}, repeating the record never brings the first and last "
            "storages together. Give 'initial_storage' as a number."
        )
    plan = one_lap().plan()
    end, outflow = plan.storage[1:], plan.flow + network.by_source(plan.supply)
    closed = (end < network.min_storage - system.policy["rounding"]) | (plan.unmet_loss > system.policy["rounding"])
    refuse_breaches(
        network,
        {
            "overflow": end - network.max_storage,
            "under_release": np.where(closed, 0.0, network.min_release - outflow),
            "under_final": network.final_storage - end[-1:],
        },
        under=f"Under {policy}, which cannot see ahead",
        or_else="; or use 'uacor' or 'exact', which plan ahead and can keep this limit",
    )
    return plan
