"""From a plan to its audited result."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mirab import __version__
from mirab.arrays import Floats
from mirab.hydrology.reliability import assess
from mirab.planning.audit import audit
from mirab.planning.notices import plan_warnings
from mirab.planning.plan import ROUNDING, Plan, open_water_loss, split_outflow
from mirab.planning.power import turbines_of
from mirab.planning.result import Convergence, Result, Series
from mirab.planning.yardstick import Yardstick
from mirab.words import number

# These decide month by month, and so never spill for the sake of the objective.
WITHOUT_FORESIGHT = ("sop", "rule")


@dataclass
class Making:
    """How a plan was made."""

    algorithm: str
    seconds: float = 0.0
    seed: int = 1
    evaluations: int = 0
    trace: list[tuple[int, float]] = field(default_factory=list)
    repaired: float = 0.0
    search: dict[str, Any] = field(default_factory=dict)
    """The result's formulation and settings."""


def audited_result(yardstick: Yardstick, plan: Plan, making: Making) -> Result:
    case, network, sign = yardstick.case, yardstick.network, yardstick.cost.sign
    plan, rounding = plan.without_noise(network.scale), ROUNDING * network.scale

    def series(by_node: Floats, names: list[str]) -> Series:
        return {name: (by_node[:, network.node_ids.index(name)] + 0.0).tolist() for name in names}

    outflows = split_outflow(network, plan, may_bypass=making.algorithm not in WITHOUT_FORESIGHT)
    cost = yardstick.cost.total(network.demand - plan.supply, outflows.release, plan.storage)
    missed = network.min_flow - plan.flow
    shortfall = float(missed.sum(where=missed > rounding))
    warnings = plan_warnings(network, plan, outflows)
    if making.repaired:
        warnings.append(
            f"The best point of the search broke limits by {number(making.repaired)} MCM in all. "
            "This is the nearest plan that keeps them."
        )
    bound, gap = _standing(yardstick, cost, shortfall, warnings)

    # A lake that runs dry evaporates only what it has.
    evaporation = open_water_loss(network, plan.storage)
    spared = np.minimum(plan.unmet_loss, np.maximum(evaporation, 0.0))
    unmet_loss, objective = plan.unmet_loss - spared, sign * cost + 0.0
    trace = [*(point for point in making.trace if point[0] < making.evaluations), (making.evaluations, objective)]
    demands = {name: network.demand_ids.index(name) for name in (each.id for each in case.demands)}
    lakes = [lake.id for lake in case.reservoirs]
    plants = {
        network.node_ids[each.lake]: (each, each.load_in(outflows.release, plan.storage))
        for each in turbines_of(network)
    }
    result = Result(
        objective=objective,
        bound=None if bound is None else sign * bound + 0.0,
        gap=gap,
        bound_is_optimum=bool(yardstick.bound and yardstick.bound.attained) or gap == 0,
        reference=yardstick.reference,
        min_flow_shortfall=shortfall,
        algorithm=making.algorithm,
        **making.search,
        repaired=making.repaired,
        seed=making.seed,
        evaluations=making.evaluations,
        seconds=making.seconds,
        version=__version__,
        steps=case.timeline.dates,
        months=network.horizon.labels if case.timeline.monthly else [],
        storage=series(plan.storage, lakes),
        release=series(outflows.release, lakes),
        spill=series(outflows.spill, lakes),
        evaporation=series(evaporation - spared, lakes),
        supply={name: plan.supply[:, d].tolist() for name, d in demands.items()},
        flow=series(plan.flow, [node.id for node in case.nodes]),
        unmet_loss=series(
            unmet_loss, [network.node_ids[n] for n in network.nodes if unmet_loss[:, n].max() > rounding]
        ),
        power={name: (load * each.capacity).tolist() for name, (each, load) in plants.items()},
        energy={name: (load * each.full_energy).tolist() for name, (each, load) in plants.items()},
        reliability={
            name: assess(network.demand[:, d], plan.supply[:, d], case.timeline) for name, d in demands.items()
        },
        convergence=Convergence(evaluations=[point[0] for point in trace], objective=[point[1] for point in trace]),
        warnings=warnings,
    )
    audit(case, result)
    return result


def _standing(
    yardstick: Yardstick, cost: float, shortfall: float, warnings: list[str]
) -> tuple[float | None, float | None]:
    """The bound and the gap. Adds to `warnings`."""
    if yardstick.bound is None:
        return None, None
    gap = yardstick.gap(cost)
    bound = min(yardstick.bound.cost, cost) if gap == 0 else yardstick.bound.cost
    excess = shortfall - yardstick.attainable.shortfall
    if excess > 100 * ROUNDING * yardstick.network.scale + 1e-7 * shortfall:
        warnings.append(f"No gap is given, as {number(excess)} MCM of the missed minimum flows could be met.")
        return bound, None
    if cost < bound:
        warnings.append("No gap is given: this plan gains by breaking limits that the best plan keeps.")
        return bound, None
    if gap and not yardstick.bound.attained:
        warnings.append(
            "A lake's area curve is not straight, so the bound comes from a relaxation that no plan may "
            "reach. The true distance from the best plan is at most the gap."
        )
    return bound, gap
