"""Seeded random basins with plants and pumps. Every figure in them is synthetic."""

import numpy as np

from mirab.model.timeline import extremes
from tests.support.basins import DAYS, random_basin


def random_plant(rng, top, flow):
    """A level curve and a plant, for a reservoir of `top` MCM on a river of `flow` MCM a day."""
    levels = 100 + np.cumsum(rng.uniform(0, 25, 4))
    # Now and then the reservoir is below its tailwater when it is low.
    tailwater = float(rng.uniform(40, 100) if rng.random() < 0.8 else rng.uniform(*levels[:2]))
    megawatts = 0.00981 * flow / 0.0864 * (levels[-1] - tailwater)
    plant = {"capacity_mw": float(megawatts * rng.uniform(0.5, 3)), "efficiency": 0.9, "tailwater": tailwater}
    if rng.random() < 0.6:
        outflows, rises = np.cumsum(rng.uniform(0.1, 1.5, 3)) * flow, np.cumsum([0, *rng.uniform(0, 8, 2)])
        plant["tailwater"] = np.column_stack([outflows, tailwater + rises]).tolist()
    if rng.random() < 0.6:
        plant["max_turbine_flow"] = (flow * rng.uniform(0.6, 2.5, 12)).tolist()
    return {"level": np.column_stack([np.linspace(0, top, 4), levels]).tolist(), "plant": plant}


def hydropower_basin(seed, *, steps=8, **options):
    """Some prices are negative, and some links are pumps."""
    rng = np.random.default_rng([seed, 1])
    objective = "net_benefit" if rng.random() < 0.7 else "power_deficit"
    case = random_basin(seed, steps=steps, objective=objective, **{"hard_limits": False} | options)
    prices = case["tables"]["price"] = {}
    for index, dam in enumerate(case["reservoirs"]):
        if index == 0 or rng.random() < 0.8:
            top = extremes(dam["max_storage"])[1]
            dam |= random_plant(rng, top, top / DAYS[case["step"]] / rng.uniform(2, 8))
            prices[dam["id"]] = rng.uniform(-0.02 * (rng.random() < 0.5), 0.08, steps).tolist()
    for link in case["links"]:
        if "capacity" in link and rng.random() < 0.5:
            link["pump"] = {"lift": float(rng.uniform(20, 150)), "efficiency": 0.85}
            prices[link["id"]] = rng.uniform(-0.01, 0.05, steps).tolist()
    if rng.random() < 0.5:
        for demand in case["demands"]:
            demand.pop("priority", None)
    return case
