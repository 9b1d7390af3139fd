"""Synthetic daily basins with canals, losses and distinct priorities, for Mirab and for Pywr."""

from typing import Any

import numpy as np

from mirab import Case
from mirab.arrays import Floats
from mirab.model.parse import parse_case
from mirab.model.quantities import Quantities

GROUPS = ("reservoirs", "junctions", "links", "inflows", "demands")


def canal_basin(seed: int, days: int, reservoirs: int, *, priorities: bool = True) -> dict[str, Any]:
    """In MCM and MCM a day. The layout depends on the seed alone, and a longer record begins with the shorter."""
    rng, count = np.random.default_rng(seed), reservoirs + 3
    ids = [
        f"{'dam' if each else 'weir'}_{i}" for i, each in enumerate([*(rng.permutation(count - 1) < reservoirs), False])
    ]
    case: dict[str, Any] = {
        "format": 2,
        "start": "1950-01-01",
        "step": "day",
        "steps": days,
        "units": {"flow": "MCM/d"},
    }
    case |= {group: [] for group in GROUPS} | {"tables": {"inflow": {}, "demand": {}}}
    natural, wetness = np.zeros(count), _weather(np.random.default_rng([seed, 99]), days)
    for i, name in enumerate(ids):
        mean = rng.uniform(1, 10) * (0.3 if natural[i] else 1)
        node: dict[str, Any] = {"id": name}
        natural[i] += mean
        case["inflows"].append({"id": name, "to": name})
        case["tables"]["inflow"][name] = (
            mean * wetness * np.random.default_rng([seed, i]).lognormal(0, 0.1, days)
        ).tolist()
        if i + 1 < count:
            natural[below := int(rng.integers(i + 1, min(i + 4, count)))] += natural[i]
            node |= {"to": ids[below], "loss": rng.uniform(0.01, 0.1)}
        if rng.random() < 0.3:
            node["min_flow"] = 0.08 * natural[i]
        if name.startswith("dam"):
            top = natural[i] * rng.uniform(20, 100)
            node |= {"min_storage": 0.1 * top, "max_storage": top, "initial_storage": 0.6 * top}
        case["reservoirs" if name.startswith("dam") else "junctions"].append(node)
    for k in range(3):
        ends = dict(zip(("from", "to"), (ids[i] for i in np.sort(rng.choice(count, 2, replace=False))), strict=True))
        case["links"].append(
            {"id": f"canal_{k}", "capacity": rng.uniform(0.5, 3), "loss": rng.uniform(0.02, 0.2)} | ends
        )
    case["links"].append({"id": "wells", "to": ids[-1], "capacity": rng.uniform(0.2, 1)})
    for k, at in enumerate(rng.permutation([count - 1, *rng.choice(count - 1, 3, replace=False)]).tolist()):
        case["demands"].append({"id": f"use_{k}", "from": ids[at]} | ({"priority": k + 1} if priorities else {}))
        season = 1 + 0.4 * np.sin(2 * np.pi * (np.arange(12) + rng.integers(3, 9)) / 12)
        case["tables"]["demand"][f"use_{k}"] = (0.4 * natural[at] * rng.uniform(0.6, 1.2) * season).tolist()
    return case


def _weather(rng: np.random.Generator, days: int) -> Floats:
    """A season, times departures that last about two months."""
    departure, shocks = np.zeros(days), rng.normal(0, 0.09, days)
    for day in range(1, days):
        departure[day] = 0.985 * departure[day - 1] + shocks[day]
    weather: Floats = (1 + 0.7 * np.sin(2 * np.pi * np.arange(days) / 365.25)) * np.exp(departure - 0.13)
    return weather


def side_by_side(basins: list[dict[str, Any]]) -> Case:
    """One system, in which each basin's river runs into the next one's last weir."""
    whole: dict[str, Any] = basins[0] | {group: [] for group in GROUPS} | {"tables": {"inflow": {}, "demand": {}}}
    for number, basin in enumerate(basins):
        for group in GROUPS:
            for element in basin[group]:
                names = {key: f"{element[key]}_{number}" for key in ("id", "to", "from") if key in element}
                if group == "junctions" and "to" not in element and number + 1 < len(basins):
                    names["to"] = f"{element['id']}_{number + 1}"
                whole[group].append(element | names)
        for table, series in basin["tables"].items():
            whole["tables"][table] |= {f"{name}_{number}": values for name, values in series.items()}
    return parse_case(whole)


def in_pywr(
    case: Case, solver: str, *, scenarios: int = 1, lean: float = 0.0
) -> tuple[Any, dict[str, Any], dict[str, Any]]:
    """The model, and its recorders of storages and of supplies. Its costs state the order of `sop`.

    `lean` slightly favours the later reservoirs, or the earlier ones, and so shows where that order ties.
    """
    import pandas
    from pywr import nodes, parameters, recorders
    from pywr.core import Model, Scenario
    from pywr.domains.river import Catchment

    given, days = Quantities(case), pandas.date_range(case.start, periods=case.timeline.length)
    model = Model(start=days[0], end=days[-1], timestep=1, solver=solver)
    Scenario(model, "copies", size=scenarios)
    below, lakes = {node.id: node.to for node in case.nodes}, {each.id for each in case.reservoirs}

    def daily(values: Any) -> Any:
        return parameters.ArrayIndexedParameter(model, given.flow(values))

    def height(name: str | None) -> int:
        return 0 if name is None else (name in lakes) + height(below[name])

    def join(name: str, start: Any, end: Any, loss: Any, **limits: Any) -> None:
        """The limits and the cost hold where the water enters."""
        if limits or not loss:
            start.connect(start := nodes.Link(model, f"{name} entry", **limits))
        if loss:
            start.connect(
                start := nodes.LossLink(model, name=f"{name} loss", loss_factor=loss, loss_factor_type="gross")
            )
        start.connect(end)

    places: dict[str | None, Any] = {None: nodes.Output(model, "sea")} | {
        j.id: nodes.Link(model, j.id) for j in case.junctions
    }
    for number, each in enumerate(case.reservoirs):
        volumes = {
            "min_volume": each.min_storage,
            "max_volume": each.max_storage,
            "initial_volume": each.initial_storage,
        }
        places[each.id] = nodes.Storage(model, each.id, **volumes, cost=-1 - 1e-5 * height(each.to) - lean * number)
    for river in case.inflows:
        Catchment(model, f"{river.id} inflow", flow=daily(case.tables.inflow[river.id])).connect(places[river.to])
    for node in case.nodes:
        join(f"{node.id} reach", places[node.id], places[node.to], node.loss)
        if node.min_flow:
            join(f"{node.id} minimum", places[node.id], places[node.to], node.loss, max_flow=node.min_flow, cost=-2e7)
    for link in case.links:
        start = places[link.source] if link.source else nodes.Input(model, link.id)
        join(link.id, start, places[link.to], link.loss, max_flow=link.capacity, cost=20)
    supplies = {}
    for demand in case.demands:
        cost = -3e4 * 5.0 ** (4 - (demand.priority or 4))
        places[demand.source].connect(
            use := nodes.Output(model, demand.id, max_flow=daily(case.tables.demand[demand.id]), cost=cost)
        )
        supplies[demand.id] = recorders.NumpyArrayNodeRecorder(model, use)
    storages = {each.id: recorders.NumpyArrayStorageRecorder(model, places[each.id]) for each in case.reservoirs}
    model.setup()
    return model, storages, supplies
