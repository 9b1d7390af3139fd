"""The network's drawing, with a plan's flows and storages in the system's units."""

from collections.abc import Mapping

import numpy as np
from pydantic import ConfigDict

from mirab.arrays import Floats
from mirab.figures.chart import rounded
from mirab.figures.measures import Values
from mirab.figures.plan_series import PlanSeries
from mirab.figures.schematic import Schematic, schematic
from mirab.figures.sketch import Sketch
from mirab.model.case import Case
from mirab.planning.result import Result


class PlanSchematic(Schematic):
    model_config = ConfigDict(use_attribute_docstrings=True)

    steps: list[str]
    """Each step's month, or its first day."""
    step: str
    """What a reader calls one."""
    caption: str


def plan_schematic(case: Case, result: Result) -> PlanSchematic:
    drawn, plan, timeline = schematic(Sketch.of(case)), PlanSeries(case, result), case.timeline
    shown, nodes, links = plan.shown, {each.id: each for each in case.nodes}, {each.id: each for each in case.links}
    limits: dict[str, dict[str, Floats]] = {
        "reservoirs": {each.id: timeline.at_end(each.max_storage) for each in case.reservoirs},
        "demands": {name: shown.flows(mcm) for name, mcm in plan.demand.items()},
        "links": {each.id: timeline.mean(each.capacity) for each in case.links if each.capacity is not None},
    }
    for symbol in drawn.symbols:
        if symbol.group == "reservoirs":
            symbol.values = rounded(shown.volumes(result.storage[symbol.id][1:]))
        most = rounded(limits.get(symbol.group, {}).get(symbol.id, []))
        symbol.most = most if len(set(most)) > 1 else most[:1]
    flows: dict[str, Mapping[str, Values]] = {
        "river": result.flow,
        "inflow": plan.inflow,
        "supply": result.supply,
        "return": plan.returned,
        "canal": result.link_flow,
    }
    for line in drawn.lines:
        line.values = rounded(shown.flows(flows[line.kind][line.id]))
        if line.kind == "river":
            line.missed = np.flatnonzero(plan.missed(nodes[line.id])).tolist()
            line.exceeded = np.flatnonzero(plan.excess(nodes[line.id])).tolist()
        elif line.kind == "canal":
            line.missed = np.flatnonzero(plan.missed(links[line.id])).tolist()
    caption = f"Flows in {case.units.flow_label}, and storages in {shown.volume_unit} at the {timeline.noun}’s end."
    return PlanSchematic.model_construct(**dict(drawn), steps=timeline.labels, step=timeline.noun, caption=caption)
