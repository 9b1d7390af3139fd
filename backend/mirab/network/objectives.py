"""Each objective and each priority, as terms on arcs."""

import numpy as np

from mirab.model.case import Case
from mirab.model.quantities import Quantities
from mirab.network.cost import Cost, Square
from mirab.network.power import Turbines, pumping_energy
from mirab.network.table import Arc


def priorities_of(case: Case, arcs: list[Arc]) -> dict[int, Cost]:
    deficits, found = _deficits(case, arcs), dict[int, Cost]()
    for index, arc in enumerate(arcs):
        if arc.need and arc.need.priority:
            found.setdefault(arc.need.priority, Cost()).squares[index] = deficits[index]
    return dict(sorted(found.items()))


def objective_of(case: Case, arcs: list[Arc], turbines: list[Turbines]) -> Cost:
    timeline, tables, value = case.timeline, case.tables, Quantities(case).value
    arc_of = {(arc.role, arc.id): index for index, arc in enumerate(arcs)}
    if case.objective in ("squared_deficit", "proportional_deficit"):
        return Cost(_deficits(case, arcs))
    if case.objective == "power_deficit":
        loads = [(each, np.ones(timeline.length)) for each in turbines]
        return Cost(loads=loads, constant=timeline.length * len(turbines))
    if case.objective == "squared_deviation":
        squares = {}
        for dam in sorted(each.id for each in case.reservoirs):
            supplies = sorted(arc_of["supply", demand.id] for demand in case.demands if demand.source == dam)
            if (wanted := sum((arcs[each].most for each in supplies), np.zeros(timeline.length))).any():
                squares[arc_of["release", dam]] = Square(np.full(timeline.length, wanted.max() ** -2), wanted)
        return Cost(squares)
    prices = {arc_of["release", dam]: -value(benefit) for dam, benefit in tables.benefit.items()}
    loads = []
    if case.objective == "net_benefit":
        prices |= {arc_of["supply", demand.id]: -value(demand.value) for demand in case.demands}
        prices |= {arc_of["link", link.id]: value(link.cost) for link in case.links}
        for link in case.links:
            if link.pump:
                price = timeline.mean(tables.price.get(link.id, 0.0))
                prices[arc_of["link", link.id]] += 1000 * price * pumping_energy(link.pump, case.units)
        for each in turbines:
            if (price := timeline.mean(tables.price.get(arcs[each.arc].id, 0.0))).any():
                loads.append((each, 1000 * price * each.full_energy))
    return Cost(prices={arc: prices[arc] for arc in sorted(prices) if prices[arc].any()}, loads=loads, sign=-1)


def proportional_deficit(arc: Arc, weight: float) -> Square:
    """Demands of equal weight lose equal shares."""
    return Square(np.divide(weight, arc.most, out=np.zeros_like(arc.most), where=arc.most > 0), arc.most)


def _deficits(case: Case, arcs: list[Arc]) -> dict[int, Square]:
    needs = [(index, arc, arc.need.weight) for index, arc in enumerate(arcs) if arc.need]
    if case.objective == "proportional_deficit":
        return {index: proportional_deficit(arc, weight) for index, arc, weight in needs}
    return {index: Square(np.full(len(arc.most), weight), arc.most) for index, arc, weight in needs}
