"""Seeded random networks. Every figure in them is synthetic."""

import numpy as np


def random_network(seed, *, hard=False, objective="squared_deficit", curved=False, months=None):
    """Two to six reservoirs with weights and return flows.

    `hard` adds droughts, losses, monthly limits, outlet limits and dams with no spillway, and so is
    sometimes infeasible.
    """
    rng = np.random.default_rng(seed)
    months = months or int(rng.choice([24, 60, 120, 240]))
    lakes, junctions = int(rng.integers(2, 7)), int(rng.integers(0, 4))
    is_lake = rng.permutation([True] * lakes + [False] * junctions)
    ids = [f"{'lake' if lake else 'junction'}_{i}" for i, lake in enumerate(is_lake)]
    season = 1 + 0.8 * np.sin(2 * np.pi * np.arange(months) / 12)
    wetness = np.repeat(rng.lognormal(0, 0.45, months // 12 + 1), 12)[:months]
    case = {
        "format": 1,
        "name": f"Random network {seed}",
        "start": "2001-01",
        "months": months,
        "objective": objective,
        "reservoirs": [],
        "junctions": [],
        "inflows": [],
        "demands": [],
        "tables": {"inflow": {}, "evaporation": {}, "demand": {}, "benefit": {}},
    }
    tables = case["tables"]
    natural = np.zeros(len(ids))
    cyclic = rng.random() < 0.3
    for i, name in enumerate(ids):
        node = {"id": name}
        mean = rng.uniform(10, 100) if natural[i] == 0 else rng.uniform(0, 40)
        inflow = mean * season * wetness * rng.lognormal(-0.05, 0.3, months)
        if hard and rng.random() < 0.2:
            inflow -= 0.3 * mean
        case["inflows"].append({"id": f"into_{name}", "to": name})
        tables["inflow"][f"into_{name}"] = inflow.round(3).tolist()
        natural[i] += mean
        if i + 1 < len(ids) and rng.random() < 0.93:
            below = int(rng.integers(i + 1, len(ids)))
            node["to"] = ids[below]
            natural[below] += natural[i]
        if rng.random() < 0.5:
            node["min_flow"] = round(natural[i] * rng.uniform(0, 0.6 if hard else 0.15), 2)
        if is_lake[i]:
            node |= _lake(rng, natural[i], cyclic, hard, curved)
            if "area" in node:
                tables["evaporation"][name] = rng.uniform(-0.02, 0.25, 12).round(3).tolist()
            tables["benefit"][name] = rng.uniform(0.5, 3, 12).round(2).tolist()
        case["reservoirs" if is_lake[i] else "junctions"].append(node)

    count = int(rng.integers(2, 8))
    sources = [int(np.flatnonzero(is_lake)[-1]), *rng.integers(0, len(ids), count - 1)]
    supply = sum(np.mean(series) for series in tables["inflow"].values())
    shares = natural[sources] ** 0.7 * rng.uniform(0.3, 1, count)
    shares *= supply * rng.uniform(0.6, 1.3) / shares.sum()
    for d, (source, mean) in enumerate(zip(sources, shares, strict=True)):
        demand = {"id": f"demand_{d}", "from": ids[source], "weight": round(float(np.exp(rng.uniform(-1, 2))), 2)}
        if source + 1 < len(ids) and rng.random() < 0.6:
            demand["return_to"] = ids[rng.integers(source + 1, len(ids))]
            demand["return_fraction"] = round(rng.uniform(0.1, 0.7), 2)
        pattern = 1 + rng.uniform(0, 1.2) * np.sin(2 * np.pi * (np.arange(12) + rng.integers(4, 9)) / 12)
        case["demands"].append(demand)
        tables["demand"][demand["id"]] = (mean * np.maximum(pattern, 0)).round(2).tolist()
    return case


def _lake(rng, natural, cyclic, hard, curved):
    top = round(natural * rng.uniform(1, 12), 1)
    bottom = round(top * rng.uniform(0, 0.3), 1)
    lake = {"min_storage": bottom, "max_storage": top}
    lake["initial_storage"] = "cyclic" if cyclic else round(rng.uniform(bottom, top), 1)
    if not cyclic and rng.random() < 0.3:
        lake["final_storage"] = round(rng.uniform(bottom, lake["initial_storage"]), 1)
    if curved:
        storages = np.linspace(bottom, top, 5)
        lake["area"] = [[s, top / 25 * (s / top) ** rng.uniform(0.6, 0.7)] for s in storages.tolist()]
    elif rng.random() < 0.6:
        lake["area"] = [[0 if hard else bottom, top / 100], [top, top / 30]]
    if rng.random() < 0.3:
        lake["max_release"] = round(natural * rng.uniform(1, 3), 1)
    if hard:
        if rng.random() < 0.3:
            lake["max_storage"] = [top * (0.8 if month in (1, 2, 3) else 1) for month in range(12)]
        if rng.random() < 0.25:
            lake |= {"spill": False, "max_release": round(natural * rng.uniform(1.8, 4), 1)}
        if rng.random() < 0.2:
            lake["min_release"] = round(natural * rng.uniform(0, 0.1), 2)
    return lake


def random_rule(document, seed):
    """With every kind of curve."""
    rng, guides, zones = np.random.default_rng(seed), {}, []
    for each in document["reservoirs"]:
        limits = each["max_storage"]
        bottom, top = each["min_storage"], np.min(list(limits.values()) if isinstance(limits, dict) else limits)
        curves = {
            "reserve": bottom + rng.uniform(0, 0.4) * (top - bottom),
            "top": top - rng.uniform(0, 0.3) * (top - bottom),
        }
        curves |= {"release": rng.uniform(0, 3), "share": rng.uniform(0.3, 3) * top}
        guides[each["id"]] = {name: value for name, value in curves.items() if rng.random() < 0.4}
        zones.append(top)
    watched = [each["id"] for each in document["reservoirs"]]
    rationing = [
        {"demands": [each["id"]], "reservoirs": watched, "trigger": rng.uniform(0.4, 1) * sum(zones)}
        | {"cut": rng.uniform(0.1, 0.6), "gradual": bool(rng.integers(2))}
        for each in document["demands"]
        if rng.random() < 0.6
    ]
    return {"rationing": rationing, "reservoirs": guides}
