"""Seeded random basins with everything of format 2, and the order in which plans are compared. All synthetic."""

import copy

import numpy as np

from mirab.model.parse import parse_case
from mirab.model.quantities import Quantities
from mirab.model.topology import flow_stages

DAYS = {"month": 30.4, "dekad": 10.1, "week": 7, "day": 1, 3: 3}
OBJECTIVES = (
    ["squared_deficit"] * 4 + ["proportional_deficit"] * 2 + ["net_benefit"] * 2 + ["squared_deviation", "benefit"]
)


def random_basin(seed, *, step=None, steps=None, objective=None, convex=False, hard_limits=True):
    """In MCM and MCM/d. `convex` leaves out bent curves and spillways that flow only when full."""
    rng = np.random.default_rng(seed)
    step = step or list(DAYS)[rng.integers(len(DAYS))]
    steps, days = steps or int(rng.choice([14, 25, 40])), DAYS[step]
    calendar = "solar_hijri" if rng.random() < 0.2 else "gregorian"
    start = f"{1390 if calendar == 'solar_hijri' else 2003}-{rng.integers(1, 13):02d}" + (
        "" if step == "month" else "-11"
    )
    case = {"format": 2, "name": f"Random basin {seed}", "start": start, "step": step, "steps": steps}
    case |= {"calendar": calendar, "units": {"flow": "MCM/d"}, "objective": objective or str(rng.choice(OBJECTIVES))}
    case |= {group: [] for group in ("reservoirs", "junctions", "links", "inflows", "demands")}
    case["tables"] = tables = {"inflow": {}, "evaporation": {}, "demand": {}, "benefit": {}}

    def chance(share):
        return rng.random() < share

    def varying(mean, spread=0.5):
        def draw(count):
            return (mean * rng.uniform(1 - spread, 1 + spread, count)).round(4).tolist()

        form = rng.integers(4)
        return [draw(1)[0], draw(12), draw(steps), dict(zip(("02-10", "06-01", "10-20"), draw(3), strict=True))][form]

    def channel(flow):
        fields = {"loss": varying(0.1, 0.9)} if chance(0.4) else {}
        if chance(0.35):
            fields["lag_days"] = round(days * float(rng.choice([0.1, 0.5, 0.8, 1, 1.3, 2])), 2)
            fields["initial_flow"] = round(flow * rng.uniform(0, 1), 3)
        return fields

    stores = rng.permutation([True] * int(rng.integers(1, 5)) + [False] * int(rng.integers(1, 4)))
    ids = [f"{'dam' if each else 'weir'}_{i}" for i, each in enumerate(stores)]
    natural, wetness = (
        np.zeros(len(ids)),
        np.exp(0.6 * np.cumsum(rng.normal(0, 1, steps)) / np.sqrt(np.arange(steps) + 2)),
    )
    cyclic = chance(0.15)
    for i, name in enumerate(ids):
        mean, node = rng.uniform(1, 10) * (1 if natural[i] == 0 else 0.4), {"id": name}
        case["inflows"].append({"id": name, "to": name})
        inflow = mean * wetness * rng.lognormal(-0.1, 0.5, steps) - 0.4 * mean * chance(0.12)
        tables["inflow"][name] = inflow.round(4).tolist()
        natural[i] += mean
        if i + 1 < len(ids) and chance(0.85):
            below = int(rng.integers(i + 1, len(ids)))
            node |= {"to": ids[below]} | channel(natural[i])
            natural[below] += natural[i]
        if chance(0.4):
            node["min_flow"] = varying(natural[i] * rng.uniform(0, 0.5))
        if chance(0.35):
            node["max_flow"] = varying(natural[i] * rng.uniform(1.2, 3), 0.2)
        if stores[i]:
            top = round(natural[i] * days * rng.uniform(1, 10), 2)
            bottom = round(top * rng.uniform(0, 0.3), 2) * chance(0.7)
            node |= {"min_storage": bottom, "max_storage": top}
            node["initial_storage"] = "cyclic" if cyclic else round(rng.uniform(bottom, top), 2)
            if chance(0.3):
                node["max_storage"] = {"01-15": 0.6 * top, "04-01": top, "10-01": top}
            if chance(0.5):
                bent = [[top / 3, top / days / 1.6]] * (not convex and chance(0.4))
                node["area"] = [[0, top / days / 4], *bent, [top, top / days]]
                tables["evaporation"][name] = rng.uniform(-0.03, 0.25, 12).round(3).tolist()
            if chance(0.3):
                node["max_release"] = round(natural[i] * rng.uniform(0.7, 2.5), 3)
            if chance(0.3):
                flows = natural[i] * np.array([0.2, 0.4, 2] if not convex and chance(0.4) else [0.2, 1.4, 2])
                node["outlet"] = np.column_stack([[0, top / 2, top], flows]).round(3).tolist()
            node["spill"] = "when_full" if not convex and chance(0.5) else not (hard_limits and chance(0.06))
            if hard_limits and chance(0.1):
                node["min_release"] = round(natural[i] * rng.uniform(0, 0.08), 3)
            if hard_limits and not cyclic and chance(0.08):
                node["final_storage"] = round(rng.uniform(0, 0.3) * top, 2)
            tables["benefit"][name] = varying(rng.uniform(0.2, 1))
        case["reservoirs" if stores[i] else "junctions"].append(node)

    whole = sum(np.mean(series) for series in tables["inflow"].values())
    for k in range(rng.integers(1, 5)):
        ends, flow = (
            dict(zip(("from", "to"), rng.choice(ids, 2, replace=False).tolist(), strict=True)),
            0.2 * abs(whole),
        )
        if chance(0.35):
            del ends[str(rng.choice(["from", "to"]))]
        link = {"id": f"link_{k}", "cost": varying(rng.uniform(0, 3))} | ends | channel(flow / 4)
        if "from" not in ends or chance(0.8):
            link["capacity"] = varying(flow * rng.uniform(0.3, 1.5), 0.3)
        if chance(0.15):
            link["min_flow"] = round(0.1 * flow, 3)
        case["links"].append(link)
        if len(ends) == 2 and chance(0.25):
            case["links"].append(
                {"id": f"back_{k}", "from": ends["to"], "to": ends["from"], "capacity": round(flow, 3)}
            )

    count = int(rng.integers(2, 6))
    for d, source in enumerate([np.flatnonzero(stores)[-1], *rng.integers(0, len(ids), count - 1)]):
        demand = {"id": f"use_{d}", "from": ids[source], "weight": round(float(np.exp(rng.uniform(-1, 2))), 2)}
        demand |= {"value": varying(rng.uniform(0.5, 5))} | (
            {"priority": int(rng.integers(1, 4))} if chance(0.5) else {}
        )
        if source + 1 < len(ids) and chance(0.4):
            demand |= {"return_to": ids[rng.integers(source + 1, len(ids))], "return_fraction": varying(0.35, 0.8)}
        case["demands"].append(demand)
        tables["demand"][demand["id"]] = varying(abs(whole) * rng.uniform(0.5, 1.8) / count)
    return case


