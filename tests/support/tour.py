"""A store with something on every page, all of it under an awkward name."""

import numpy as np

from tests.support.service import flood_case

NAME = '<b>&"=1+1 سد کرخه'


def named_case():
    flows = np.random.default_rng(1).gamma(2, 10, 120).round(1).tolist()
    lake = {"id": "lake", "name": NAME, "min_storage": 5, "max_storage": 80, "initial_storage": 40, "min_flow": 2}
    lake |= {"level": [[0, 100], [80, 130]], "plant": {"capacity_mw": 3, "efficiency": 0.9, "tailwater": 80}}
    return {
        "name": NAME,
        "description": NAME,
        "start": "2001-01",
        "months": 120,
        "reservoirs": [lake],
        "inflows": [{"id": "river", "name": NAME, "to": "lake"}],
        "demands": [{"id": "town", "name": NAME, "from": "lake"}],
        "tables": {"inflow": {"river": flows}, "demand": {"town": [19] * 12}},
        "provenance": [{"status": "synthetic", "covers": ["inflow"], "note": NAME}],
    }


def basin(lakes=30, months=120, seed=0):
    """A synthetic river with so many reservoirs, each with an inflow and a demand."""
    random, ids = np.random.default_rng(seed), [f"lake_{n}" for n in range(1, lakes + 1)]
    limits = {"min_storage": 10, "max_storage": 100, "initial_storage": 60}
    below = [None, *(ids[random.integers(max(n - 4, 0), n)] for n in range(1, lakes))]
    return {
        "name": f"{lakes} reservoirs",
        "start": "2001-01",
        "months": months,
        "reservoirs": [
            {"id": each, "name": f"Reservoir {each[5:]}", "to": to} | limits
            for each, to in zip(ids, below, strict=True)
        ],
        "inflows": [{"id": each, "name": f"Stream {each[5:]}", "to": each} for each in ids],
        "demands": [{"id": each, "name": f"District {each[5:]}", "from": each} for each in ids],
        "tables": {
            "inflow": {each: random.gamma(2, 10, months).tolist() for each in ids},
            "demand": {each: [20] * 12 for each in ids},
        },
        "provenance": [{"status": "synthetic", "covers": [], "note": "Random numbers."}],
    }


def furnish(api):
    """The addresses of the pages that show the name, and of the others."""
    system = api.add_system(named_case())
    api.post(f"/systems/{system}/versions?base=1", json=named_case() | {"description": ""}).raise_for_status()
    dataset = api.add_dataset(system, "inflow", "month,MCM\n2001-04,5\n2001-05,7\n", name=NAME)
    run = api.submit(system, name=NAME, evaluations=500)
    drier = api.submit(system, algorithm="exact", based_on=run, changes=[{"kind": "inflow", "factor": 0.8}])
    failed = api.submit(api.add_system(flood_case() | {"name": NAME}))
    orders = {
        "rule": {"train_until": "2005-12", "evaluations": 300},
        "outlook": {"month": "2011-01", "storages": {"lake": 30}},
        "stress": {"years": 20},
        "yield": {"reservoir": "lake"},
        "tradeoff": {"points": 3},
        "values": {},
    }
    studies = {kind: api.study(kind, system_id=system, **order) for kind, order in orders.items()}
    comparison = api.compare(name=NAME, system_ids=[system], algorithms=["sop", "exact"], seeds=2)
    api.comparison(comparison)
    for each in (run, drier, failed):
        api.finish(each)
    named = [
        "/systems",
        f"/systems/{system}",
        f"/systems/{system}/edit?group=reservoirs&element=lake",
        "/datasets",
        f"/datasets/{dataset}",
        "/runs",
        f"/runs/{run}",
        f"/runs/{failed}",
        f"/runs/compare?run={run}&run={drier}",
        "/studies",
        *(f"/systems/{system}/study?kind={kind}" for kind in orders),
        *(f"/studies/{study}" for study in studies.values()),
        f"/studies/{studies['rule']}?plan=optimum",
        "/comparisons",
        "/comparisons/new",
        f"/comparisons/{comparison}",
    ]
    return named, ["/systems/new", "/datasets/new", "/users", "/runs/999"]
