"""From a plan to its audited result."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mirab import __version__
from mirab.arrays import Floats
from mirab.hydrology.reliability import assess
from mirab.model.case import Element
from mirab.model.case_warnings import case_warnings
from mirab.network.plan import Plan, flood_excess, open_water_loss, shortfalls, without_noise
from mirab.network.power import pumping_energy
from mirab.network.spill import split_outflow
from mirab.network.table import ROUNDING
from mirab.planning.audit import audit
from mirab.planning.notices import plan_warnings
from mirab.planning.result import Convergence, Result, Series
from mirab.planning.standing import standing_of
from mirab.planning.yardstick import Yardstick

# These decide step by step, and so never spill for the sake of the objective.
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
    case, network, sign, timeline = yardstick.case, yardstick.network, yardstick.cost.sign, yardstick.network.timeline
    plan, with_foresight = without_noise(network, plan), making.algorithm not in WITHOUT_FORESIGHT

    def series(columns: Floats, places: dict[str, int], elements: Iterable[Element]) -> Series:
        return {each.id: (columns[:, places[each.id]] + 0.0).tolist() for each in elements}

    split = split_outflow(case, network, plan, may_bypass=with_foresight)
    cost = yardstick.cost.total(split.flow, plan.storage)
    by_priority = {priority: each.total(plan.flow, plan.storage) for priority, each in network.priorities.items()}
    missed = [float(volumes(network, plan).sum()) for volumes in (shortfalls, flood_excess)]
    standing = standing_of(yardstick, missed, by_priority, cost)
    warnings = case_warnings(case) + plan_warnings(network, plan, split, with_foresight=with_foresight)
    if making.repaired:
        warnings.append(
            f"The best point of the search broke limits by {network.units.volume_text(making.repaired)} in all. "
            "This is the nearest plan that keeps them."
        )

    # A reservoir that runs dry evaporates only what it has.
    evaporation = open_water_loss(network, plan)
    spared = np.minimum(plan.unmet_loss, np.maximum(evaporation, 0.0))
    unmet_loss, objective, nodes = plan.unmet_loss - spared, sign * cost + 0.0, network.place
    dry = [
        node for node in case.nodes if unmet_loss[:, nodes[node.id]].max() > ROUNDING * network.scales[nodes[node.id]]
    ]
    trace = [*(point for point in making.trace if point[0] < making.evaluations), (making.evaluations, objective)]
    supplies, links = network.by_role("supply"), network.by_role("link")
    plants = {network.nodes[each.node].id: (each, each.load_in(split.flow, plan.storage)) for each in network.turbines}
    result = Result(
        objective=objective,
        bound=None if standing.bound is None else sign * standing.bound + 0.0,
        gap=standing.gap,
        bound_is_optimum=standing.is_reached,
        reference=yardstick.reference,
        min_flow_shortfall=missed[0],
        flood_excess=missed[1],
        by_priority={str(priority): value for priority, value in by_priority.items()},
        bound_by_priority={str(priority): value for priority, value in standing.by_priority.items()},
        algorithm=making.algorithm,
        **making.search,
        repaired=making.repaired,
        seed=making.seed,
        evaluations=making.evaluations,
        seconds=making.seconds,
        version=__version__,
        steps=timeline.dates,
        months=timeline.labels if timeline.monthly else [],
        storage=series(plan.storage, nodes, case.reservoirs),
        release=series(split.release, nodes, case.reservoirs),
        spill=series(split.spill, nodes, case.reservoirs),
        evaporation=series(evaporation - spared, nodes, case.reservoirs),
        supply=series(plan.flow, supplies, case.demands),
        flow=series(plan.flow, network.by_role("reach"), case.nodes),
        link_flow=series(plan.flow, links, case.links),
        unmet_loss=series(unmet_loss, nodes, dry),
        power={name: (load * each.capacity).tolist() for name, (each, load) in plants.items()},
        energy={name: (load * each.full_energy).tolist() for name, (each, load) in plants.items()},
        pump_energy={
            each.id: (plan.flow[:, links[each.id]] * pumping_energy(each.pump, case.units) + 0.0).tolist()
            for each in case.links
            if each.pump
        },
        reliability={
            each.id: assess(network.arcs[supplies[each.id]].most, plan.flow[:, supplies[each.id]], timeline)
            for each in case.demands
        },
        convergence=Convergence(evaluations=[point[0] for point in trace], objective=[point[1] for point in trace]),
        warnings=warnings + standing.warnings,
    )
    audit(case, result)
    return result