def made_awkward(document, seed):
    """With zero capacities, net losses, cyclic starts, limits of 1e14, and weights and sizes up to 1e12 apart."""
    rng, case = np.random.default_rng(seed), copy.deepcopy(document)
    tables = case["tables"]

    def any_of(group):
        return case[group][rng.integers(len(case[group]))]

    def scaled(values, factor):
        if isinstance(values, dict):
            return {key: value * factor for key, value in values.items()}
        return (np.array(values) * factor).tolist()

    for kind in rng.choice(10, 3, replace=False):
        dam, demand, link = any_of("reservoirs"), any_of("demands"), any_of("links")
        if kind == 0:
            dam |= {"min_storage": 0, "max_storage": 0, "initial_storage": 0, "final_storage": None}
        elif kind == 1:
            link |= {"capacity": 0, "min_flow": 0}
            dam |= {"max_release": 0, "min_release": 0, "spill": dam["spill"] or True}
        elif kind == 2:
            tables["inflow"][dam["id"]] = (
                tables["inflow"][dam["id"]] - 1.3 * np.mean(tables["inflow"][dam["id"]])
            ).tolist()
        elif kind == 3:
            dam |= {"initial_storage": "cyclic", "final_storage": None}
        elif kind == 4:
            dam |= {"max_release": 1e14, "max_flow": 1e14}
            link["capacity"] = 1e14
        elif kind == 5:
            dam["max_storage"] = 1e14
        elif kind == 6:
            demand["weight"] = float(10.0 ** rng.choice([-12, -6, 4, 8, 12]))
        elif kind == 7:
            tables["demand"][demand["id"]] = scaled(
                tables["demand"][demand["id"]], 10.0 ** rng.choice([-12, -9, -5, 12])
            )
        elif kind == 8:
            tables["inflow"][dam["id"]] = scaled(
                tables["inflow"][dam["id"]], 10.0 ** rng.choice([-12, -6, 0]) * rng.integers(2)
            )
        else:
            link["loss"] = 1
    return case


def rank(document, result):
    """A plan's figures in the order of the aims, each with the least difference that counts. Less is better."""
    case = parse_case(document)
    given = Quantities(case)
    volume = sum(np.abs(given.flow(series)).sum() for series in case.tables.inflow.values()) + 1e-9
    volume += sum(series[0] for series in result.storage.values())
    below = {
        dam.id: np.maximum(given.storage(dam.min_storage) - result.storage[dam.id][1:], 0).sum()
        for dam in case.reservoirs
    }
    # A dry reservoir evaporates less than its curve says, and that too is a loss that finds no water.
    unmet = {name: sum(series) for name, series in result.unmet_loss.items()}
    for dam in case.reservoirs:
        storage, depth = np.array(result.storage[dam.id]), given.depth(case.tables.evaporation.get(dam.id, 0))
        formula = depth @ np.interp((storage[1:] + storage[:-1]) / 2, *np.array(given.area(dam)).T)
        unmet[dam.id] = unmet.get(dam.id, 0) + formula - sum(result.evaporation[dam.id])
    figures = []
    for stage in flow_stages(case):
        figures.append((sum(unmet.get(node.id, 0) for node in stage), 1e-8 * volume))
        figures.append((sum(below.get(node.id, 0) for node in stage), 1e-8 * volume))
    figures += [(result.min_flow_shortfall, 1e-8 * volume), (result.flood_excess, 1e-8 * volume)]
    sign = -1 if case.objective in ("benefit", "net_benefit") else 1
    costs = [*(result.by_priority[key] for key in sorted(result.by_priority, key=int)), sign * result.objective]
    return figures + [(cost, 1e-6 * abs(cost) + 1e-9) for cost in costs]


def first_difference(document, one, other):
    """The first figure in which two plans differ, as (its place from the end, the one's, the other's); or None."""
    pairs = list(zip(rank(document, one), rank(document, other), strict=True))
    for place, ((a, least), (b, _)) in enumerate(pairs):
        # Beside the squares of a demand of 1e12, a whole basin's water is in the last digits.
        if abs(a - b) > least or (a > b > 1e12):
            return place - len(pairs), a, b
    return None
